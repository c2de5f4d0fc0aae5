/** In the demo nobody stands at a switch, so the tick locks the simulated machine out. */

import { asFailure, send } from "../../core/api.js";
import { session } from "../../core/session.js";
import { keep, recall } from "../../core/storage.js";

/** @import { AxisContext } from "../../shell/screen.js" */

/** @param {AxisContext} context @param {boolean} locked */
export async function simulateLockOut({ id, path, status }, locked) {
  const key = `locked out ${id}`;
  if (!session.demo || (!locked && (!recall(key, false) || status().writing))) return;
  keep(key, locked || null);
  await send("POST", `${path}/simulated-lock-out`, { locked }).catch(asFailure);
}
