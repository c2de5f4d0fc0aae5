/** What this browser keeps over a reload. Storage may be full or forbidden; the page works on. */

/** @template T @param {string} key @param {T} otherwise @returns {T} */
export function recall(key, otherwise) {
  try {
    return JSON.parse(localStorage.getItem(`commission ${key}`) ?? "null") ?? otherwise;
  } catch {
    return otherwise;
  }
}

/** @param {string} key @param {unknown} value Null forgets it. */
export function keep(key, value) {
  try {
    if (value === null) localStorage.removeItem(`commission ${key}`);
    else localStorage.setItem(`commission ${key}`, JSON.stringify(value));
  } catch (error) {
    console.warn(`"${key}" will not survive a reload.`, error);
  }
}
