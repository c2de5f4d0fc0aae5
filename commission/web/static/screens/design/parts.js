/** The parts of the design, and others that could take their place. */

import { send } from "../../core/api.js";
import { h } from "../../core/dom.js";
import { isCommissioner } from "../../core/session.js";
import { fixed, number, sentence } from "../../core/units.js";
import { Action } from "../../core/work.js";
import { button, tick } from "../../parts/controls.js";
import { failure, folded, note, verdict } from "../../parts/layout.js";

const PARTS = ["motor", "gearbox", "converter", "resistor"];

/** @param {import("../../shell/screen.js").AxisContext} context
 * @param {import("./draft.js").Draft} draft */
export function partsView({ id }, draft) {
  const action = new Action();
  /** The parts that stay as they are written. @type {string[]} */
  let keep = [];
  /** @type {{of: string, selection: Api.Selection | null}} */
  let found = { of: "", selection: null };
  const question = () => JSON.stringify([draft.text, keep]);

  /** Follows the draft, one search at a time. */
  function search() {
    const { text, outdated } = draft;
    if (text === null || outdated || question() === found.of || action.busy) return;
    found = { of: question(), selection: null };
    action.run(async () => {
      found.selection = await send("POST", "/selections", { text, keep, axis_id: id });
    });
  }

  /** @param {string} part */
  function searched(part) {
    return tick(sentence(part), !keep.includes(part), (on) => {
      keep = on ? keep.filter((other) => other !== part) : [...keep, part];
    });
  }

  /** @param {Api.Candidate} candidate */
  function entry({ parts, verdict: given, limiting_check: limit, edits }) {
    const take = () => {
      for (const [table, values] of Object.entries(edits)) draft.replace(table, values);
    };
    const margin = limit?.margin == null ? "" : `, margin ${fixed(limit.margin * 100, 0)} %`;
    return h(
      "li.stack",
      null,
      h(
        "div",
        null,
        Object.keys(edits).map((name) => h("div", null, named(name, parts[name]))),
      ),
      limit && h("small", null, `Tightest: ${limit.title}${margin}`),
      h(
        "div.line",
        null,
        verdict(given),
        button("Take these", take, { disabled: question() !== found.of }),
      ),
    );
  }

  /** @param {Api.Design} design */
  return ({ parts }) => {
    const present = Object.entries(parts).map(([name, part]) => {
      const source =
        part?.source && h("small", null, `${sentence(part.confidence)}. ${part.source}`);
      return h("li", null, named(name, part), source);
    });
    if (!isCommissioner()) return h("ul.divided", null, present);
    search();
    const { selection } = found;
    return [
      folded("In this design", h("ul.divided", null, present)),
      h(
        "div.fields",
        { role: "group", "aria-label": "Parts to choose anew" },
        h("h3.across", null, "Choose anew"),
        PARTS.map(searched),
      ),
      action.busy && h("p.loading", null, "Searching…"),
      failure(action.error, "No parts to choose from"),
      selection && [
        note(`${selection.passing} of ${selection.combinations} combinations fail no check.`),
        h("ul.divided", null, selection.candidates.map(entry)),
      ],
    ];
  };
}

/** @param {string} name @param {Api.Part | null} part */
function named(name, part) {
  const { model, ratio, series = 1, parallel = 1 } = part ?? {};
  const details = [
    ratio !== undefined && `ratio ${number(ratio)}`,
    series * parallel > 1 && `${series} in series by ${parallel} in parallel`,
  ];
  const title = part ? (model ?? "as written") : "none";
  return [`${sentence(name)}: `, h("b", null, title), details.map((text) => text && `, ${text}`)];
}
