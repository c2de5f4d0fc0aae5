/** A write under way, and how it ended. */

import { h } from "../../core/dom.js";
import { live } from "../../core/live.js";
import { linkTo, setParameters } from "../../core/route.js";
import { exact } from "../../core/units.js";
import { button, linkButton } from "../../parts/controls.js";
import { badge, card, driveName, failure, note, notice, row, table } from "../../parts/layout.js";

/** @import { Order } from "./order.js" */

const DONE = { apply: "Done", undo: "Undone", restore: "Restored" };

/** @param {string} id @param {Order} order @param {Api.Plan} plan */
export function progressView(id, order, plan) {
  const result = order.own?.result;
  /** @param {Record<string, unknown>} wish */
  const planAgain = (wish) => () => {
    order.dismiss();
    setParameters({ kind: "", snapshot: "", save: "", ...wish });
  };
  const proof = linkButton("Measure the next run", linkTo(id, "measure"), { primary: true });
  const undo = button("Undo…", planAgain({ kind: "undo" }), {
    icon: "undo",
    primary: result?.outcome === "unfinished",
  });
  const changed = result?.outcome === "done" || result?.outcome === "unfinished";
  return [
    headline(order, plan),
    order.state !== "running" &&
      row(
        result?.succeeded && proof,
        result?.outcome === "done" &&
          result.unsaved.length > 0 &&
          plan.kind === "apply" &&
          button("Save…", planAgain({ save: true })),
        changed && plan.kind !== "undo" && undo,
        button("Back to the plan", planAgain({})),
      ),
    plan.changes.length > 0 &&
      (order.state === "running" || result) &&
      card("Read back from the drive", null, note(driveName(plan.drive)), readBack(order, plan)),
  ];
}

/** @param {Order} order @param {Api.Plan} plan */
function headline({ state, own, refusal }, plan) {
  if (state === "running" && live.stale) {
    const text = "A write that has begun runs to its end. The outcome shows when the link is back.";
    return notice("warn", "The outcome is not known yet", text);
  }
  if (state === "running") {
    const count = `${Object.keys(own?.read_back ?? {}).length} of ${plan.changes.length} read back.`;
    return notice("wait", "Writing: keep the axis locked out", plan.changes.length > 0 && count);
  }
  if (state === "unheard") {
    const text =
      "It did not arrive, or the service was started again. It is not sent a second time. " +
      "The plan shows what the drive holds now, and the audit trail under Watch what was written.";
    return notice("warn", "The service knows nothing of this write", text);
  }
  if (!own?.result) {
    const title = "Nothing was written";
    return failure(refusal, title) ?? notice("fail", title, own?.error);
  }
  const { succeeded, message, unsaved, kind, saved } = own.result;
  if (!succeeded) return notice("fail", "The write did not succeed", message);
  const risk =
    unsaved.length > 0 && " Until they are saved, a power cycle may bring older values back.";
  return notice("pass", saved ? `${DONE[kind]} and saved` : DONE[kind], [message, risk]);
}

/** @param {Order} order @param {Api.Plan} plan */
function readBack({ own }, plan) {
  const holds = own?.result?.holds ?? own?.read_back ?? {};
  return table(
    ["Parameter", ">Old", ">New", ">Drive holds", "Unit", "State"],
    plan.changes.map((change) => {
      const held = holds[change.parameter];
      return [
        change.parameter,
        exact(change.old),
        exact(change.new),
        h("b", null, exact(held)),
        change.unit,
        stateOf(change, held, Boolean(own?.result)),
      ];
    }),
  );
}

/** @param {Api.Change} change @param {number | null | undefined} held @param {boolean} ended */
export function stateOf(change, held, ended) {
  if (held == null) return ended ? badge("unknown", "Not known") : badge("wait", "Waiting");
  // A drive keeps some values in single precision.
  const holds = (/** @type {number} */ value) => Math.abs(held - value) <= 1e-6 * Math.abs(value);
  if (holds(change.new)) return badge("pass", "New");
  return holds(change.old) ? badge("warn", "Old") : badge("fail", "Neither");
}
