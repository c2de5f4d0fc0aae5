/** Arms a capture. The service does the waiting, so the tablet may sleep or lose its link. */

import { send } from "../../core/api.js";
import { linkTo } from "../../core/route.js";
import { isCommissioner } from "../../core/session.js";
import { duration } from "../../core/units.js";
import { Action } from "../../core/work.js";
import { button, linkButton } from "../../parts/controls.js";
import { failure, notice } from "../../parts/layout.js";

/** @param {import("../../shell/screen.js").AxisContext} context */
export function captureControl({ id, path, status }) {
  const action = new Action();
  /** @param {string} method @param {string} [suffix] @param {object} [body] */
  const ask =
    (method, suffix = "", body) =>
    () =>
      action.run(() => send(method, `${path}/capture${suffix}`, body));

  function armButton() {
    const { link, capture } = status();
    const running = capture?.state === "armed" || capture?.state === "recording";
    const disabled = !isCommissioner() || link !== "good" || running || action.busy;
    return button("Capture", ask("POST", "", { label: "" }), { icon: "record", disabled });
  }

  function progress() {
    const { capture } = status();
    const disabled = !isCommissioner() || action.busy;
    const end = (/** @type {string} */ text) => button(text, ask("DELETE"), { disabled });
    switch (capture?.state) {
      case "armed":
        return notice("wait", "Capture is armed", "It starts with the next move.", end("Disarm"));
      case "recording":
        return notice(
          "wait",
          "Capturing",
          `${duration(capture.seconds)} so far. It ends after a whole cycle.`,
          [button("Finish now", ask("POST", "/finish"), { disabled }), end("Discard")],
        );
      case "done":
        return notice("pass", `Captured as run ${capture.run?.id}`, null, [
          linkButton("Show the run", linkTo(id, "measure", { run: capture.run?.id })),
          end("Dismiss"),
        ]);
      case "failed":
        return notice("warn", "Nothing was captured", capture.problem, end("Dismiss"));
      default:
        return null;
    }
  }

  return { armButton, view: () => [failure(action.error, "No capture"), progress()] };
}
