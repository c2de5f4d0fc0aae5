/** Opens the screen that the address names, and draws it in its frame. */

import { axisPath } from "../core/api.js";
import { h } from "../core/dom.js";
import { follow, live } from "../core/live.js";
import { currentRoute } from "../core/route.js";
import { session } from "../core/session.js";
import { Scope } from "../core/work.js";
import { linkButton } from "../parts/controls.js";
import { failure, notice } from "../parts/layout.js";
import { compareScreen } from "../screens/compare.js";
import { connectScreen } from "../screens/connect.js";
import { designScreen } from "../screens/design/design.js";
import { newAxisScreen } from "../screens/design/new-axis.js";
import { measureScreen } from "../screens/measure/measure.js";
import { plantScreen } from "../screens/plant.js";
import { reportScreen } from "../screens/report.js";
import { settingsScreen } from "../screens/settings.js";
import { linkSignIn, signInScreen } from "../screens/sign-in.js";
import { watchScreen } from "../screens/watch/watch.js";
import { writeScreen } from "../screens/write/write.js";
import { steps, topBar } from "./frame.js";

/** @import { Description } from "../core/dom.js" */
/** @import { AxisContext, View } from "./screen.js" */

/** @type {Map<string, [string, (scope: Scope) => View]>} */
const SCREENS = new Map([
  ["plant", ["Plant", plantScreen]],
  ["new", ["New axis", newAxisScreen]],
  ["settings", ["Settings", settingsScreen]],
  ["sign-in", ["Sign in", signInScreen]],
]);

/** @type {Map<string, (context: AxisContext) => View>} */
const AXIS_SCREENS = new Map([
  ["design", designScreen],
  ["connect", connectScreen],
  ["measure", measureScreen],
  ["compare", compareScreen],
  ["write", writeScreen],
  ["watch", watchScreen],
  ["report", reportScreen],
]);

/** @type {{key: string, scope: Scope, view: View, main?: Description} | null} */
let open = null;

/** @param {boolean} whole False to leave the screen inside the frame as it is. */
export function pageView(whole) {
  const { screen, axis: id } = session.shutOut ? { screen: "sign-in", axis: "" } : currentRoute();
  follow(session.shutOut ? null : id);
  const axis = live.axes.get(id);
  const [title, start] = id ? axisScreen(id, screen) : (SCREENS.get(screen) ?? ["", nowhere]);
  const key = JSON.stringify([id, screen, Boolean(axis), live.missing]);
  if (open?.key !== key) {
    open?.scope.close();
    const scope = new Scope();
    open = { key, scope, view: start(scope) };
    scrollTo(0, 0);
  }
  const { scope, view } = open;
  const broken = guarded(() => scope.refresh());
  if (whole || !open.main) {
    const refused = failure(linkSignIn.error, "The link did not sign you in");
    open.main = h("main", { key }, refused, broken ?? guarded(view));
  }
  const caption = `${title} · Commission`;
  if (document.title !== caption) document.title = caption;
  return h(
    "div",
    { "data-stale": live.stale },
    topBar(title || "Commission", screen === "plant" || session.shutOut, axis),
    axis && steps(axis, screen),
    open.main,
  );
}

/** A screen that throws must not leave old values standing as if they were live.
 * @template T @param {() => T} step */
function guarded(step) {
  try {
    return step();
  } catch (error) {
    reportError(error);
    return notice("fail", "This screen has a fault, and cannot be shown", String(error));
  }
}

/** @param {string} id @param {string} screen @returns {[string, (scope: Scope) => View]} */
function axisScreen(id, screen) {
  const [known, start] = [live.axes.get(id), AXIS_SCREENS.get(screen)];
  if (!known) return ["", live.missing === id ? nowhere : () => () => null];
  const status = () => live.axes.get(id) ?? known;
  return [
    known.name,
    start ? (scope) => start({ scope, id, path: axisPath(id), status }) : nowhere,
  ];
}

/** @returns {View} */
function nowhere() {
  const text = "The axis may have been removed or its file renamed.";
  return () => notice("warn", "There is nothing at this address", text, linkButton("Plant", "#/"));
}
