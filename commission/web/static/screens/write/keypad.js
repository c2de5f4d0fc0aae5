/** Where a profile's addresses are only recalled, the engineer holds them against the keypad. */

import { send } from "../../core/api.js";
import { isCommissioner } from "../../core/session.js";
import { exact } from "../../core/units.js";
import { Action } from "../../core/work.js";
import { button, tick } from "../../parts/controls.js";
import { card, failure, loaded, note, row, table } from "../../parts/layout.js";

/** @param {import("../../shell/screen.js").AxisContext} context
 * @param {() => boolean} needed @param {() => unknown} onConfirmed */
export function keypadCard({ scope, path }, needed, onConfirmed) {
  const action = new Action();
  /** @type {import("../../core/work.js").Query<Api.Recalled>} */
  const recalled = scope.query(() => (needed() ? `${path}/confirmation` : null));
  let matching = "";

  /** @param {Api.Recalled} shown */
  function content({ id, values }) {
    const agree = (/** @type {boolean} */ on) => {
      matching = on ? id : "";
    };
    const confirm = () =>
      action.run(() =>
        send("POST", `${path}/confirmation`, { id }).then(onConfirmed, async (error) => {
          await recalled.reload();
          throw error;
        }),
      );
    return [
      note("This profile's addresses are not from a manual. Check them once for this drive."),
      table(
        ["Parameter", ">Value", "Unit"],
        values.map((v) => [v.parameter, exact(v.value), v.unit]),
      ),
      tick("Every value matches the keypad or the vendor's tool", matching === id, agree, {
        disabled: !isCommissioner(),
      }),
      failure(action.error, "Not recorded"),
      row(button("Record that they match", confirm, { primary: true, disabled: matching !== id })),
    ];
  }

  return () =>
    needed() && card("Compare with the keypad", null, loaded(recalled, "the values", content));
}
