/** Starts an axis from a kind of machine, an example, or a file. */

import { send, withQuery } from "../../core/api.js";
import { h } from "../../core/dom.js";
import { live } from "../../core/live.js";
import { redraw } from "../../core/redraw.js";
import { linkTo } from "../../core/route.js";
import { isCommissioner } from "../../core/session.js";
import { keep, recall } from "../../core/storage.js";
import { sentence } from "../../core/units.js";
import { Action } from "../../core/work.js";
import {
  button,
  fileButton,
  form,
  selectField,
  submitButton,
  textField,
} from "../../parts/controls.js";
import { card, failure, loaded, needsCommissioner, note, row } from "../../parts/layout.js";
import { sketch } from "./sketches.js";

/** @param {import("../../core/work.js").Scope} scope */
export function newAxisScreen(scope) {
  /** @type {import("../../core/work.js").Query<Api.Template[]>} */
  const templates = scope.query(() => "/templates");
  const [creating, uploading] = [new Action(), new Action()];
  const chosen = recall("new axis", { template: "", name: "" });

  /** @param {Partial<typeof chosen>} changes */
  function choose(changes) {
    keep("new axis", Object.assign(chosen, changes));
    redraw();
  }

  /** @param {Api.AxisStatus} axis */
  function open(axis) {
    keep("new axis", null);
    // An earlier axis of this name may have left one.
    keep(`draft ${axis.id}`, null);
    live.axes.set(axis.id, axis);
    location.replace(linkTo(axis.id, "design"));
  }

  /** @param {Api.Template} template */
  function naming(template) {
    const create = () =>
      creating.run(async () => {
        // An example's address is not that of this drive.
        const edits = [
          { path: ["name"], value: chosen.name },
          { path: ["connection"], value: null },
        ];
        const { text } = await send("POST", "/previews", { text: template.text, edits });
        open(await send("POST", "/axes", { text }));
      });
    return card(
      template.example ? template.title : sentence(template.kind),
      null,
      sketch(template.kind),
      form(
        create,
        textField("Name of the axis", chosen.name, (name) => choose({ name }), {
          hint: "Its figures start as examples. You enter your own next.",
          input: { maxlength: 200, autocapitalize: "sentences" },
        }),
        failure(creating.error, "The axis was not made"),
        row(
          submitButton(
            "Create the axis",
            !chosen.name.trim() || creating.busy || !isCommissioner(),
          ),
          button("Choose another", () => choose({ template: "" })),
        ),
      ),
    );
  }

  /** @param {Api.Template[]} all */
  function choosing(all) {
    const tiles = all
      .filter(({ example }) => !example)
      .map(({ id, kind }) =>
        h(
          "button.tile",
          { type: "button", onclick: () => choose({ template: id }) },
          sentence(kind),
          sketch(kind),
        ),
      );
    const examples = all.filter(({ example }) => example).map(({ id, title }) => [id, title]);
    const upload = (/** @type {File} */ file) =>
      uploading.run(async () =>
        open(await send("POST", withQuery("/uploads", { name: file.name }), file)),
      );
    return [
      h(
        "div.columns",
        null,
        card(
          "From an example",
          null,
          selectField("Example", "", [["", "Choose…"], ...examples], (template) =>
            choose({ template }),
          ),
        ),
        card(
          "From a file",
          null,
          note("An axis file, or an axis that was exported with its runs."),
          row(fileButton(uploading.busy ? "Reading…" : "Upload", upload, !isCommissioner())),
        ),
      ),
      failure(uploading.error, "The file cannot be used"),
      card("From a kind of machine", null, h("div.tiles", null, tiles)),
    ];
  }

  return () => [
    needsCommissioner("add an axis"),
    loaded(templates, "the kinds of machine", (all) => {
      const template = all.find(({ id }) => id === chosen.template);
      return template ? naming(template) : choosing(all);
    }),
  ];
}
