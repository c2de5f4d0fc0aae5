/** The axis file on one side, and on the other what follows from it. */

import { send } from "../../core/api.js";
import { h } from "../../core/dom.js";
import { live } from "../../core/live.js";
import { isCommissioner } from "../../core/session.js";
import { Action } from "../../core/work.js";
import { choice } from "../../parts/controls.js";
import { HoldButton } from "../../parts/hold.js";
import { failure, folded, loaded, needsCommissioner, note, row } from "../../parts/layout.js";
import { Draft } from "./draft.js";
import { AxisForm } from "./form.js";
import { resultsPanel } from "./results.js";
import { saveBar, textEditor } from "./saving.js";

/** @import { Query } from "../../core/work.js" */
/** @import { AxisContext } from "../../shell/screen.js" */

const MODES = Object.entries({ form: "Form", text: "Text" });

/** @param {AxisContext} context */
export function designScreen(context) {
  const draft = new Draft(context);
  const [axisForm, results, removal] = [
    new AxisForm(draft),
    resultsPanel(context, draft),
    removalCard(context, draft),
  ];
  /** @type {Query<import("./schema.js").Schema>} */
  const schema = context.scope.query(() => "/axis-schema");
  let mode = "form";
  const pickMode = (/** @type {string} */ picked) => {
    mode = picked;
  };

  function editor() {
    const { values } = draft;
    axisForm.atFields = new Set();
    // No form can be made of a text that is not TOML.
    if (!values && draft.settled) mode = "text";
    return [
      needsCommissioner("change the design"),
      choice("Edit as", mode, MODES, pickMode),
      mode === "form" && values
        ? loaded(schema, "the form", (root) => axisForm.view(root, values))
        : textEditor(draft),
      removal(),
    ];
  }

  return () => {
    draft.refresh();
    return loaded(draft.file, "the axis file", () => [
      h("div.designing", null, h("div.stack", null, editor()), results()),
      saveBar(draft, axisForm.atFields),
    ]);
  };
}

/** @param {AxisContext} context @param {Draft} draft */
function removalCard({ scope, id, path, status }, draft) {
  const [action, hold] = [new Action(), new HoldButton(scope)];
  const remove = () =>
    action.run(async () => {
      await send("DELETE", path);
      draft.discard();
      live.axes.delete(id);
      location.replace("#/");
    });
  return () =>
    status().removable &&
    isCommissioner() &&
    h(
      "div.card",
      null,
      folded(
        "Remove this axis",
        note(
          "Its file is set aside. Its runs and its audit trail stay, and the drive is not touched.",
        ),
        failure(action.error, "Not removed"),
        row(hold.view("Hold to remove", id, remove)),
      ),
    );
}
