/** Reads the axis file's JSON Schema, so that a new key gets its field with no change here. */

/** @typedef {Record<string, any>} Schema */
/** @typedef {ReturnType<typeof describe>} Described */

/** The forms that a value may take, without null.
 * @param {Schema} root @param {Schema} schema @returns {Schema[]} */
export function formsOf(root, schema) {
  if (schema.$ref) return formsOf(root, root.$defs[schema.$ref.split("/").pop()]);
  const choices = schema.anyOf ?? schema.oneOf;
  if (!choices) return schema.type === "null" ? [] : [schema];
  return choices.flatMap((/** @type {Schema} */ choice) => formsOf(root, choice));
}

/** @param {Schema} root @param {Schema} schema @returns {string[]} */
export function wordsOf(root, schema) {
  return formsOf(root, schema).flatMap((form) => form.enum ?? form.const ?? []);
}

/** The table that `schema` describes. Of several, the one of this kind.
 * @param {Schema} root @param {Schema} schema @param {unknown} [kind] */
export function tableOf(root, schema, kind) {
  const tables = formsOf(root, schema).filter((form) => form.properties);
  const word = String(kind).toLowerCase().replace(/[- ]/g, "_");
  return tables.find((t) => wordsOf(root, t.properties.kind ?? {}).includes(word)) ?? tables[0];
}

/** @param {Schema} root @param {Schema} schema */
export function describe(root, schema) {
  const forms = formsOf(root, schema);
  const types = forms.flatMap((form) => form.type ?? []);
  const words = wordsOf(root, schema);
  return {
    words: forms.every((form) => form.enum || form.const) ? words : [],
    isFlag: types.every((type) => type === "boolean") && types.length > 0,
    isTable: forms.length > 0 && forms.every((form) => form.properties),
    takesNumber: types.includes("number") || types.includes("integer"),
    takesList: types.includes("array") || types.includes("object"),
    /** Of a list of tables. @type {Schema} */
    entry: forms.find(({ items }) => items && formsOf(root, items).some((f) => f.properties))
      ?.items,
    /** @type {string} */
    help: schema.description ?? "",
    /** What holds if it is left out. @type {unknown} */
    otherwise: schema.default ?? undefined,
    /** @type {string[]} */
    examples: schema.examples ?? forms.find((form) => form.examples)?.examples ?? [],
  };
}

/** What to write into the file for what was typed. Whatever is unclear goes as text, and the
 * service says what is wrong with it. @param {string} typed @param {Described} key */
export function parsed(typed, { takesNumber, takesList }) {
  const text = typed.trim();
  if (text === "") return null;
  if (takesNumber && /^-?\d{1,15}(\.\d{1,15})?$/.test(text)) return Number(text);
  try {
    return takesList && /^[[{]/.test(text) ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}
