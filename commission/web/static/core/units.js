/** Numbers for people, in metric or US units. The service always speaks metric. */

import { preferences } from "./preferences.js";

export const MISSING = "–";

const [POUND, FOOT] = [0.45359237, 0.3048];
const POUND_FORCE = POUND * 9.80665;
const HORSEPOWER = 550 * POUND_FORCE * FOOT;

/** The US unit, its size in the metric one, and its reading at metric zero.
 * @type {Record<string, [string, number, number?]>} */
const US = {
  Nm: ["lbf·ft", POUND_FORCE * FOOT],
  N: ["lbf", POUND_FORCE],
  kN: ["lbf", POUND_FORCE / 1000],
  W: ["hp", HORSEPOWER],
  kW: ["hp", HORSEPOWER / 1000],
  kg: ["lb", POUND],
  t: ["lb", POUND / 1000],
  "kg m²": ["lb·ft²", POUND * FOOT ** 2],
  m: ["ft", FOOT],
  mm: ["in", 25.4],
  "m/s": ["ft/min", FOOT / 60],
  "m/min": ["ft/min", FOOT],
  "m/s²": ["ft/s²", FOOT],
  "N/t": ["lbf/ton", 9806.65 / 2000],
  "°C": ["°F", 5 / 9, 32],
  K: ["°F", 5 / 9],
};
/** @type {Record<string, string>} */
const THOUSANDS = { W: "kW", J: "kJ", N: "kN" };

/** @typedef {{unit: string, value: (metric: number) => number, span: (metric: number) => number}} Scale */

/** How to show values of about this size. `span` is for a difference, which has no zero point.
 * @param {string} unit @param {number | null} [size] @returns {Scale} */
export function scaleFor(unit, size = 0) {
  const large = Math.abs(size ?? 0) >= 1000 && THOUSANDS[unit];
  const us = preferences.units === "us" && US[unit];
  const [shown, factor, zero = 0] = us || (large ? [large, 1000] : [unit, 1]);
  return { unit: shown, value: (v) => v / factor + zero, span: (v) => v / factor };
}

/** @param {number | null | undefined} value @param {number} decimals */
export function fixed(value, decimals) {
  if (value == null || !Number.isFinite(value)) return MISSING;
  const digits = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(digits) ? `−${digits}` : digits;
}

/** Three significant digits, and every digit before the point.
 * @param {number | null | undefined} value */
export function number(value) {
  return fixed(value, decimalsFor(value ?? 0));
}

/** @param {number} value */
export function decimalsFor(value) {
  const magnitude = Math.floor(Math.log10(Math.abs(Number(value.toPrecision(3)))));
  return Math.abs(value) < 1e-9 ? 0 : Math.min(Math.max(2 - magnitude, 0), 8);
}

/** @param {number | null | undefined} value @param {string} unit */
export function quantity(value, unit) {
  if (value == null) return MISSING;
  const scale = scaleFor(unit, value);
  const digits = !unit && Number.isInteger(value) ? fixed(value, 0) : number(scale.value(value));
  return `${digits}\u00a0${scale.unit}`.trim();
}

/** A drive's parameter, with every digit and never converted, to hold against the keypad.
 * @param {number | null | undefined} value */
export function exact(value) {
  return value == null ? MISSING : String(Number(value.toPrecision(10))).replace(/^-/, "−");
}

/** Rounded down, since it is often the time that is left. @param {number} seconds */
export function duration(seconds) {
  const minutes = Math.floor(seconds / 60);
  if (seconds < 120) return `${Math.floor(seconds)}\u00a0s`;
  if (minutes < 120) return `${minutes}\u00a0min`;
  const hours = Math.floor(minutes / 60);
  return hours < 48 ? `${hours}\u00a0h ${minutes % 60}\u00a0min` : `${Math.floor(hours / 24)} days`;
}

/** @param {string | number} time ISO 8601, or seconds since 1970. */
export function moment(time) {
  const date = new Date(typeof time === "number" ? time * 1000 : time);
  return date.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });
}

/** @param {string} text Such as `wheel_diameter`. */
export function sentence(text) {
  return capital(text.replaceAll("_", " "));
}

/** A parameter or key at the start, such as p1120, stays as it is spelt. @param {string} text */
export function capital(text) {
  return /^[a-z]+([\d_]|\.\w)/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
