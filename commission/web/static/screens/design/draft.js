/**
 * An axis file while it is edited: the text that was opened, and the edits since. The service
 * applies them to the text, so comments stay. The browser keeps them until they are saved.
 */

import { asFailure, send } from "../../core/api.js";
import { live } from "../../core/live.js";
import { redraw } from "../../core/redraw.js";
import { isCommissioner } from "../../core/session.js";
import { keep, recall } from "../../core/storage.js";
import { Action } from "../../core/work.js";
import { applied, differences, keyOf, withEdit } from "./edits.js";

/** @import { Failure } from "../../core/api.js" */
/** @import { Query } from "../../core/work.js" */
/** @import { Edit, Path } from "./edits.js" */
/**
 * @typedef {object} Changes
 * @property {{text: string, version: string, values: Api.Values | null}} opened
 * @property {Edit[]} edits
 * @property {{text: string, values: Api.Values | null}} [rewritten] The edits apply to this.
 */

const TYPING_PAUSE_MS = 200;
const LOOK_FOR_OTHERS_EVERY_S = 5;

export class Draft {
  /** The file as the service has it now. @type {Query<Api.AxisFile>} */
  file;
  saving = new Action();
  /** @type {Failure | null} */
  previewError = null;
  /** The last design that could be worked out, kept while a field is half typed.
   * @type {Api.DrawnDesign | null} */
  design = null;
  /** What was last discarded. @type {Changes | null} */
  aside = null;
  /** @type {Changes | null} */
  #changes;
  /** @type {{of: Changes, preview: Api.Preview} | null} */
  #previewed = null;
  /** What the last preview was asked for. @type {unknown[]} */
  #asked = [];
  #timer = 0;
  #context;

  /** @param {import("../../shell/screen.js").AxisContext} context */
  constructor(context) {
    const { scope, id, path } = context;
    this.#context = context;
    this.#changes = recall(`draft ${id}`, null);
    this.file = scope.query(() => `${path}/file`, { every: () => LOOK_FOR_OTHERS_EVERY_S });
    scope.onClose(() => clearTimeout(this.#timer));
  }

  /** Call before each drawing. */
  refresh() {
    const [changes, file] = [this.#changes, this.file.value];
    // Typed back to what the file says, or saved with the answer lost on the way.
    if (changes && this.settled && this.#shown?.text === file?.text) this.discard();
    this.design = this.#shown?.design ?? this.design ?? file?.design ?? null;
    const basis = [this.#changes, live.returns, isCommissioner()];
    if (!this.#changes || basis.every((part, index) => part === this.#asked[index])) return;
    this.#asked = basis;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#preview().catch(asFailure), TYPING_PAUSE_MS);
  }

  get #shown() {
    return (this.#changes && this.#previewed?.preview) || this.file.value;
  }

  get changed() {
    return this.#changes !== null;
  }

  /** Whether faults and design are those of what is in the fields. */
  get settled() {
    return !this.#changes || this.#previewed?.of === this.#changes;
  }

  /** Whether `design` is from before a fault. */
  get outdated() {
    return !this.#shown?.design;
  }

  get faults() {
    return this.#shown?.faults ?? [];
  }

  /** Null while the text is not TOML. */
  get values() {
    if (!this.#changes) return this.file.value?.values ?? null;
    const { values } = this.#changes.rewritten ?? this.#changes.opened;
    return values && applied(values, this.#changes.edits);
  }

  /** Null while edits are still to be put into it. */
  get text() {
    const changes = this.#changes;
    if (changes?.rewritten && changes.edits.length === 0) return changes.rewritten.text;
    return this.settled ? (this.#shown?.text ?? null) : null;
  }

  /** What someone else has saved since this was opened. Null if nobody has. */
  get theirs() {
    const [opened, file] = [this.#changes?.opened, this.file.value];
    if (!opened || !file || opened.version === file.version) return null;
    return differences(opened.values, file.values);
  }

  /** Whether keeping these changes replaces the other person's whole text. */
  get rewritten() {
    return Boolean(this.#changes?.rewritten);
  }

  /** @param {Path} path */
  typedAt(path) {
    const last = this.#changes?.edits.at(-1);
    return last && keyOf(last.path) === keyOf(path) ? last.typed : undefined;
  }

  /** @param {Path} path @param {unknown} value @param {string} [typed] */
  set(path, value, typed) {
    const changes = this.#begun();
    if (changes)
      this.#change({ ...changes, edits: withEdit(changes.edits, { path, value, typed }) });
  }

  /** Key by key, so that the table keeps its place and the comments of what stays.
   * @param {string} table @param {Api.Values | null} values */
  replace(table, values) {
    const written = this.values?.[table] ?? {};
    if (!values) return this.set([table], null);
    for (const key of Object.keys({ ...values, ...written })) {
      if (values[key] !== written[key]) this.set([table, key], values[key] ?? null);
    }
  }

  /** @param {string} text */
  rewrite(text) {
    const changes = this.#begun();
    if (changes) this.#change({ ...changes, edits: [], rewritten: { text, values: null } });
  }

  /** Makes the other person's version the one that these changes go on top of. */
  keepMine() {
    if (this.#changes && this.file.value)
      this.#change({ ...this.#changes, opened: opening(this.file.value) });
    this.saving.error = null;
  }

  /** A slip of the finger loses nothing: `bringBack` undoes it. */
  setAside() {
    const changes = this.#changes;
    this.discard();
    this.aside = changes;
  }

  bringBack() {
    this.#change(this.aside);
  }

  discard() {
    this.#change(null);
    this.#previewed = this.previewError = this.saving.error = null;
  }

  /** The text with every edit in it. */
  async currentText() {
    return this.text ?? (await this.#preview())?.text;
  }

  save() {
    return this.saving.run(async () => {
      const changes = this.#changes;
      if (!changes) return;
      const body = { text: await this.currentText(), version: changes.opened.version };
      try {
        this.file.value = await send("PUT", `${this.#context.path}/file`, body);
        if (this.#changes === changes) this.discard();
        else this.#carryOver(changes);
      } finally {
        await this.file.reload();
      }
    });
  }

  /** What was typed while the save was on its way goes on top of what was saved.
   * @param {Changes} saved */
  #carryOver(saved) {
    if (!this.#changes) return;
    const edits = this.#changes.edits.filter((edit) => !saved.edits.includes(edit));
    const { rewritten } = this.#changes;
    this.#changes = {
      ...this.#changes,
      edits,
      rewritten: rewritten === saved.rewritten ? undefined : rewritten,
    };
    this.keepMine();
  }

  /** @returns {Changes | undefined} */
  #begun() {
    this.saving.error = null;
    return this.#changes ?? (this.file.value && { opened: opening(this.file.value), edits: [] });
  }

  /** @param {Changes | null} changes */
  #change(changes) {
    [this.#changes, this.aside] = [changes, null];
    keep(`draft ${this.#context.id}`, changes);
    redraw();
  }

  async #preview() {
    const changes = this.#changes;
    if (!changes || !isCommissioner()) return null;
    const { text } = changes.rewritten ?? changes.opened;
    const edits = changes.edits.map(({ path, value }) => ({ path, value }));
    try {
      /** @type {Api.Preview} */
      const preview = await send("POST", "/previews", { text, edits, axis_id: this.#context.id });
      if (changes !== this.#changes) return preview;
      if (changes.rewritten && edits.length === 0) changes.rewritten.values = preview.values;
      [this.#previewed, this.previewError] = [{ of: changes, preview }, null];
      this.#change(changes);
      return preview;
    } catch (error) {
      this.previewError = asFailure(error);
      redraw();
      throw error;
    }
  }
}

/** @param {Api.AxisFile} file */
function opening({ text, version, values }) {
  return { text, version, values };
}
