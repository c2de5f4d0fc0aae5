/** Changes to an axis file's values, as the service takes them. */

/** @typedef {(string | number)[]} Path */
/** @typedef {{path: Path, value: any, typed?: string}} Edit Null removes. `typed` is for the field. */

/** @param {any} values @param {Path} path @returns {any} */
export function valueAt(values, path) {
  return path.reduce((inner, step) => (isTable(inner) ? inner[step] : undefined), values);
}

/** @param {unknown} value @returns {value is Record<string, any>} Also for a list. */
export function isTable(value) {
  return typeof value === "object" && value !== null;
}

/** As the service's messages name it: `cycle[2].speed`. @param {Path} path */
export function keyOf(path) {
  const steps = path.map((step) => (typeof step === "number" ? `[${step + 1}]` : `.${step}`));
  return steps.join("").slice(1);
}

/** @param {Record<string, any>} values @param {Edit[]} edits */
export function applied(values, edits) {
  const result = structuredClone(values);
  for (const { path, value } of edits) {
    let parent = result;
    for (const [index, step] of path.entries()) {
      if (index < path.length - 1) {
        if (!isTable(parent[step]) && value === null) break;
        if (!isTable(parent[step])) parent[step] = typeof path[index + 1] === "number" ? [] : {};
        parent = parent[step];
      } else if (value !== null) parent[step] = structuredClone(value);
      else if (Array.isArray(parent)) parent.splice(Number(step), 1);
      else delete parent[step];
    }
  }
  return result;
}

/** One edit for each field, however many keys were pressed in it.
 * @param {Edit[]} edits @param {Edit} edit */
export function withEdit(edits, edit) {
  // Adding or removing an entry renumbers the others, so nothing is merged across it.
  const renumbers = (/** @type {Edit} */ { path }) => typeof path.at(-1) === "number";
  const fixed = renumbers(edit) ? edits.length : edits.map(renumbers).lastIndexOf(true) + 1;
  const replaced = (/** @type {Edit} */ { path }) => edit.path.every((step, i) => step === path[i]);
  return [...edits.filter((earlier, index) => index < fixed || !replaced(earlier)), edit];
}

/** @param {any} before @param {any} after @param {Path} [path]
 * @returns {{key: string, before: unknown, after: unknown}[]} */
export function differences(before, after, path = []) {
  if (!isTable(before) && !isTable(after)) {
    return before === after ? [] : [{ key: keyOf(path), before, after }];
  }
  const steps = new Set(
    [before, after].flatMap((side) => (isTable(side) ? Object.keys(side) : [])),
  );
  const listed = Array.isArray(before ?? after);
  return [...steps].flatMap((name) => {
    const step = listed ? Number(name) : name;
    return differences(valueAt(before, [step]), valueAt(after, [step]), [...path, step]);
  });
}
