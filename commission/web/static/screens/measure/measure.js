/** Measured curves over the designed ones: live, of one run, or of two. */

import { Chart } from "../../chart/chart.js";
import { send } from "../../core/api.js";
import { h } from "../../core/dom.js";
import { linkTo, parameter, setParameters } from "../../core/route.js";
import { isCommissioner } from "../../core/session.js";
import { duration, moment } from "../../core/units.js";
import { Action } from "../../core/work.js";
import { comparisonQuery, nextStep, runsTable } from "../../parts/comparison.js";
import { choice, fileButton, linkButton, selectField } from "../../parts/controls.js";
import { Downloads } from "../../parts/downloads.js";
import { HoldButton } from "../../parts/hold.js";
import { bullets, card, failure, folded, loaded, note, notice, row } from "../../parts/layout.js";
import { Runs, runName } from "../../parts/runs.js";
import { worded } from "../../parts/wording.js";
import { simulateLockOut } from "../write/lock-out.js";
import { captureControl } from "./capture.js";
import { alignedWith, panesOf, spanOf } from "./curves.js";
import { LiveTrace } from "./live-trace.js";
import { Upload } from "./upload.js";

/** @import { Query } from "../../core/work.js" */
/** @import { AxisContext } from "../../shell/screen.js" */
/** @import { Signal } from "./curves.js" */

const LOWER_PANE = Object.entries({ current_a: "Current", torque_nm: "Torque" });
const [CYCLES_SHOWN, LEAST_SHOWN_S, MOST_SHOWN_S] = [1.5, 20, 900];

/** @param {AxisContext} context */
export function measureScreen(context) {
  const { scope, id, path, status } = context;
  const [runs, chart, upload] = [new Runs(context), new Chart(scope), new Upload(path)];
  const [capture, about] = [captureControl(context), aboutRun(context, runs)];
  const isLive = () => !runs.id && status().link !== "none";
  /** @type {Query<Api.Design>} */
  const design = scope.query(() => (status().design_verdict ? `${path}/design` : null));
  /** @type {Query<Api.RunDetail>} */
  const other = scope.query(() =>
    parameter("against") ? `${path}/runs/${encodeURIComponent(parameter("against"))}` : null,
  );
  const comparison = comparisonQuery(context, runs);
  const secondsShown = () => {
    const wanted = Math.ceil(CYCLES_SHOWN * (design.value?.figures.cycle_time_s ?? 0));
    return Math.min(Math.max(wanted, LEAST_SHOWN_S), MOST_SHOWN_S);
  };
  const trace = new LiveTrace(context, () => (isLive() ? 2 * secondsShown() : null));
  /** @type {Signal} */
  let lower = "current_a";
  let charted = "";
  simulateLockOut(context, false);
  /** @type {{of: unknown[], curves?: Api.Curves}} */
  let aligned = { of: [] };

  /** @param {Api.Curves} measured @returns {Signal[]} */
  const signals = (measured) => ["speed_rpm", measured.torque_nm ? lower : "current_a"];

  function liveChart() {
    const { now, measured, designed } = trace;
    return chart.view({
      label: "Live curves over the design",
      live: true,
      tools: lowerPaneChoice(measured),
      panes: panesOf(
        [
          { name: "Designed", style: "designed", curves: designed },
          { name: "Measured", style: "measured", curves: measured },
        ],
        signals(measured),
      ),
      xAxis: { unit: "s", origin: now },
      bounds: [now - 2 * secondsShown(), now],
      home: [now - secondsShown(), now],
    });
  }

  /** @param {Api.RunDetail} detail */
  function runChart({ run, measured, designed }) {
    const second = other.value;
    if (aligned.of[0] !== measured || aligned.of[1] !== second) {
      aligned = {
        of: [measured, second],
        curves: second && alignedWith(second.measured, measured),
      };
    }
    const bounds = spanOf(measured, aligned.curves);
    return chart.view({
      label: `${runName(run)} over the design`,
      tools: lowerPaneChoice(measured),
      panes: panesOf(
        [
          { name: "Designed", style: "designed", curves: designed },
          { name: `Run ${second?.run.id}`, style: "other", curves: aligned.curves },
          { name: `Run ${run.id}`, style: "measured", curves: measured },
        ],
        signals(measured),
      ),
      xAxis: { unit: "s", origin: measured.time_s[0] },
      bounds,
    });
  }

  function toolbar() {
    const others = [["", "No other run"], ...runs.options().filter(([run]) => run !== runs.id)];
    const pickOther = (/** @type {string} */ against) => setParameters({ run: runs.id, against });
    const usable = isCommissioner() && status().design_verdict !== null;
    return h(
      "div.sources",
      null,
      runs.picker("Show", "Live"),
      runs.id && selectField("Beside", parameter("against"), others, pickOther),
      isLive() && capture.armButton(),
      fileButton("Upload", (file) => upload.open(file), !usable),
    );
  }

  /** @param {Api.Curves} measured */
  function lowerPaneChoice({ torque_nm }) {
    const pick = (/** @type {string} */ signal) => {
      lower = /** @type {Signal} */ (signal);
    };
    return torque_nm && choice("Lower curve", lower, LOWER_PANE, pick);
  }

  return () => {
    if (charted !== runs.id) chart.reset();
    charted = runs.id;
    const [first, second] = [runs.chosen.value, other.value];
    if (!runs.id && !isLive())
      return [nothingYet(id), upload.view(), card("Recordings", null, toolbar())];
    return [
      nextStep(context, runs, comparison(), "measure"),
      isLive() && capture.view(),
      upload.view(),
      h(
        "section.card",
        { "aria-label": "Curves" },
        toolbar(),
        isLive() ? liveChart() : loaded(runs.chosen, "the run", runChart),
        failure(other.error, "Cannot show the other run"),
      ),
      first && second && card("The two runs", null, runsTable(first, second)),
      first && about(first.run),
    ];
  };
}

/** @param {string} id */
function nothingYet(id) {
  const connect = linkButton("Connect", linkTo(id, "connect"), { primary: true });
  return notice(
    "info",
    "Nothing is measured yet",
    "Connect to the drive, or upload a recording.",
    connect,
  );
}

/** @param {AxisContext} context @param {Runs} runs */
function aboutRun({ scope, path }, runs) {
  const [downloads, removal, hold] = [new Downloads(), new Action(), new HoldButton(scope)];
  /** @param {Api.Run} run */
  return (run) => {
    const place = `${path}/runs/${run.id}`;
    const remove = () =>
      removal.run(async () => {
        await send("DELETE", place);
        setParameters({ run: "", against: "" });
        await runs.list.reload();
      });
    return card(
      runName(run),
      downloads.button("Recording as CSV", `${place}/recording.csv`),
      note(`${duration(run.seconds)}, kept ${moment(run.time)} by ${run.who}.`),
      run.notes.length > 0 && bullets(run.notes.map(worded)),
      downloads.problem(),
      isCommissioner() &&
        folded("Delete this run", row(hold.view("Hold to delete", place, remove))),
      failure(removal.error, "Not deleted"),
    );
  };
}
