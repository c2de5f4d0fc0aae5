/** The control for one key of the axis file. */

import { h } from "../../core/dom.js";
import { isCommissioner } from "../../core/session.js";
import { sentence } from "../../core/units.js";
import { button, selectField, textField, tick } from "../../parts/controls.js";
import { isTable, keyOf } from "./edits.js";
import { parsed } from "./schema.js";

/** @import { Draft } from "./draft.js" */
/** @import { Path } from "./edits.js" */

/** More examples than this are a catalogue to pick from. */
const MOST_UNIT_EXAMPLES = 2;

/** @param {Draft} draft @param {Path} path @param {unknown} value
 * @param {import("./schema.js").Described} key @param {string} fault */
export function keyField(draft, path, value, key, fault) {
  const [id, label, disabled] = [keyOf(path), sentence(String(path.at(-1))), !isCommissioner()];
  if (key.isFlag)
    return tick(label, (value ?? key.otherwise) === true, (on) => draft.set(path, on), {
      disabled,
    });
  const about = { id, disabled, fault, help: key.help };
  if (key.words.length > 0) {
    const options = key.words.map((word) => [word, sentence(word)]);
    if (key.otherwise === undefined && path.at(-1) !== "kind") options.unshift(["", "Not given"]);
    const pick = (/** @type {string} */ word) => draft.set(path, word || null);
    return selectField(label, String(value ?? key.otherwise ?? ""), options, pick, about);
  }
  const text =
    draft.typedAt(path) ?? (isTable(value) ? JSON.stringify(value) : String(value ?? ""));
  const listed = key.examples.length > MOST_UNIT_EXAMPLES;
  const example = listed ? "" : key.examples[0] && `such as ${key.examples[0]}`;
  return [
    textField(label, text, (typed) => draft.set(path, parsed(typed, key), typed), {
      ...about,
      wide: !key.takesNumber,
      input: {
        placeholder: String(example || (key.otherwise ?? "")),
        list: listed && `${id}-list`,
      },
    }),
    listed &&
      h(
        "datalist",
        { id: `${id}-list` },
        key.examples.map((name) => h("option", null, name)),
      ),
  ];
}

/** A key that its table does not have, as after a change of kind.
 * @param {Draft} draft @param {Path} path @param {string} fault */
export function strayKey(draft, path, fault) {
  const key = keyOf(path);
  const text = h("p.note.words", { "data-fault": true }, fault ? `${key}: ${fault}` : key);
  return h("div.line", { key }, text, removeButton(draft, path, key));
}

/** @param {Draft} draft @param {Path} path @param {string} what */
export function removeButton(draft, path, what) {
  const remove = () => draft.set(path, null);
  return isCommissioner() && button("Remove", remove, { icon: "remove", label: `Remove ${what}` });
}
