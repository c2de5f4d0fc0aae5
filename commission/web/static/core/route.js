/** Places are `#/`, `#/new`, `#/settings` and `#/axes/ID/SCREEN?run=N`, so a reload stays put. */

import { withQuery } from "./api.js";

export function currentRoute() {
  const [path, query] = location.hash.replace(/^#\/?/, "").split("?");
  const [first, axis = "", screen = "measure"] = path.split("/");
  const parameters = new URLSearchParams(query);
  return first === "axes" && axis
    ? { screen, axis, parameters }
    : { screen: first || "plant", axis: "", parameters };
}

/** @param {string} axis @param {string} screen @param {Record<string, unknown>} [parameters] */
export function linkTo(axis, screen, parameters = {}) {
  return withQuery(`#/axes/${axis}/${screen}`, parameters);
}

/** @param {string} name */
export function parameter(name) {
  return currentRoute().parameters.get(name) ?? "";
}

/** Changes the place without a step in the browser's history.
 * @param {Record<string, unknown>} changes */
export function setParameters(changes) {
  const { axis, screen, parameters } = currentRoute();
  location.replace(linkTo(axis, screen, { ...Object.fromEntries(parameters), ...changes }));
}
