/** A comparison's tables, and the step that follows from it. */

import { h } from "../core/dom.js";
import { linkTo } from "../core/route.js";
import { decimalsFor, fixed, MISSING, scaleFor } from "../core/units.js";
import { linkButton } from "./controls.js";
import { notice, table, verdict } from "./layout.js";

/** @import { Query } from "../core/work.js" */
/** @import { AxisContext } from "../shell/screen.js" */
/** @import { Runs } from "./runs.js" */

const LIVE_EVERY_S = 5;
/** Findings that a drive's settings can cause. */
const OF_SETTINGS = ["ramp_differs", "start_limited", "stop_limited", "speed_differs"];
const HEADLINES = {
  pass: "Pass: it runs as designed",
  warn: "Warn: it differs from its design",
  fail: "Fail: it does not run as designed",
  unknown: "Unknown: this recording does not tell enough",
};

/** The comparison of the chosen run, or the live one.
 * @param {AxisContext} context @param {Runs} runs */
export function comparisonQuery({ scope, path, status }, runs) {
  /** @type {Query<Api.Comparison | null>} */
  const live = scope.query(() => (runs.id || !status().verdict ? null : `${path}/comparison`), {
    every: () => LIVE_EVERY_S,
    changesWith: () => status().verdict,
  });
  return () => (runs.id ? runs.chosen.value?.comparison : live.value) ?? null;
}

/** @param {AxisContext} context @param {Runs} runs @param {Api.Comparison | null} comparison
 * @param {"measure" | "compare"} screen */
export function nextStep({ id, status }, runs, comparison, screen) {
  if (!comparison) {
    const text = "Run the machine. Only what ran with the drive's present settings counts.";
    const capturing = screen === "measure" && status().capture;
    return !runs.id && !capturing && notice("wait", "Waiting for a whole cycle", text);
  }
  /** @param {string} text @param {string} target */
  const go = (text, target, run = runs.id) =>
    linkButton(text, linkTo(id, target, { run }), { primary: true });
  const { verdict: given, findings } = comparison;
  const connected = status().link !== "none";
  let step = given === "pass" && go("Report", "report");
  if (given !== "pass" && screen === "measure") step = go("See why", "compare");
  else if (connected && findings.some(({ code }) => OF_SETTINGS.includes(code))) {
    step = go("Plan the settings", "write", "");
  } else if (given === "pass" && status().unsaved.length) {
    step = linkButton("Save the settings", linkTo(id, "write", { save: true }), { primary: true });
  }
  return notice(given, HEADLINES[given], null, step);
}

/** Writes the values of one row alike, so that they can be compared digit by digit.
 * @param {string} unit @param {(number | null | undefined)[]} values */
function alike(unit, values) {
  const largest = Math.max(...values.map((value) => Math.abs(value ?? 0)));
  const scale = scaleFor(unit, largest);
  const decimals = decimalsFor(scale.value(largest));
  const least = 10 ** -decimals;
  return {
    unit: scale.unit.replace(" ", "\u00a0"),
    /** @param {number | null | undefined} v */
    value: (v) => fixed(v == null ? v : scale.value(v), decimals),
    /** Rounded up, since no measurement is exact. @param {number | null} v */
    spread: (v) =>
      v === null ? MISSING : `± ${fixed(Math.ceil(scale.span(v) / least) * least, decimals)}`,
  };
}

/** @param {Record<string, Api.Compared>} quantities */
export function comparisonTable(quantities) {
  return table(
    ["Figure", ">Designed", ">Measured", ">Uncertainty", "Unit", "Verdict"],
    Object.values(quantities).map(({ title, unit, designed, measured, ...rest }) => {
      const shown = alike(unit, [designed, measured, rest.uncertainty]);
      return [
        [title, rest.advice && h("small", null, rest.advice)],
        shown.value(designed),
        h("b", null, shown.value(measured)),
        shown.spread(rest.uncertainty),
        shown.unit,
        verdict(rest.verdict),
      ];
    }),
  );
}

/** @param {Api.RunDetail} first @param {Api.RunDetail} second */
export function runsTable(first, second) {
  const [own, others] = [first, second].map(({ comparison }) => ({
    ...comparison?.comparisons,
    ...comparison?.as_built,
  }));
  return table(
    ["Figure", ">Designed", `>Run ${first.run.id}`, `>Run ${second.run.id}`, "Unit"],
    Object.entries(own).map(([key, { title, unit, designed, measured }]) => {
      const values = [designed, measured, others[key]?.measured];
      const shown = alike(unit, values);
      return [title, ...values.map(shown.value), shown.unit];
    }),
  );
}
