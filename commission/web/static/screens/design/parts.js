/** The parts of the design, and others that could take their place. */

import { send } from "../../core/api.js";
import { h } from "../../core/dom.js";
import { isCommissioner } from "../../core/session.js";
import { fixed, sentence } from "../../core/units.js";
import { Action } from "../../core/work.js";
import { button } from "../../parts/controls.js";
import { failure, note, verdict } from "../../parts/layout.js";

/** @param {import("../../shell/screen.js").AxisContext} context
 * @param {import("./draft.js").Draft} draft */
export function partsView({ id }, draft) {
  const action = new Action();
  /** @type {{of: string | null, selection: Api.Selection | null}} */
  let found = { of: null, selection: null };

  /** Follows the draft, one search at a time. */
  function search() {
    const { text } = draft;
    if (text === null || text === found.of || draft.outdated || action.busy || !isCommissioner())
      return;
    found = { of: text, selection: null };
    action.run(async () => {
      found.selection = await send("POST", "/selections", { text, axis_id: id });
    });
  }

  /** @param {Api.Candidate} candidate */
  function entry({ parts, verdict: given, limiting_check: limit, edits }) {
    const take = () => {
      for (const [table, values] of Object.entries(edits)) draft.replace(table, values);
    };
    const names = Object.entries(parts).filter(([name, part]) => part && name in edits);
    return h(
      "li.stack",
      null,
      h(
        "div",
        null,
        names.map(([name, part]) =>
          h("div", null, `${sentence(name)}: `, h("b", null, part && nameOf(part))),
        ),
      ),
      limit &&
        h(
          "small",
          null,
          `Tightest: ${limit.title}${limit.margin === null ? "" : `, ${fixed(limit.margin * 100, 0)} % left`}`,
        ),
      h(
        "div.line",
        null,
        verdict(given),
        button("Take these", take, { disabled: draft.text !== found.of }),
      ),
    );
  }

  /** @param {Api.Design} design */
  return ({ parts }) => {
    search();
    const { selection } = found;
    const present = Object.entries(parts).flatMap(([name, part]) =>
      part?.model
        ? h(
            "li",
            null,
            `${sentence(name)}: `,
            h("b", null, nameOf(part)),
            h("small", null, `${sentence(part.confidence)}. ${part.source}`),
          )
        : [],
    );
    return [
      h("ul.divided", null, present),
      isCommissioner() && h("h3", null, "To choose from"),
      action.busy && note("Searching…"),
      failure(action.error, "No parts to choose from"),
      selection && [
        note(
          `${selection.passing} of ${selection.combinations} combinations pass. Give a part a family and no model to have it chosen.`,
        ),
        h("ul.divided", null, selection.candidates.map(entry)),
      ],
    ];
  };
}

/** @param {Api.Part} part */
function nameOf({ model, series = 1, parallel = 1 }) {
  const network = series * parallel > 1 ? `, ${series} in series by ${parallel} in parallel` : "";
  return (model ?? "as given") + network;
}
