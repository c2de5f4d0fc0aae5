/** Which screen an address names. */

import { axisPath } from "../core/api.js";
import { h } from "../core/dom.js";
import { live } from "../core/live.js";
import { redraw } from "../core/redraw.js";
import { button, linkButton } from "../parts/controls.js";
import { notice } from "../parts/layout.js";
import { plantScreen } from "../screens/plant.js";
import { signInScreen } from "../screens/sign-in.js";

/** @import { TitledScreen, View } from "./screen.js" */

/** @type {typeof import("./later-screens.js") | null} */
let later = null;
let asked = false;
/** How often the link had come back when the fetch failed. @type {number | null} */
let failedAt = null;

export function fetchLaterScreens() {
  // A browser does not ask again for a module that failed. A reload loses nothing.
  if (failedAt !== null && failedAt < live.returns) {
    failedAt = null;
    location.reload();
  }
  if (asked) return;
  asked = true;
  import("./later-screens.js")
    .then((module) => {
      later = module;
    })
    .catch((error) => {
      console.error(error);
      failedAt = live.returns;
    })
    .finally(redraw);
}

export function hasLaterScreens() {
  return later !== null;
}

/** @param {string} id Of an axis, or empty. @param {string} screen @returns {TitledScreen} */
export function screenAt(id, screen) {
  if (!id && screen === "plant") return ["Plant", plantScreen];
  if (!id && screen === "sign-in") return ["Sign in", signInScreen];
  fetchLaterScreens();
  const known = live.axes.get(id);
  if (id && live.missing === id) return ["", nowhere];
  if (!later || (id && !known)) return [known?.name ?? "", coming];
  if (!known) return later.SCREENS.get(screen) ?? ["", nowhere];
  const start = later.AXIS_SCREENS.get(screen);
  const status = () => live.axes.get(id) ?? known;
  return [
    known.name,
    start ? (scope) => start({ scope, id, path: axisPath(id), status }) : nowhere,
  ];
}

/** @returns {View} */
function coming() {
  const again = button("Try again", () => location.reload());
  return () =>
    failedAt === null
      ? h("p.loading", null, "Opening…")
      : notice("fail", "This screen did not arrive", "Check the Wi-Fi.", again);
}

/** @returns {View} */
function nowhere() {
  const text = "The axis may have been removed or its file renamed.";
  return () => notice("warn", "There is nothing at this address", text, linkButton("Plant", "#/"));
}
