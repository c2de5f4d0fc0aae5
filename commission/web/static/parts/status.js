/** An axis's state, told the same way in the plant list and over its own screens. */

import { h } from "../core/dom.js";
import { fixed } from "../core/units.js";
import { badge, verdict } from "./layout.js";

/** @import { IconName } from "./icons.js" */
/** @typedef {{tone: "fail" | "warn", screen: string, icon: IconName, text: string}} Concern */

const THIN_FROM_PCT = 90;
/** Alarms for what an axis's status tells at once, and which another screen deals with. */
const TOLD_OTHERWISE = ["deviation", "drift", "link_lost", "axis_file"];
/** @type {Concern} */
const DESIGN_FAILS = {
  tone: "fail",
  screen: "design",
  icon: "fail",
  text: "The design fails a check.",
};

/** @param {Api.Glance} axis */
export function isCutOff(axis) {
  return axis.link === "lost" || axis.link === "stale";
}

/** @param {Api.AxisStatus} axis */
export function readings({ sample }) {
  const amperes = sample.current_a;
  return [
    reading("speed", fixed(sample.speed_rpm, 0), "rpm"),
    reading("current", fixed(amperes, Math.abs(amperes ?? 0) < 100 ? 1 : 0), "A"),
  ];
}

/** @param {string} signal @param {string} digits @param {string} unit */
function reading(signal, digits, unit) {
  const parts = [h("b", null, digits), " ", h("span", null, unit)];
  return h("div.reading", { "data-signal": signal }, parts);
}

/** @param {Api.Glance} axis */
export function standing(axis) {
  if (axis.design_verdict === null) return badge("fail", "Bad file");
  if (isCutOff(axis)) return badge("fail", "No link", "unlinked");
  if (axis.link === "none") return badge("info", "No drive", "unlinked");
  if (axis.verdict) return verdict(axis.verdict);
  return badge("wait", axis.link === "good" ? "Measuring" : "Connecting");
}

/** What needs attention, the gravest first, each with the screen that deals with it.
 * @param {Api.AxisStatus} axis */
export function concerns(axis) {
  /** @type {Concern[]} */
  const found = [];
  /** @param {Concern["tone"]} tone @param {string} screen @param {string} text @param {IconName} [icon] */
  const add = (tone, screen, text, icon = tone) => found.push({ tone, screen, text, icon });

  if (axis.unfinished_write && !axis.writing) add("fail", "write", "A write was cut off.");
  if (axis.design_verdict === null) add("fail", "design", axis.problem);
  if (isCutOff(axis)) add("fail", "connect", axis.problem || "The drive has stopped answering.");
  for (const alarm of axis.alarms.filter(({ kind }) => !TOLD_OTHERWISE.includes(kind))) {
    add(alarmTone(alarm), "watch", alarm.text, "alarm");
  }
  if (axis.design_verdict === "fail") found.push(DESIGN_FAILS);
  if (axis.verdict === "fail" || axis.verdict === "warn") {
    add(axis.verdict, "compare", axis.finding || "It does not run as designed.");
  }
  if (axis.drift) add("warn", "write", axis.drift);
  // No count: the list also holds settings that were only read, and never seen to be saved.
  if (axis.unsaved.length) add("warn", "write", "Its settings are not saved in the drive.");
  return found.sort(failuresFirst);
}

/** Of another service's axis, whose alarms are all that it tells. @param {Api.Glance} axis */
export function concernsAtAGlance(axis) {
  /** @type {Concern[]} */
  const found = axis.alarms.map((alarm) => ({
    tone: alarmTone(alarm),
    screen: "watch",
    icon: "alarm",
    text: alarm.text,
  }));
  if (axis.design_verdict === "fail") found.push(DESIGN_FAILS);
  if (isCutOff(axis)) {
    found.unshift({
      tone: "fail",
      screen: "connect",
      icon: "fail",
      text: "Its present state is not known.",
    });
  }
  return found.sort(failuresFirst);
}

/** @param {Concern} a @param {Concern} b */
function failuresFirst(a, b) {
  return Number(b.tone === "fail") - Number(a.tone === "fail");
}

/** @param {{severity: string}} alarm */
export function alarmTone({ severity }) {
  return severity === "warning" ? "warn" : "fail";
}

/** @param {{utilisation_pct: number, time_to_limit_s: number | null}} part */
export function thermalTone({ utilisation_pct: used, time_to_limit_s: left }) {
  if (used >= 100 || left === 0) return "fail";
  return left !== null || used >= THIN_FROM_PCT ? "warn" : "pass";
}
