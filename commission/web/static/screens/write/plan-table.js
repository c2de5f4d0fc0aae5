/** The plan, old beside new, and the user's own changes to it. */

import { h } from "../../core/dom.js";
import { keep, recall } from "../../core/storage.js";
import { exact } from "../../core/units.js";
import { button, form, submitButton, textField, tick } from "../../parts/controls.js";
import { note, row, table } from "../../parts/layout.js";

/** @typedef {Api.Change & {typed: string, leftOut: boolean}} Row */

/** @param {Api.Change[]} changes */
export function planTable(changes) {
  return h(
    "div.plan",
    null,
    table(
      ["Parameter", ">Old", ">New", "Unit", "Effect and reason"],
      changes.map((change) => [
        h("b", null, change.parameter),
        exact(change.old),
        h("b", null, exact(change.new)),
        change.unit,
        [change.effect.replace(/(\d) /g, "$1\u00a0"), h("small", null, change.reason)],
      ]),
    ),
  );
}

/** Settings that are left out, or given another value. The service judges them as any other. */
export class Adjustments {
  /** @type {{rows: Row[], editing: boolean}} */
  #state;
  #key;

  /** @param {string} id */
  constructor(id) {
    this.#key = `adjustments ${id}`;
    this.#state = recall(this.#key, { rows: [], editing: false });
  }

  get editing() {
    return this.#state.editing;
  }

  get wish() {
    const rows = this.editing ? [] : this.#state.rows;
    return {
      leave_out: rows.filter((r) => r.leftOut).map((r) => r.parameter),
      set: rows.filter((r) => !r.leftOut && r.typed.trim()).map((r) => `${r.parameter}=${r.typed}`),
    };
  }

  /** @param {Api.Change[]} changes */
  edit(changes) {
    const own = this.#state.rows.filter((r) => r.leftOut || r.typed);
    const fresh = changes.filter((change) => !own.some((r) => r.parameter === change.parameter));
    const rows = [...own, ...fresh.map((change) => ({ ...change, typed: "", leftOut: false }))];
    this.#change({ rows, editing: true });
  }

  clear() {
    this.#change({ rows: [], editing: false });
  }

  summary() {
    const { leave_out, set } = this.wish;
    if (leave_out.length + set.length === 0) return null;
    const parts = [
      ...set.map((pair) => pair.replace("=", " = ")),
      ...leave_out.map((p) => `${p} left out`),
    ];
    return row(
      h("p.words", null, `Your changes: ${parts.join(", ")}.`),
      button("Drop them", () => this.clear()),
    );
  }

  view() {
    /** @param {Row} changed @param {Partial<Row>} fields */
    const update = (changed, fields) =>
      this.#change({
        rows: this.#state.rows.map((r) =>
          r.parameter === changed.parameter ? { ...r, ...fields } : r,
        ),
      });
    const rows = this.#state.rows.map((r) => [
      tick(r.parameter, !r.leftOut, (on) => update(r, { leftOut: !on }), {
        label: `Write ${r.parameter}`,
      }),
      exact(r.old),
      exact(r.new),
      textField(`${r.parameter} instead`, r.typed, (typed) => update(r, { typed }), {
        disabled: r.leftOut,
        input: { inputmode: "decimal" },
      }),
      r.unit,
    ]);
    return form(
      () => this.#change({ editing: false }),
      note("Untick a setting to leave it out, or give your own value. The same guards judge it."),
      h("div.plan", null, table(["Parameter", ">Old", ">Planned", ">Your value", "Unit"], rows)),
      row(
        submitButton("Plan with these"),
        button("Drop my changes", () => this.clear()),
      ),
    );
  }

  /** @param {Partial<{rows: Row[], editing: boolean}>} changes */
  #change(changes) {
    Object.assign(this.#state, changes);
    keep(this.#key, this.#state.rows.length ? this.#state : null);
  }
}
