/** The bar on top of every screen, and an axis's steps. */

import { h } from "../core/dom.js";
import { live } from "../core/live.js";
import { linkTo, parameter } from "../core/route.js";
import { session } from "../core/session.js";
import { sentence } from "../core/units.js";
import { icon } from "../parts/icons.js";
import { notice } from "../parts/layout.js";
import { concerns, isCutOff, readings } from "../parts/status.js";

/** @import { IconName } from "../parts/icons.js" */

/** @type {IconName[]} */
const STEPS = ["design", "connect", "measure", "compare", "write", "watch", "report"];
const STEPS_WITH_A_RUN = ["measure", "compare", "report"];

/** @param {string} title @param {boolean} home @param {Api.AxisStatus} [axis] */
export function topBar(title, home, axis) {
  const back = { href: "#/", "aria-label": "Back to the plant" };
  const settings = { href: "#/settings", "aria-label": "Settings and sign-in" };
  return h(
    "header.top",
    null,
    h(
      "div.titlebar",
      null,
      home ? h("span.brand", null, icon("brand")) : h("a.button.square", back, icon("back")),
      h("div.title", null, h("h1", null, title), h("small", null, subtitle(axis))),
      axis && axis.link !== "none" && readings(axis),
      h("a.button.square", settings, icon("settings")),
    ),
    linkNotice(axis),
  );
}

/** @param {Api.AxisStatus} [axis] */
function subtitle(axis) {
  const who = session.credential?.name ?? "Not signed in";
  const parts = axis ? [axis.profile ?? "No drive"] : ["Commission", who];
  if (session.demo) parts.push("Simulated");
  if (session.read_only) parts.push("Read-only");
  return parts.join(" · ");
}

/** @param {Api.AxisStatus} [axis] */
function linkNotice(axis) {
  if (live.stale && !session.shutOut) {
    return notice("fail", "Values are stale: no link to the service. Trying again…");
  }
  return axis && isCutOff(axis) && notice("fail", "Values are stale: the drive does not answer.");
}

/** @param {Api.AxisStatus} axis @param {string} current */
export function steps(axis, current) {
  const found = concerns(axis);
  return h(
    "nav.steps",
    { "aria-label": "Steps" },
    STEPS.map((step) => {
      const run = STEPS_WITH_A_RUN.includes(step) && parameter("run");
      const concern = found.find(({ screen }) => screen === step);
      const flag = { role: "img", "aria-label": "needs attention", "data-tone": concern?.tone };
      return h(
        "a",
        { href: linkTo(axis.id, step, { run }), "aria-current": step === current ? "page" : null },
        icon(step),
        sentence(step),
        concern && h("span.flag", flag, icon(concern.tone)),
      );
    }),
  );
}
