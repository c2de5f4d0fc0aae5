/** Opens the screen that the address names, and draws it in its frame. */

import { h } from "../core/dom.js";
import { follow, live } from "../core/live.js";
import { currentRoute } from "../core/route.js";
import { session } from "../core/session.js";
import { Scope } from "../core/work.js";
import { failure, notice } from "../parts/layout.js";
import { linkSignIn } from "../screens/sign-in.js";
import { steps, topBar } from "./frame.js";
import { fetchLaterScreens, hasLaterScreens, screenAt } from "./screens.js";

/** @import { Description } from "../core/dom.js" */
/** @import { View } from "./screen.js" */

/** @type {{key: string, scope: Scope, view: View, main?: Description} | null} */
let open = null;

/** @param {boolean} whole False to leave the screen inside the frame as it is. */
export function pageView(whole) {
  const { screen, axis: id } = session.shutOut ? { screen: "sign-in", axis: "" } : currentRoute();
  follow(session.shutOut ? null : id);
  const axis = live.axes.get(id);
  const [title, start] = screenAt(id, screen);
  if (live.complete) setTimeout(fetchLaterScreens);
  const home = screen === "plant" || session.shutOut;
  const key = JSON.stringify([id, screen, Boolean(axis), live.missing, !home && hasLaterScreens()]);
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
    topBar(title || "Commission", home, axis),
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
