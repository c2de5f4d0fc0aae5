/** Takes a recording from a file, with the columns that the user picks. */

import { send, withQuery } from "../../core/api.js";
import { h } from "../../core/dom.js";
import { setParameters } from "../../core/route.js";
import { Action } from "../../core/work.js";
import { button, form, selectField, submitButton, textField } from "../../parts/controls.js";
import { card, failure, row } from "../../parts/layout.js";

/** What each column is called, and a unit to suggest. */
const ROLES = {
  time: ["Time", "s, ms"],
  speed: ["Speed", "rpm, Hz, %"],
  current: ["Current", "A, %"],
  torque: ["Torque", "Nm, %"],
};
const NONE = "none";

export class Upload {
  #path;
  #action = new Action();
  /** @type {File | null} */
  #file = null;
  /** @type {Api.Contents | null} */
  #contents = null;
  /** As the service takes them: `speed`, `speed_unit`, `period`. @type {Record<string, string>} */
  #choices = {};

  /** @param {string} path */
  constructor(path) {
    this.#path = path;
  }

  /** @param {File} file @param {string} [sheet] */
  open(file, sheet) {
    this.#action.run(async () => {
      if (file !== this.#file) this.#contents = null;
      this.#file = file;
      const place = withQuery(`${this.#path}/uploads/columns`, { name: file.name, sheet });
      this.#contents = await send("POST", place, file);
      this.#choices = {};
    });
  }

  view() {
    const [file, contents, { busy, error }] = [this.#file, this.#contents, this.#action];
    if (!file) return null;
    const cancel = button("Cancel", () => {
      this.#file = null;
    });
    return card(
      `Columns of ${file.name}`,
      null,
      form(
        () => this.#take(file),
        contents && this.#fields(file, contents),
        failure(error, "The file cannot be used"),
        row(submitButton(busy ? "Reading…" : "Use this recording", busy || !contents), cancel),
      ),
    );
  }

  /** @param {File} file @param {Api.Contents} contents */
  #fields(file, { sheets, sheet, columns, candidates }) {
    const named = columns
      .filter((column) => column.holds_values)
      .map(({ position, name }) => [String(position), `${position}: ${name || "no heading"}`]);
    const set = (/** @type {string} */ key) => (/** @type {string} */ value) => {
      this.#choices[key] = value;
    };
    const roles = Object.entries(ROLES).map(([role, [title, units]]) => {
      const likely = columns.filter((column) => candidates[role]?.includes(column.position));
      const found = likely.length ? likely.map(({ name }) => name).join(" or ") : "";
      const optional = role === "torque";
      const options = [["", found || (optional ? "None" : "Choose")], ...named];
      if (optional && found) options.push([NONE, "None"]);
      const unit = `${role}_unit`;
      return h(
        "div.stack",
        null,
        selectField(`${title} column`, this.#choices[role] ?? "", options, set(role)),
        textField(`${title} unit`, this.#choices[unit] ?? "", set(unit), {
          hint: `If the file does not say: ${units}`,
        }),
      );
    });
    const pickSheet = (/** @type {string} */ name) => this.open(file, name);
    return h(
      "div.fields.roles",
      null,
      roles,
      sheets.length > 1 &&
        selectField(
          "Sheet",
          sheet,
          sheets.map((name) => [name, name]),
          pickSheet,
        ),
      textField("Seconds a row", this.#choices.period ?? "", set("period"), {
        hint: "Only with no time column",
        input: { inputmode: "decimal" },
      }),
    );
  }

  /** @param {File} file */
  #take(file) {
    const period = this.#choices.period?.replace(",", ".");
    const parameters = { ...this.#choices, period, name: file.name, sheet: this.#contents?.sheet };
    this.#action.run(async () => {
      const run = await send("POST", withQuery(`${this.#path}/uploads`, parameters), file);
      this.#file = null;
      setParameters({ run: run.id, against: "" });
    });
  }
}
