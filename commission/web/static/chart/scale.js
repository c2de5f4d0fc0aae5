/** Ranges, ticks and look-ups for a chart. */

import { fixed } from "../core/units.js";

/** @typedef {[number, number]} Range */
/** @typedef {{at: number, text: string}} Tick */

const CLOCK_STEPS = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 10_800, 21_600, 43_200];
const DAY = 86_400;

/** 1, 2 or 5 times a power of ten. @param {number} atLeast */
export function roundStep(atLeast) {
  const power = 10 ** Math.floor(Math.log10(atLeast));
  return power * ([1, 2, 5].find((step) => step * power >= atLeast) ?? 10);
}

/** @param {Range} range @param {number} step @param {number} [shift] */
function multiples([low, high], step, shift = 0) {
  const first = Math.ceil((low + shift) / step - 1e-9);
  const count = Math.floor((high + shift) / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, index) => (first + index) * step - shift);
}

/** @param {Range} range @param {number} most @returns {Tick[]} */
export function numberTicks(range, most) {
  const step = roundStep((range[1] - range[0]) / most);
  const decimals = Math.min(Math.max(0, -Math.floor(Math.log10(step))), 12);
  return multiples(range, step).map((at) => ({ at, text: fixed(at, decimals) }));
}

/** For seconds since 1970, in local time. @param {Range} range @param {number} most */
export function clockTicks(range, most) {
  const atLeast = (range[1] - range[0]) / most;
  const step = CLOCK_STEPS.find((s) => s >= atLeast) ?? DAY * Math.ceil(atLeast / DAY);
  const zone = -60 * new Date(range[1] * 1000).getTimezoneOffset();
  /** @type {Intl.DateTimeFormatOptions} */
  const style =
    step >= DAY
      ? { month: "short", day: "numeric" }
      : { hour: "2-digit", minute: "2-digit", second: step < 60 ? "2-digit" : undefined };
  const format = new Intl.DateTimeFormat(undefined, { ...style, hourCycle: "h23" });
  return multiples(range, step, zone).map((at) => ({ at, text: format.format(at * 1000) }));
}

/** The first index whose value is not below `value`. @param {number[]} sorted @param {number} value */
export function indexAt(sorted, value) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Between two samples, and null in a gap or past either end.
 * @param {number[]} xs @param {(number | null)[]} ys @param {number} x */
export function valueAt(xs, ys, x, gap = Infinity) {
  const next = indexAt(xs, x);
  if (xs[next] === x) return ys[next];
  const [before, after] = [ys[next - 1], ys[next]];
  if (before == null || after == null || xs[next] - xs[next - 1] > gap) return null;
  return before + ((after - before) * (x - xs[next - 1])) / (xs[next] - xs[next - 1]);
}

/** Moves and shrinks `range` until it lies inside `bounds`.
 * @param {Range} range @param {Range} bounds @returns {Range} */
export function confine([low, high], [least, most]) {
  const width = Math.min(Math.max(high - low, (most - least) / 100_000), most - least);
  const start = Math.min(Math.max(low, least), most - width);
  return [start, start + width];
}
