/** Settings that were kept. Restoring one is a plan like any other. */

import { send } from "../../core/api.js";
import { h } from "../../core/dom.js";
import { parameter, setParameters } from "../../core/route.js";
import { isCommissioner } from "../../core/session.js";
import { keep, recall } from "../../core/storage.js";
import { moment } from "../../core/units.js";
import { Action } from "../../core/work.js";
import { button, form, submitButton, textField } from "../../parts/controls.js";
import { card, failure, loaded, note } from "../../parts/layout.js";

/** @param {import("../../shell/screen.js").AxisContext} context */
export function snapshotsCard({ scope, id, path }) {
  const action = new Action();
  /** @type {import("../../core/work.js").Query<Api.Snapshot[]>} */
  const kept = scope.query(() => (parameter("kind") === "restore" ? `${path}/snapshots` : null));
  let label = recall(`snapshot label ${id}`, "");
  const type = (/** @type {string} */ text) => {
    label = text;
    keep(`snapshot label ${id}`, text || null);
  };
  const take = () =>
    action.run(async () => {
      await send("POST", `${path}/snapshots`, { label });
      type("");
      await kept.reload();
    });

  /** @param {Api.Snapshot} snapshot */
  function entry({ id: snapshot, label: text, who, time }) {
    const title = text || `Snapshot ${snapshot}`;
    return h(
      "li.line",
      { key: snapshot },
      h("div.words", null, title, h("small", null, `${moment(time)} by ${who}`)),
      button("Compare", () => setParameters({ snapshot }), { label: `Compare with ${title}` }),
    );
  }

  return () =>
    card(
      "Snapshots",
      null,
      form(
        take,
        h(
          "div.sources",
          null,
          textField("Label", label, type, { input: { maxlength: 200 } }),
          submitButton("Take a snapshot", !isCommissioner() || action.busy),
        ),
      ),
      failure(action.error, "No snapshot was taken"),
      loaded(kept, "the snapshots", (all) =>
        all.length
          ? h("ul.divided", null, all.map(entry))
          : note("A snapshot keeps the drive's present settings, to compare or restore later."),
      ),
    );
}
