/** An axis's past, from minutes to months, and its wear. */

import { Chart } from "../../chart/chart.js";
import { withQuery } from "../../core/api.js";
import { h } from "../../core/dom.js";
import { choice } from "../../parts/controls.js";
import { Downloads } from "../../parts/downloads.js";
import { card, loaded, note, notice } from "../../parts/layout.js";

/** @import { Pane, Series, Style } from "../../chart/paint.js" */
/** @import { Query } from "../../core/work.js" */
/** @import { AxisContext } from "../../shell/screen.js" */

const SPANS = Object.entries({
  600: "10 min",
  3600: "1 h",
  28800: "8 h",
  86400: "1 day",
  604800: "1 week",
  2592000: "30 days",
});
const [POINTS, LEAST_SHOWN_S] = [900, 120];

/** @param {AxisContext} context */
export function historyCard({ scope, path }) {
  const [chart, downloads] = [new Chart(scope), new Downloads()];
  let seconds = SPANS[0][0];
  /** @type {Query<Api.History>} */
  const history = scope.query(() => withQuery(`${path}/history`, { seconds, points: POINTS }), {
    every: () => Math.max(5, Number(seconds) / POINTS),
  });
  const pick = (/** @type {string} */ span) => {
    seconds = span;
    chart.reset();
  };

  /** @param {Api.History} found */
  function drawn({ time, signals }) {
    /** @param {string} name @param {Style} style @param {string} signal @param {"max" | "rms"} figure
     * @returns {Series[]} */
    const series = (name, style, signal, figure) =>
      [signals[signal] ?? []].flat().map((found) => ({ name, style, x: time, y: found[figure] }));
    /** @type {Pane[]} */
    const panes = [
      {
        title: "Thermal utilisation",
        unit: "%",
        limit: 100,
        series: [
          ...series("Motor", "measured", "motor_pct", "max"),
          ...series("Converter", "other", "converter_pct", "max"),
          ...series("Resistor", "peak", "resistor_pct", "max"),
        ],
      },
      {
        title: "Current",
        unit: "A",
        series: [
          ...series("Peak current", "designed", "current_a", "max"),
          ...series("Rms current", "limit", "current_a", "rms"),
        ],
      },
    ];
    if (panes.every((pane) => pane.series.length === 0))
      return note("Nothing was measured in this time.");
    const first = Math.max(signals.current_a?.max.findIndex((value) => value !== null) ?? 0, 0);
    const end = time[time.length - 1];
    return chart.view({
      label: "History",
      panes,
      xAxis: { unit: "s", clock: true },
      bounds: [time[0], end],
      home: [Math.min(time[first], end - LEAST_SHOWN_S), end],
    });
  }

  return () =>
    card(
      "History",
      downloads.button("CSV", withQuery(`${path}/history.csv`, { seconds }), {
        label: "History as CSV",
      }),
      choice("Time shown", seconds, SPANS, pick),
      downloads.problem(),
      loaded(history, "the history", drawn),
    );
}

/** @param {AxisContext} context */
export function wearCard({ scope, path }) {
  const chart = new Chart(scope);
  /** @type {Query<Record<"friction" | "inertia", Api.Trend>>} */
  const wear = scope.query(() => `${path}/wear`, { every: () => 60 });

  /** @param {Record<"friction" | "inertia", Api.Trend>} trends */
  function drawn({ friction, inertia }) {
    const named = Object.entries({ Friction: friction, Inertia: inertia });
    const times = [...friction.time, ...inertia.time];
    /** @type {[number, number]} */
    const bounds = [Math.min(...times), Math.max(...times)];
    /** @type {Pane[]} */
    const panes = named.map(([title, { unit, designed, time, values }]) => ({
      title,
      unit,
      series: [
        { name: "Designed", style: "designed", x: bounds, y: [designed, designed] },
        { name: "Fitted", style: "measured", x: time, y: values },
      ],
    }));
    return [
      // Until there is a trend, both say the same.
      [...new Map(named.map(([, { text, warns }]) => [text, warns]))].map(([text, warns]) =>
        warns ? notice("warn", text) : h("p", null, text),
      ),
      bounds[1] > bounds[0] &&
        chart.view({ label: "Wear", panes, xAxis: { unit: "s", clock: true }, bounds }, "short"),
    ];
  }

  return () => card("Wear", null, loaded(wear, "the wear", drawn));
}
