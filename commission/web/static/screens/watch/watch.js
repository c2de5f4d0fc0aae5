/** An axis in operation: heat, alarms, history, wear and the audit trail. */

import { linkTo } from "../../core/route.js";
import { linkButton } from "../../parts/controls.js";
import { loaded, notice } from "../../parts/layout.js";
import { alarmsCard } from "./alarms.js";
import { auditCard } from "./audit.js";
import { gaugesCard } from "./gauges.js";
import { historyCard, wearCard } from "./history.js";

const GAUGES_EVERY_S = 2;

/** @param {import("../../shell/screen.js").AxisContext} context */
export function watchScreen(context) {
  const { scope, id, path, status } = context;
  /** @type {import("../../core/work.js").Query<Api.Thermal>} */
  const thermal = scope.query(() => (status().link === "none" ? null : `${path}/thermal`), {
    every: () => GAUGES_EVERY_S,
  });
  /** Made once there is a drive to ask about. @type {import("../../shell/screen.js").View[]} */
  let cards = [];

  return () => {
    if (status().link === "none") {
      const connect = linkButton("Connect", linkTo(id, "connect"), { primary: true });
      return notice(
        "info",
        "No drive is connected",
        "Heat is worked out from its samples.",
        connect,
      );
    }
    if (cards.length === 0) {
      cards = [alarmsCard, historyCard, wearCard, auditCard].map((start) => start(context));
    }
    return [loaded(thermal, "the thermal margins", gaugesCard), cards.map((view) => view())];
  };
}
