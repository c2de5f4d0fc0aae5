/** Checks as margin bars, the worst first. Each opens to show its working. */

import { h } from "../core/dom.js";
import { fixed, number, quantity, scaleFor } from "../core/units.js";
import { bar, facts, folded, note, verdict } from "./layout.js";

const WORST_FIRST = ["fail", "warn", "unknown", "pass"];

/** @param {Api.Check[]} checks */
export function checkList(checks) {
  const rank = (/** @type {Api.Check} */ check) => WORST_FIRST.indexOf(check.verdict);
  return h(
    "ul.divided.checks",
    null,
    [...checks]
      .sort((a, b) => rank(a) - rank(b))
      .map((check) =>
        h(
          "li",
          { key: check.id },
          folded(headline(check), working(check)),
          check.advice && note(check.advice),
        ),
      ),
  );
}

/** @param {Api.Check} check */
function headline({ title, demand, limit, unit, margin, verdict: given }) {
  const scale = scaleFor(unit, limit ?? demand);
  const [used, allowed] = [demand, limit].map((v) => number(v === null ? v : scale.value(v)));
  const share = `${fixed(Math.abs(margin ?? 0) * 100, 0)} % ${(margin ?? 0) < 0 ? "over" : "left"}`;
  const amounts = [`${used} of ${allowed} ${scale.unit}`.trim(), margin !== null && share];
  return h(
    "span.check",
    null,
    h("span", null, title),
    verdict(given),
    bar(margin === null ? null : 1 - margin, given),
    h(
      "small",
      null,
      amounts.map((amount) => h("span", null, amount)),
    ),
  );
}

/** @param {Api.Check} check */
function working({ id, working: { formula, inputs, origin, assumption } }) {
  return [
    formula && h("code", null, formula),
    inputs.length > 0 &&
      facts(inputs.map(({ name, value, unit }) => [name, quantity(value, unit)])),
    assumption && note(`Assumed: ${assumption}`),
    note(origin ? `Source: ${origin}. ` : "", `Check ${id}.`),
  ];
}
