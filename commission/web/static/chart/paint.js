/** Draws panes that share one x axis on a canvas. */

import { number, scaleFor } from "../core/units.js";
import { clockTicks, indexAt, numberTicks, valueAt } from "./scale.js";

/** @import { Range, Tick } from "./scale.js" */
/** @typedef {"measured" | "designed" | "other" | "limit" | "peak" | "points" | "marked"} Style */
/** @typedef {{name: string, style: Style, x: number[], y: Api.Maybe[], gap?: number}} Series */
/** @typedef {{title: string, unit: string, series: Series[], limit?: number}} Pane */
/** @typedef {{unit: string, origin?: number, clock?: boolean}} XAxis */
/** @typedef {{panes: Pane[], xAxis: XAxis, range: Range, cursor: number | null}} Picture */
/** @typedef {{width: number, height: number, colour: (name: string) => string}} Surface */

export const MARGIN = { left: 58, right: 14, bottom: 28, title: 34 };
const FONT = "system-ui, sans-serif";

/** Curves differ by stroke as well as by colour.
 * @type {Record<Style, {colour: string, width: number, dash: number[]}>} */
const STROKES = {
  measured: { colour: "accent", width: 2.25, dash: [] },
  designed: { colour: "designed", width: 7, dash: [] },
  other: { colour: "ink", width: 1.75, dash: [7, 4] },
  limit: { colour: "soft", width: 2, dash: [] },
  peak: { colour: "soft", width: 2, dash: [2, 5] },
  points: { colour: "accent", width: 9, dash: [] },
  marked: { colour: "ink", width: 15, dash: [] },
};
const UNJOINED = ["points", "marked"];

/** @param {CanvasRenderingContext2D} pen @param {Surface} surface @param {Picture} picture */
export function paint(pen, surface, picture) {
  const { panes, range, cursor } = picture;
  const [left, right] = [MARGIN.left, surface.width - MARGIN.right];
  const toX = (/** @type {number} */ x) =>
    left + ((x - range[0]) / (range[1] - range[0])) * (right - left);
  const ticks = xTicks(picture, (right - left) / 80);
  const each = (surface.height - MARGIN.bottom) / panes.length;
  pen.clearRect(0, 0, surface.width, surface.height);
  pen.lineJoin = pen.lineCap = "round";
  pen.textBaseline = "middle";

  panes.forEach((pane, index) => {
    const [top, bottom] = [index * each + MARGIN.title, (index + 1) * each];
    const [low, high] = valueRange(pane, range);
    const scale = scaleFor(pane.unit, Math.max(-low, high));
    const shown = /** @type {Range} */ ([scale.value(low), scale.value(high)]);
    const shownToY = (/** @type {number} */ y) =>
      bottom - ((y - shown[0]) / (shown[1] - shown[0])) * (bottom - top);

    for (const tick of ticks) rule(toX(tick.at), top, 1, bottom - top, "grid");
    for (const tick of numberTicks(shown, Math.max(2.5, (bottom - top) / 26))) {
      rule(left, shownToY(tick.at), right - left, 1, tick.at === 0 ? "edge" : "grid");
      write(tick.text, left - 8, shownToY(tick.at), "right");
    }
    write(`${pane.title}, ${scale.unit}`, left, top - 14, "left", true);

    if (pane.limit) {
      const y = shownToY(scale.value(pane.limit));
      rule(left, y, right - left, 1, "ink");
      write("limit", left + 6, y + 11, "left");
    }

    pen.save();
    pen.beginPath();
    pen.rect(left, top - 6, right - left + 6, bottom - top + 12);
    pen.clip();
    for (const series of pane.series) {
      const stroke = STROKES[series.style];
      pen.strokeStyle = surface.colour(stroke.colour);
      pen.lineWidth = stroke.width;
      pen.setLineDash(stroke.dash);
      pen.stroke(pathOf(series, range, toX, (y) => shownToY(scale.value(y))));
    }
    pen.restore();

    if (cursor === null || cursor < range[0] || cursor > range[1]) return;
    rule(toX(cursor), top, 1.5, bottom - top, "ink");
    const readings = pane.series
      .filter((series) => !UNJOINED.includes(series.style))
      .map(({ name, x, y, gap }) => {
        const value = valueAt(x, y, cursor, gap);
        return `${name} ${number(value === null ? null : scale.value(value))}`;
      });
    write(readings.join("   "), right, top - 14, "right", true);
  });

  for (const tick of ticks) {
    const half = pen.measureText(tick.text).width / 2;
    write(tick.text, Math.min(toX(tick.at), surface.width - half), surface.height - 11, "center");
  }

  /** @param {number} x @param {number} y @param {number} w @param {number} h @param {string} colour */
  function rule(x, y, w, h, colour) {
    pen.fillStyle = surface.colour(colour);
    pen.fillRect(Math.round(x), Math.round(y), w, h);
  }

  /** @param {string} text @param {number} x @param {number} y @param {CanvasTextAlign} align */
  function write(text, x, y, align, strong = false) {
    pen.font = strong ? `600 14px ${FONT}` : `13px ${FONT}`;
    pen.fillStyle = surface.colour(strong ? "ink" : "soft");
    pen.textAlign = align;
    pen.fillText(text, x, y);
  }
}

/** @param {Picture} picture @param {number} most @returns {Tick[]} */
function xTicks({ xAxis: { unit, clock, origin = 0 }, range }, most) {
  if (clock) return clockTicks(range, most);
  return numberTicks([range[0] - origin, range[1] - origin], most).map(({ at, text }) => ({
    at: at + origin,
    text: `${text} ${unit}`,
  }));
}

/** The indices in view, and one more on each side. @param {Series} series @param {Range} range */
function inView({ style, x }, range) {
  if (UNJOINED.includes(style)) return [0, x.length];
  return [Math.max(indexAt(x, range[0]) - 1, 0), Math.min(indexAt(x, range[1]) + 1, x.length)];
}

/** Includes zero, so that noise does not look like an event.
 * @param {Pane} pane @param {Range} range @returns {Range} */
function valueRange({ series: all, limit = 0 }, range) {
  let [low, high] = [0, limit];
  for (const series of all) {
    const [first, end] = inView(series, range);
    for (let index = first; index < end; index++) {
      const value = series.y[index] ?? 0;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  const air = (high - low) * 0.06;
  return high - low < 1e-9 ? [0, 1] : [low < 0 ? low - air : 0, high + air];
}

/** Of the samples in one column of pixels, draws the extremes: a peak is never thinned away.
 * @param {Series} series @param {Range} range
 * @param {(x: number) => number} toX @param {(y: number) => number} toY */
function pathOf(series, range, toX, toY) {
  const path = new Path2D();
  const [first, end] = inView(series, range);
  let joined = false;
  for (let index = first; index < end; ) {
    const start = series.y[index];
    if (series.x[index] - series.x[index - 1] > (series.gap ?? Infinity)) joined = false;
    const x = toX(series.x[index++]);
    if (start == null) {
      joined = false;
      continue;
    }
    if (!joined) path.moveTo(x - 0.01, toY(start));
    path.lineTo(x, toY(start));
    joined = !UNJOINED.includes(series.style);
    let [low, high, last] = [start, start, start];
    for (; joined && index < end && toX(series.x[index]) < x + 0.5; index++) {
      const value = series.y[index];
      if (value == null) break;
      [low, high, last] = [Math.min(low, value), Math.max(high, value), value];
    }
    if (low < high) for (const value of [low, high, last]) path.lineTo(x, toY(value));
  }
  return path;
}
