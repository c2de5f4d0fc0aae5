/** What is handed over: the report, the tables, and the axis as one file. */

import { withQuery } from "../core/api.js";
import { h } from "../core/dom.js";
import { linkTo } from "../core/route.js";
import { sentence } from "../core/units.js";
import { comparisonQuery } from "../parts/comparison.js";
import { linkButton } from "../parts/controls.js";
import { Downloads } from "../parts/downloads.js";
import { badge, card, note, notice, row, verdict } from "../parts/layout.js";
import { Runs } from "../parts/runs.js";

/** @import { Child } from "../core/dom.js" */

const TABLES = {
  checks: "Checks of the design",
  comparison: "Designed and measured",
  parameters: "Parameters before and after",
  audit: "Audit trail",
};

/** @param {import("../shell/screen.js").AxisContext} context */
export function reportScreen(context) {
  const { scope, id, path, status } = context;
  const [runs, downloads] = [new Runs(context), new Downloads()];
  const comparison = comparisonQuery(context, runs);
  /** @type {import("../core/work.js").Query<Api.Write[]>} */
  const writes = scope.query(() => (status().design_verdict ? `${path}/writes` : null));

  function settings() {
    const { unsaved, drift, unfinished_write } = status();
    if (unfinished_write) return badge("fail", "A write was cut off");
    if (drift) return badge("warn", "Changed since");
    if (unsaved.length) return badge("warn", "Written, not saved");
    if (!writes.value) return null;
    const written = writes.value.some(({ outcome }) => outcome === "done");
    return written ? badge("pass", "Written and saved") : badge("info", "None written");
  }

  return () => {
    const { design_verdict: sized } = status();
    if (!sized) {
      const mend = linkButton("Design", linkTo(id, "design"));
      return notice("fail", "The axis file has faults", "A report needs a design.", mend);
    }
    const [run, measured] = [runs.id, comparison()];
    const tables = Object.entries(TABLES).filter(([name]) => measured || name !== "comparison");
    return [
      downloads.problem(),
      h(
        "div.columns",
        null,
        card(
          "Commissioning report",
          null,
          note(
            "The machine, its sizing with working and assumptions, the plots, as built against as ",
            "designed, the parameters before and after, who and when, and lines to sign.",
          ),
          runs.picker("Measurement", "The latest cycles, live"),
          h(
            "ul.divided",
            null,
            line("design", verdict(sized)),
            line("as built", measured ? verdict(measured.verdict) : badge("wait", "Not measured")),
            line("settings", settings()),
          ),
          downloads.button("Download the report", withQuery(`${path}/report.pdf`, { run }), {
            primary: true,
          }),
        ),
        h(
          "div.stack",
          null,
          card(
            "Tables",
            null,
            h(
              "ul.divided",
              null,
              tables.map(([name, title]) =>
                line(title, row(downloads.table(title, `${path}/tables/${name}`, { run }))),
              ),
            ),
          ),
          card(
            "The whole axis",
            null,
            note(
              "Its file and its runs in one file. Another installation opens it under New axis.",
            ),
            row(downloads.button("Export the axis", `${path}/export`)),
          ),
        ),
      ),
    ];
  };
}

/** @param {string} title @param {Child} content */
function line(title, content) {
  return h("li.line", { key: title }, h("span", null, sentence(title)), content);
}
