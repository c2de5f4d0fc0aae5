/** The axis file as a form. It shows the keys that are written or usual; the rest can be added. */

import { h } from "../../core/dom.js";
import { isCommissioner } from "../../core/session.js";
import { sentence } from "../../core/units.js";
import { button, selectField } from "../../parts/controls.js";
import { card, row } from "../../parts/layout.js";
import { isTable, keyOf, valueAt } from "./edits.js";
import { keyField, removeButton, strayKey } from "./fields.js";
import { faultsAt } from "./saving.js";
import { describe, formsOf, tableOf } from "./schema.js";
import { sketch } from "./sketches.js";

/** @import { Child } from "../../core/dom.js" */
/** @import { Draft } from "./draft.js" */
/** @import { Path } from "./edits.js" */
/** @import { Schema } from "./schema.js" */

/** Offered before they are written. @type {Record<string, string[] | undefined>} */
const USUAL = {
  machine: ["mass", "payload", "efficiency"],
  cycle: ["speed", "pause"],
  gearbox: ["ratio", "efficiency", "rated_torque"],
  motor: ["rated_power", "rated_speed", "rated_current"],
  converter: ["model", "family"],
  resistor: ["model"],
};
const NOT_A_PART = ["machine", "connection"];
const ENTRIES_AT_FIRST = 12;

export class AxisForm {
  /** The keys whose faults stood at a field in the last drawing. @type {Set<string>} */
  atFields = new Set();
  /** By table. A field that has shown keeps its place, also when it is emptied.
   * @type {Map<string, Set<string>>} */
  #shown = new Map();
  #entries = ENTRIES_AT_FIRST;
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
    const { properties, required } = root;
    const parts = Object.keys(properties).filter(
      (name) => !NOT_A_PART.includes(name) && describe(root, properties[name]).isTable,
    );
    const absent = parts.filter((name) => !(name in values || required.includes(name)));
    /** @param {string} name */
    const partCard = (name) => {
      const remove = !required.includes(name) && removeButton(this.#draft, [name], name);
      return card(sentence(name), remove, this.#table([name], properties[name]));
    };
    /** @param {string} name */
    const adding = (name) =>
      button(sentence(name), () => this.#draft.set([name], {}), {
        icon: "plus",
        label: `Add ${name}`,
      });
    return [
      card(
        "Machine",
        null,
        this.#field(["name"], properties.name),
        sketch(String(values.machine?.kind)),
        this.#table(["machine"], properties.machine),
        this.#strays([], values, properties),
      ),
      card("Cycle", null, this.#list(["cycle"], describe(root, properties.cycle).entry, "move")),
      parts.filter((name) => !absent.includes(name)).map(partCard),
      isCommissioner() && absent.length > 0 && card("Add", null, row(absent.map(adding))),
    ];
  }

  /** @param {Path} path @param {Schema} entry @param {string} noun @returns {Child} */
  #list(path, entry, noun) {
    const written = valueAt(this.#values, path);
    const entries = Array.isArray(written) ? written : [];
    const add = () => {
      this.#draft.set([...path, entries.length], entries.at(-1) ?? {});
      this.#entries = Math.max(this.#entries, entries.length + 1);
    };
    const more = () => {
      this.#entries += 4 * ENTRIES_AT_FIRST;
    };
    return [
      entries
        .slice(0, this.#entries)
        .map((_, index) => this.#group([...path, index], entry, `${noun} ${index + 1}`)),
      h(
        "div.row.across",
        null,
        entries.length > this.#entries && button(`Show more of the ${entries.length}`, more),
        isCommissioner() && button(`Add a ${noun}`, add, { icon: "plus" }),
      ),
    ];
  }

  /** @param {Path} path @param {Schema} schema @param {string} title @returns {Child} */
  #group(path, schema, title) {
    const remove = valueAt(this.#values, path) && removeButton(this.#draft, path, title);
    return h(
      "div.stack.group.across",
      { key: keyOf(path), role: "group", "aria-label": sentence(title) },
      h("div.head", null, h("h3", null, sentence(title)), remove),
      this.#table(path, schema),
    );
  }

  /** @param {Path} path @param {Schema} schema @returns {Child} */
  #table(path, schema) {
    const written = valueAt(this.#values, path);
    const values = isTable(written) ? written : {};
    const { properties, required = [] } = tableOf(this.#root, schema, values.kind);
    const id = keyOf(path);
    const faulty = this.#draft.faults.filter((fault) => keyOf(fault.path.slice(0, -1)) === id);
    const shown = new Set([
      ...(this.#shown.get(id) ?? []),
      ...Object.keys(values),
      ...required,
      ...(USUAL[path.filter((step) => typeof step === "string").join(".")] ?? []),
      ...faulty.map((fault) => String(fault.path.at(-1))),
    ]);
    this.#shown.set(id, shown);
    const hidden = Object.keys(properties)
      .filter((name) => !shown.has(name))
      .sort();
    const options = [["", "Choose…"], ...hidden.map((name) => [name, sentence(name)])];
    const kinds = formsOf(this.#root, schema).map((form) => form.properties?.kind);
    const anyKind = kinds.length > 1 && { ...properties.kind, anyOf: kinds };
    const fields = [...shown]
      .filter((name) => Object.hasOwn(properties, name))
      .map((name) =>
        this.#field([...path, name], (name === "kind" && anyKind) || properties[name]),
      );
    const more = selectField("More values", "", options, (name) => shown.add(name), {
      id: `${id}-more`,
    });
    return [
      h("div.fields", null, fields, isCommissioner() && hidden.length > 0 && more),
      this.#strays(path, values, properties),
    ];
  }

  /** @param {Path} path @param {Schema} schema @returns {Child} */
  #field(path, schema) {
    const [key, name] = [describe(this.#root, schema), String(path.at(-1))];
    if (key.isTable) return this.#group(path, schema, name);
    if (key.entry) return this.#list(path, key.entry, name);
    return keyField(
      this.#draft,
      path,
      valueAt(this.#values, path),
      key,
      key.isFlag ? "" : this.#fault(path),
    );
  }

  /** @param {Path} path @param {Api.Values} values @param {Schema} properties */
  #strays(path, values, properties) {
    return Object.keys(values)
      .filter((name) => !Object.hasOwn(properties, name))
      .map((name) => strayKey(this.#draft, [...path, name], this.#fault([...path, name])));
  }

  /** @param {Path} path */
  #fault(path) {
    return faultsAt(this.#draft, keyOf(path), this.atFields);
  }
}
