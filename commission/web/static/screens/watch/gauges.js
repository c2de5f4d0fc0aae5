/** How hot each part runs, where it settles, and how long it has left. */

import { h } from "../../core/dom.js";
import { duration, fixed, number, quantity, sentence } from "../../core/units.js";
import { badge, bullets, card, facts, folded } from "../../parts/layout.js";
import { thermalTone } from "../../parts/status.js";

/** The dial runs past the limit, so that an excess shows. */
const FULL_SCALE_PCT = 125;
const [CENTRE_X, CENTRE_Y, RADIUS] = [100, 96, 76];

/** @param {Api.Thermal} thermal */
export function gaugesCard(thermal) {
  const { parts, duty_known, notes, assumptions } = thermal;
  return card(
    "Thermal margins",
    null,
    h(
      "div.gauges",
      null,
      parts.map((part) => gauge(part, duty_known)),
    ),
    facts(dutyFacts(thermal)),
    notes.length > 0 && h("div.note", null, bullets(notes)),
    assumptions.length > 0 && folded("What is assumed", bullets(assumptions)),
  );
}

/** @param {Api.Thermal} thermal */
function dutyFacts({ cycles_per_hour: cycles, spare_cycles_per_hour: spare, limited_by, gearbox }) {
  /** @type {[string, import("../../core/dom.js").Child][]} */
  const pairs = [];
  /** @param {string} value @param {string} remark */
  const remarked = (value, remark) => [value, h("small", null, remark)];
  if (cycles !== null) pairs.push(["Cycles an hour", number(cycles)]);
  if (spare !== null) {
    const limit = limited_by ? `limited by the ${limited_by}` : "";
    pairs.push([
      spare < 0 ? "Too many, an hour" : "Room for more",
      remarked(fixed(Math.abs(spare), 0), limit),
    ]);
  }
  if (gearbox) {
    /** @param {number | null} measured @param {number | null} designed @param {string} unit */
    const beside = (measured, designed, unit) =>
      remarked(quantity(measured, unit), `designed ${quantity(designed, unit)}`);
    pairs.push([
      "Gearbox mean speed",
      beside(gearbox.mean_speed_rpm, gearbox.designed_mean_speed_rpm, "rpm"),
    ]);
    pairs.push(["Gearbox torque", beside(gearbox.torque_nm, gearbox.designed_torque_nm, "Nm")]);
  }
  return pairs;
}

/** @param {Api.ThermalPart} part @param {boolean} dutyKnown */
function gauge(part, dutyKnown) {
  const { utilisation_pct: used, settles_pct: settles, time_to_limit_s: left } = part;
  const tone = thermalTone(part);
  let forecast = dutyKnown ? badge(tone, "No limit in sight") : badge("wait", "Learning the duty");
  if (left !== null)
    forecast = badge(tone, left > 0 ? `Limit in ${duration(left)}` : "At its limit");
  const details = [
    settles !== null && `settles at ${fixed(settles, 0)}\u00a0%`,
    part.designed_pct !== null && `designed ${fixed(part.designed_pct, 0)}\u00a0%`,
    part.drive_pct !== null && `the drive says ${fixed(part.drive_pct, 0)}\u00a0%`,
    part.temperature_c !== null && quantity(part.temperature_c, "°C"),
    part.estimated && "partly assumed",
  ];
  const [limitX, limitY] = pointAt(100, RADIUS + 22);
  return h(
    "div.gauge",
    { key: part.part, "data-tone": tone },
    h("h3", null, sentence(part.part)),
    h(
      "svg",
      { viewBox: "0 0 200 112", role: "img", "aria-label": `${fixed(used, 0)} % of its limit` },
      h("path.track", { d: arc(FULL_SCALE_PCT) }),
      h("path.used", { d: arc(used) }),
      h("path.mark", { d: `M${pointAt(100, RADIUS - 12)}L${pointAt(100, RADIUS + 12)}` }),
      h("text.limit", { x: limitX, y: limitY }, "limit"),
      h("text.value", { x: CENTRE_X, y: CENTRE_Y }, `${fixed(used, 0)} %`),
    ),
    forecast,
    h(
      "div",
      null,
      details.map((detail) => detail && h("small", null, sentence(detail))),
    ),
  );
}

/** @param {number} percent @param {number} radius */
function pointAt(percent, radius) {
  const angle = (Math.PI * Math.min(Math.max(percent, 0), FULL_SCALE_PCT)) / FULL_SCALE_PCT;
  return [CENTRE_X - radius * Math.cos(angle), CENTRE_Y - radius * Math.sin(angle)];
}

/** @param {number} percent */
function arc(percent) {
  return `M${pointAt(0, RADIUS)}A${RADIUS} ${RADIUS} 0 0 1 ${pointAt(percent, RADIUS)}`;
}
