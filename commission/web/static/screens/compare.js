/** As built against as designed. */

import { withQuery } from "../core/api.js";
import { h } from "../core/dom.js";
import { linkTo } from "../core/route.js";
import { checkList } from "../parts/checks.js";
import { comparisonQuery, comparisonTable, nextStep } from "../parts/comparison.js";
import { linkButton } from "../parts/controls.js";
import { bullets, card, failure, note, notice, verdict } from "../parts/layout.js";
import { Runs } from "../parts/runs.js";
import { worded } from "../parts/wording.js";

/** @param {import("../shell/screen.js").AxisContext} context */
export function compareScreen(context) {
  const runs = new Runs(context);
  const comparison = comparisonQuery(context, runs);
  /** @type {import("../core/work.js").Query<Api.AsBuilt | null>} */
  const built = context.scope.query(
    () => (comparison() ? withQuery(`${context.path}/as-built`, { run: runs.id }) : null),
    { changesWith: () => comparison()?.as_built },
  );

  return () => {
    if (context.status().link === "none" && !runs.id) {
      const measure = linkButton("Measure", linkTo(context.id, "measure"), { primary: true });
      return notice("info", "Nothing is measured yet", null, measure);
    }
    const found = comparison();
    const planning =
      context.status().link !== "none" &&
      linkButton(
        "Plan for this machine",
        linkTo(context.id, "write", { as_built: runs.id || "live" }),
      );
    const picker = h("div.sources", null, runs.picker("Compare", "The latest cycles, live"));
    return [
      nextStep(context, runs, found, "compare"),
      failure(runs.chosen.error, "Cannot show the run"),
      found && findings(found),
      card(
        "Designed and measured",
        picker,
        found && comparisonTable(found.comparisons),
        found && notes(found),
      ),
      found && asBuilt(found),
      built.value &&
        card(
          "Margins that it leaves",
          [verdict(built.value.verdict), planning],
          checkList(built.value.checks),
        ),
      failure(built.error, "Cannot show the margins as built"),
    ];
  };
}

/** @param {Api.Comparison} comparison */
function findings({ findings: all }) {
  const items = all.map(({ text }) => h("li", null, worded(text)));
  return all.length > 0 && card("Findings", null, h("ul.divided", null, items));
}

/** @param {Api.Comparison} comparison */
function notes({ notes: all }) {
  return all.length > 0 && h("div.note", null, bullets(all));
}

/** @param {Api.Comparison} comparison */
function asBuilt({ as_built, machine }) {
  return card(
    "The machine as built",
    null,
    comparisonTable({ ...machine, ...as_built }),
    note("Inertia and torques are at the motor shaft, for all motors together."),
  );
}
