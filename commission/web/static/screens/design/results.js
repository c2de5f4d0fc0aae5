/** What follows from the draft: margins, curves, figures and parts. */

import { Chart } from "../../chart/chart.js";
import { h } from "../../core/dom.js";
import { counted, quantity } from "../../core/units.js";
import { checkList } from "../../parts/checks.js";
import { choice } from "../../parts/controls.js";
import { bullets, facts, note, verdict } from "../../parts/layout.js";
import { panesOf, spanOf } from "../measure/curves.js";
import { partsView } from "./parts.js";

/** @import { Child } from "../../core/dom.js" */

const TABS = ["Margins", "Curves", "Figures", "Parts"].map((tab) => [tab, tab]);

/** @param {import("../../shell/screen.js").AxisContext} context
 * @param {import("./draft.js").Draft} draft */
export function resultsPanel(context, draft) {
  const [cycleChart, torqueChart] = [new Chart(context.scope), new Chart(context.scope)];
  let tab = TABS[0][0];
  const pick = (/** @type {string} */ picked) => {
    tab = picked;
  };

  /** @param {Api.Pictures} pictures */
  function curves({ cycle, limits, operating_points: points, thermal_point: rms }) {
    const speeds = [...limits.speed_rpm, ...points.speed_rpm];
    return [
      cycleChart.view(
        {
          label: "The designed cycle",
          panes: panesOf(
            [{ name: "Cycle", style: "limit", curves: cycle, unbroken: true }],
            ["speed_rpm", "torque_nm"],
          ),
          xAxis: { unit: "s" },
          bounds: spanOf(cycle),
        },
        "short",
      ),
      torqueChart.view(
        {
          label: "Operating points under the motor's limits",
          panes: [
            {
              title: "Torque of one motor",
              unit: "Nm",
              series: [
                {
                  name: "Peak limit",
                  style: "peak",
                  x: limits.speed_rpm,
                  y: limits.peak_torque_nm,
                },
                {
                  name: "Continuous",
                  style: "limit",
                  x: limits.speed_rpm,
                  y: limits.thermal_torque_nm,
                },
                {
                  name: "Operating points",
                  style: "points",
                  x: points.speed_rpm,
                  y: points.torque_nm,
                },
                { name: "Rms", style: "marked", x: [rms.speed_rpm], y: [rms.torque_nm] },
              ],
            },
          ],
          xAxis: { unit: "rpm" },
          bounds: [0, speeds.reduce((top, speed) => Math.max(top, speed), 0)],
        },
        "short",
      ),
    ];
  }

  /** @type {Record<string, (design: Api.DrawnDesign) => Child>} */
  const views = {
    Margins: (design) => checkList(design.checks),
    Curves: (design) => curves(design.pictures),
    Figures: figures,
    Parts: partsView(context, draft),
  };

  return () => {
    const { design, outdated } = draft;
    const failing = design?.checks.filter((check) => check.verdict === "fail").length;
    const title = outdated
      ? "Before the fault"
      : failing
        ? `${counted(failing, "check")} failed`
        : "Results";
    return h(
      "section.card.results",
      { "aria-label": "Results", "data-outdated": outdated },
      h(
        "div.head",
        null,
        h("h2", null, design ? title : "Results"),
        design && !outdated && verdict(design.verdict),
      ),
      design
        ? [choice("Result", tab, TABS, pick), views[tab](design)]
        : note("They show once the file has no fault."),
    );
  };
}

/** @param {Api.DrawnDesign} design */
function figures({ figures: values, titles, settings, notes, assumptions }) {
  /** @param {string} title @param {Child[]} items */
  const listed = (title, items) => items.length > 0 && [h("h3", null, title), bullets(items)];
  return [
    facts(
      Object.entries(titles).map(([key, { title, unit }]) => [title, quantity(values[key], unit)]),
    ),
    listed(
      "Settings",
      settings.map(({ title, value, unit, reason }) => [
        `${title}: `,
        h("b", null, quantity(value, unit)),
        h("small", null, reason),
      ]),
    ),
    listed("Notes", notes),
    listed("Assumptions", assumptions),
  ];
}
