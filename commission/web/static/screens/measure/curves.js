/** From the service's curves to a chart's panes. */

/** @import { Pane, Style } from "../../chart/paint.js" */
/** @import { Range } from "../../chart/scale.js" */
/** @typedef {{name: string, style: Style, curves?: Api.Curves | null, unbroken?: boolean}} Layer */

/** @type {Record<"speed_rpm" | "current_a" | "torque_nm", [string, string]>} */
const SIGNALS = {
  speed_rpm: ["Motor speed", "rpm"],
  current_a: ["Current", "A"],
  torque_nm: ["Torque", "Nm"],
};

const [GAP_IN_STEPS, LEAST_GAP_S, STEPS_LOOKED_AT] = [8, 0.5, 50];

/** @typedef {keyof typeof SIGNALS} Signal */

/** @param {Layer[]} layers The lowest first. @param {Signal[]} signals @returns {Pane[]} */
export function panesOf(layers, signals) {
  return signals.map((signal) => ({
    title: SIGNALS[signal][0],
    unit: SIGNALS[signal][1],
    series: layers.flatMap(({ name, style, curves, unbroken }) => {
      const y = curves?.[signal];
      return y
        ? [{ name, style, x: curves.time_s, y, gap: unbroken ? Infinity : gapIn(curves.time_s) }]
        : [];
    }),
  }));
}

/** How far apart two samples must be for the line between them to be left out.
 * @param {number[]} times */
function gapIn(times) {
  const stride = Math.ceil(times.length / STEPS_LOOKED_AT);
  const steps = [];
  for (let index = 1; index < times.length; index += stride)
    steps.push(times[index] - times[index - 1]);
  return Math.max(
    GAP_IN_STEPS * (steps.sort((a, b) => a - b)[steps.length >> 1] ?? 0),
    LEAST_GAP_S,
  );
}

/** @param {...(Api.Curves | null | undefined)} all @returns {Range} */
export function spanOf(...all) {
  const ends = all.flatMap((curves) =>
    curves?.time_s.length ? [curves.time_s[0], ...curves.time_s.slice(-1)] : [],
  );
  return ends.length ? [Math.min(...ends), Math.max(...ends)] : [0, 1];
}

/** `curves`, moved in time so that its first start falls on that of `reference`.
 * @param {Api.Curves} curves @param {Api.Curves} reference */
export function alignedWith(curves, reference) {
  const direction = Math.sign(reference.speed_rpm[firstStart(reference, 0)] ?? 0);
  const [own, theirs] = [curves, reference].map((c) => c.time_s[firstStart(c, direction)] ?? 0);
  return { ...curves, time_s: curves.time_s.map((time) => time - own + theirs) };
}

/** The index at which it first leaves rest. @param {Api.Curves} curves
 * @param {number} direction 1, −1, or 0 for either. */
function firstStart({ speed_rpm: speeds }, direction) {
  const moving =
    0.02 * speeds.reduce((/** @type {number} */ top, v) => Math.max(top, Math.abs(v ?? 0)), 0);
  const index = speeds.findIndex((speed, at) => {
    const before = speeds[at - 1];
    if (speed === null || before == null || Math.abs(before) > moving) return false;
    return (direction ? speed * direction : Math.abs(speed)) > moving;
  });
  return Math.max(index, 0);
}
