/** The axis file as a form. It shows the keys that are written or usual; the rest can be added. */

import { h } from "../../core/dom.js";
import { isCommissioner } from "../../core/session.js";
import { sentence } from "../../core/units.js";
import { button, selectField, textField, tick } from "../../parts/controls.js";
import { card, note, row } from "../../parts/layout.js";
import { isTable, keyOf, valueAt } from "./edits.js";
import { faultsAt } from "./saving.js";
import { describe, formsOf, parsed, tableOf } from "./schema.js";
import { sketch } from "./sketches.js";

/** @import { Child } from "../../core/dom.js" */
/** @import { Draft } from "./draft.js" */
/** @import { Path } from "./edits.js" */
/** @import { Schema } from "./schema.js" */

/** Offered before they are written. @type {Record<string, string[]>} */
const USUAL = {
  machine: ["mass", "payload", "efficiency"],
  cycle: ["speed", "pause"],
  gearbox: ["ratio", "efficiency", "rated_torque"],
  motor: ["rated_power", "rated_speed", "rated_current"],
  converter: ["model", "family"],
  resistor: ["model"],
};
const NOT_HERE = ["format", "name", "connection"];
const MOVES_AT_FIRST = 12;

export class AxisForm {
  /** The keys whose faults stood at a field in the last drawing. @type {Set<string>} */
  atFields = new Set();
  /** Once a field has shown it stays, also when it is emptied. @type {Set<string>} */
  #shown = new Set();
  #moves = MOVES_AT_FIRST;
  /** @type {Schema} */
  #root = {};
  /** @type {Api.Values} */
  #values = {};
  #draft;

  /** @param {Draft} draft */
  constructor(draft) {
    this.#draft = draft;
  }

  /** @param {Schema} root @param {Api.Values} values */
  view(root, values) {
    [this.#root, this.#values, this.atFields] = [root, values, new Set()];
    const tables = Object.keys(root.properties).filter(
      (name) => !NOT_HERE.includes(name) && describe(root, root.properties[name]).isTable,
    );
    const present = (/** @type {string} */ name) => name in values || root.required.includes(name);
    const absent = tables.filter((name) => !present(name));
    const strays = Object.keys(values).filter((name) => !(name in root.properties));
    return [
      card(
        "Machine",
        null,
        this.#field(["name"], root.properties.name),
        sketch(String(values.machine?.kind)),
        this.#table(["machine"], root.properties.machine),
        strays.map((name) => this.#stray([name])),
      ),
      this.#cycle(formsOf(root, root.properties.cycle)[0].items),
      tables.filter((name) => name !== "machine" && present(name)).map((name) => this.#part(name)),
      isCommissioner() &&
        absent.length > 0 &&
        card(
          "Add",
          null,
          row(
            absent.map((name) =>
              button(sentence(name), () => this.#draft.set([name], {}), {
                icon: "plus",
                label: `Add ${name}`,
              }),
            ),
          ),
        ),
    ];
  }

  /** @param {string} name */
  #part(name) {
    const removable = !this.#root.required.includes(name);
    return card(
      sentence(name),
      removable && this.#remove([name], name),
      this.#table([name], this.#root.properties[name]),
    );
  }

  /** @param {Schema} entry */
  #cycle(entry) {
    const moves = Array.isArray(this.#values.cycle) ? this.#values.cycle : [];
    const add = () => {
      this.#draft.set(["cycle", moves.length], moves.at(-1) ?? {});
      this.#moves = Math.max(this.#moves, moves.length + 1);
    };
    const more = () => {
      this.#moves += 4 * MOVES_AT_FIRST;
    };
    return card(
      "Cycle",
      null,
      moves
        .slice(0, this.#moves)
        .map((_, index) =>
          h(
            "div.stack.move",
            { role: "group", "aria-label": `Move ${index + 1}` },
            h(
              "div.head",
              null,
              h("h3", null, `Move ${index + 1}`),
              moves.length > 1 && this.#remove(["cycle", index], `move ${index + 1}`),
            ),
            this.#table(["cycle", index], entry),
          ),
        ),
      row(
        moves.length > this.#moves && button(`Show more of the ${moves.length} moves`, more),
        isCommissioner() && button("Add a move", add, { icon: "plus" }),
      ),
    );
  }

  /** @param {Path} path @param {Schema} schema @returns {Child} */
  #table(path, schema) {
    const written = valueAt(this.#values, path);
    const values = isTable(written) ? written : {};
    const { properties, required = [] } = tableOf(this.#root, schema, values.kind);
    const usual = path.length === 1 || path[0] === "cycle" ? (USUAL[path[0]] ?? []) : [];
    const faulty = new Set(this.#draft.faults.map((fault) => keyOf(fault.path)));
    const names = Object.keys(properties).sort(
      (a, b) => Number(b === "kind") - Number(a === "kind"),
    );
    const key = (/** @type {string} */ name) => keyOf([...path, name]);
    for (const name of names) {
      const wanted = name in values || required.includes(name) || usual.includes(name);
      if (wanted || faulty.has(key(name))) this.#shown.add(key(name));
    }
    const hidden = names.filter((name) => !this.#shown.has(key(name)));
    const kinds = formsOf(this.#root, schema).map((form) => form.properties?.kind);
    const schemaOf = (/** @type {string} */ name) =>
      name === "kind" && kinds.length > 1 ? { anyOf: kinds } : properties[name];
    const adding = [["", "Choose…"], ...hidden.map((name) => [name, sentence(name)])];
    return [
      h(
        "div.fields",
        null,
        names
          .filter((name) => this.#shown.has(key(name)))
          .map((name) => this.#field([...path, name], schemaOf(name))),
        isCommissioner() &&
          hidden.length > 0 &&
          selectField("More values", "", adding, (name) => this.#shown.add(key(name)), {
            id: `${keyOf(path)}-more`,
          }),
      ),
      Object.keys(values)
        .filter((name) => !(name in properties))
        .map((name) => this.#stray([...path, name])),
    ];
  }

  /** @param {Path} path @param {Schema} schema @returns {Child} */
  #field(path, schema) {
    const [id, label] = [keyOf(path), sentence(String(path.at(-1)))];
    const [draft, value, field] = [
      this.#draft,
      valueAt(this.#values, path),
      describe(this.#root, schema),
    ];
    if (field.isTable) {
      const head = h("div.head", null, h("h3", null, label), value && this.#remove(path, label));
      return h("div.stack.move.across", { key: id }, head, this.#table(path, schema));
    }
    const disabled = !isCommissioner();
    if (field.isFlag) return tick(label, value === true, (on) => draft.set(path, on), { disabled });
    const about = { id, disabled, fault: faultsAt(draft, id, this.atFields) };
    if (field.words.length > 0) {
      const options = field.words.map((word) => [word, sentence(word)]);
      if (schema.default == null && path.at(-1) !== "kind") options.unshift(["", "Not given"]);
      const pick = (/** @type {string} */ word) => draft.set(path, word || null);
      return selectField(label, String(value ?? schema.default ?? ""), options, pick, about);
    }
    const text =
      draft.typedAt(path) ?? (isTable(value) ? JSON.stringify(value) : String(value ?? ""));
    const example = field.examples[0] ? `such as ${field.examples[0]}` : (schema.default ?? "");
    return textField(label, text, (typed) => draft.set(path, parsed(typed, field), typed), {
      ...about,
      input: { placeholder: String(example) },
    });
  }

  /** A key that this table does not have, as after a change of kind. @param {Path} path */
  #stray(path) {
    const key = keyOf(path);
    const fault = faultsAt(this.#draft, key, this.atFields);
    const text = h(
      "p.note.words",
      { "data-fault": true, "aria-invalid": true },
      `${key}: ${fault}`,
    );
    return h("div.line", { key }, fault ? text : note(key), this.#remove(path, key));
  }

  /** @param {Path} path @param {string} what */
  #remove(path, what) {
    const remove = () => this.#draft.set(path, null);
    return (
      isCommissioner() && button("Remove", remove, { icon: "remove", label: `Remove ${what}` })
    );
  }
}
