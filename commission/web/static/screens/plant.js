/** Every axis at a glance, the worst first. */

import { h } from "../core/dom.js";
import { live } from "../core/live.js";
import { redraw } from "../core/redraw.js";
import { linkTo } from "../core/route.js";
import { session } from "../core/session.js";
import { counted, duration, fixed, MISSING, sentence } from "../core/units.js";
import { AS_TYPED, linkButton } from "../parts/controls.js";
import { icon } from "../parts/icons.js";
import { badge, bar, note, notice } from "../parts/layout.js";
import {
  alarmTone,
  concerns,
  concernsAtAGlance,
  readings,
  standing,
  thermalTone,
} from "../parts/status.js";

/** @import { Concern } from "../parts/status.js" */
/** @template [Axis=Api.AxisStatus] @typedef {{axis: Axis, found: Concern[]}} Entry */

const HEADINGS = ["Axis", "Motor speed", "Current", "Verdict", "Thermal margin"];
/** Rows keep their places this long after a touch, so that a tap meets the row it aimed at. */
const STILL_AFTER_TOUCH_MS = 2000;
const CONCERNS_SHOWN = 2;
const byName = new Intl.Collator(undefined, { numeric: true }).compare;

export function plantScreen() {
  let wanted = "";
  let touched = -Infinity;
  /** @type {Map<string, number>} */
  let places = new Map();

  /** @param {Entry[]} entries */
  function ordered(entries) {
    if (performance.now() - touched > STILL_AFTER_TOUCH_MS) {
      entries.sort(worstFirst);
      places = new Map(entries.map(({ axis }, place) => [axis.id, place]));
    }
    const place = (/** @type {Entry} */ { axis }) => places.get(axis.id) ?? entries.length;
    return entries.sort((a, b) => place(a) - place(b));
  }

  /** @param {Api.Glance} axis */
  const isWanted = ({ name }) => name.toLowerCase().includes(wanted.trim().toLowerCase());
  const search = () =>
    h("input.search", {
      ...AS_TYPED,
      type: "search",
      placeholder: "Find an axis",
      "aria-label": "Find an axis",
      value: wanted,
      oninput: (/** @type {{target: HTMLInputElement}} */ { target }) => {
        wanted = target.value;
        redraw();
      },
    });
  const onpointerdown = () => {
    touched = performance.now();
  };

  return () => {
    if (!live.complete) return h("p.loading", null, "Reading the plant…");
    const all = ordered([...live.axes.values()].map((axis) => ({ axis, found: concerns(axis) })));
    const shown = all.filter(({ axis }) => isWanted(axis));
    const headings = HEADINGS.map((heading) => h("span", null, heading));
    return [
      h(
        "div.toolbar",
        null,
        h("h2.words", null, summary(all)),
        (all.length > 1 || live.others.length > 0) && search(),
        linkButton("New axis", "#/new", { icon: "plus", primary: all.length === 0 }),
      ),
      live.alarms.map((alarm) => notice(alarmTone(alarm), alarm.text)),
      shown.length > 0
        ? h(
            "div.plant",
            { onpointerdown },
            h("div.headings", { "aria-hidden": true }, headings),
            h("ul", { "aria-label": "Axes" }, shown.map(axisRow)),
          )
        : notice("info", all.length ? "No axis here has this name." : "Start with New axis."),
      live.others.map((other) => otherService(other, isWanted)),
      note(
        "Commission is no safety function. It never starts, stops or resets a drive.",
        session.demo && " These drives are simulated.",
      ),
    ];
  };
}

/** @param {Entry<Api.Glance>} a @param {Entry<Api.Glance>} b */
function worstFirst(a, b) {
  return gravity(b) - gravity(a) || byName(a.axis.name, b.axis.name);
}

/** @param {Entry<Api.Glance>} entry */
function gravity({ axis, found }) {
  if (found.length === 0) return Number(axis.verdict !== "pass");
  return (found[0].tone === "fail" ? 1000 : 10) + found.length;
}

/** @param {Entry[]} entries */
function summary(entries) {
  const troubled = entries.filter(({ found }) => found.length).length;
  const axes = entries.length === 1 ? "1 axis" : `${entries.length || "No"} axes`;
  return troubled ? `${axes}, ${troubled} ${troubled === 1 ? "needs" : "need"} attention` : axes;
}

/** @param {Entry} entry */
function axisRow({ axis, found }) {
  const screen = axis.link === "none" && !axis.latest_run ? "design" : "measure";
  const alarms = axis.alarms.length;
  const [first] = found;
  const about = [
    axis.kind && sentence(axis.kind),
    axis.profile,
    alarms && counted(alarms, "alarm").replace(" ", "\u00a0"),
  ];
  return h(
    "li",
    { key: axis.id },
    h(
      "a",
      { href: linkTo(axis.id, screen), "data-tone": first?.tone ?? "pass" },
      h(
        "div",
        null,
        h("strong", null, axis.name),
        h("small", null, about.filter(Boolean).join(" · ")),
      ),
      readings(axis),
      h("div", null, standing(axis)),
      thermalMargin(axis.thermal),
      found.slice(0, CONCERNS_SHOWN).map(concernLine),
    ),
  );
}

/** Heard of through the broker, so there is no more to show than this.
 * @param {Api.OtherService} other @param {(axis: Api.Glance) => boolean} isWanted */
function otherService({ service, online, alarms, axes }, isWanted) {
  const shown = axes
    .filter(isWanted)
    .map((axis) => ({ axis, found: concernsAtAGlance(axis) }))
    .sort(worstFirst);
  return [
    h(
      "div.head",
      null,
      h("h2", null, `At ${service}`),
      online ? note("Read-only") : badge("fail", "Offline"),
    ),
    online && alarms.map((alarm) => notice(alarmTone(alarm), alarm.text)),
    axes.length === 0 && note("It has told of no axis."),
    shown.length > 0 &&
      h("div.plant", null, h("ul", { "aria-label": `Axes at ${service}` }, shown.map(otherRow))),
  ];
}

/** @param {Entry<Api.Glance>} entry */
function otherRow({ axis, found }) {
  return h(
    "li",
    { key: axis.id },
    h(
      "div.other",
      { "data-tone": found[0]?.tone ?? "pass" },
      h("strong", null, axis.name),
      h("div", null, standing(axis)),
      thermalMargin(axis.thermal),
      found.map(concernLine),
    ),
  );
}

/** @param {Concern} concern */
function concernLine({ tone, icon: shape, text }) {
  return h("div.concern", { "data-tone": tone }, icon(shape), h("span", null, text));
}

/** @param {Api.AxisStatus["thermal"]} tightest */
function thermalMargin(tightest) {
  if (!tightest) return h("div", null, MISSING);
  const { part, utilisation_pct: used, time_to_limit_s: left } = tightest;
  return h(
    "div",
    null,
    h(
      "span.margin",
      null,
      `${fixed(Math.abs(100 - used), 0)}\u00a0% ${used > 100 ? "over" : "left"}`,
    ),
    bar(used / 100, thermalTone(tightest)),
    h("small", null, sentence(part)),
    left !== null && h("small", null, left > 0 ? `Limit in ${duration(left)}` : "At its limit"),
  );
}
