/** A chart that is panned and zoomed by touch, or by buttons for hands in gloves. */

import { h } from "../core/dom.js";
import { preferences } from "../core/preferences.js";
import { redraw } from "../core/redraw.js";
import { iconButton } from "../parts/controls.js";
import { listenForGestures } from "./gestures.js";
import { MARGIN, paint } from "./paint.js";
import { confine } from "./scale.js";

/** @import { Scope } from "../core/work.js" */
/** @import { Pane, XAxis } from "./paint.js" */
/** @import { Range } from "./scale.js" */
/**
 * @typedef {object} Plot
 * @property {string} label What it shows, for those who cannot see it.
 * @property {Pane[]} panes
 * @property {XAxis} xAxis
 * @property {Range} bounds All that can be panned to.
 * @property {Range} [home] What is shown until it is panned or zoomed; else `bounds`.
 * @property {boolean} [live]
 * @property {import("../core/dom.js").Child} [tools] Further buttons for its caption.
 */

export class Chart {
  #canvas = document.createElement("canvas");
  #size = { width: 0, height: 0 };
  /** @type {Plot | null} */
  #plot = null;
  /** @type {Range | null} */
  #chosen = null;
  /** Whether the chosen range moves along with the newest sample. */
  #following = false;
  /** @type {number | null} */
  #cursor = null;
  /** What the canvas was last painted from. @type {unknown[]} */
  #painted = [];

  /** @param {Scope} scope */
  constructor(scope) {
    this.#canvas.setAttribute("role", "img");
    const observer = new ResizeObserver(([{ contentRect }]) => {
      this.#size = { width: contentRect.width, height: contentRect.height };
      this.#paint();
    });
    observer.observe(this.#canvas);
    scope.onClose(() => observer.disconnect());
    listenForGestures(this.#canvas, {
      move: (from, to, zoom) => this.#move(this.#share(from), this.#share(to), zoom),
      tap: (x) => {
        const [low, high] = this.#range();
        this.#cursor = low + this.#share(x) * (high - low);
        redraw();
      },
    });
  }

  reset() {
    this.#chosen = this.#cursor = null;
    redraw();
  }

  /** @param {Plot} plot @param {"tall" | "short"} [height] */
  view(plot, height = "tall") {
    this.#plot = plot;
    this.#paint();
    const legend = new Map(plot.panes.flatMap((p) => p.series.map((s) => [s.name, s.style])));
    const zoom = (/** @type {number} */ factor) => () => this.#zoom(factor);
    return h(
      "figure.chart",
      { "data-height": height },
      h(
        "figcaption",
        null,
        h(
          "ul.legend",
          null,
          [...legend].map(([name, style]) => h("li", { "data-style": style }, name)),
        ),
        (this.#chosen !== null || this.#cursor !== null) &&
          iconButton(plot.live ? "now" : "fit", plot.live ? "Back to now" : "Show all", () =>
            this.reset(),
          ),
        plot.tools,
        iconButton("minus", "Zoom out", zoom(0.5)),
        iconButton("plus", "Zoom in", zoom(2)),
      ),
      h("div.plot", null, this.#canvas),
    );
  }

  /** @returns {Range} */
  #range() {
    if (!this.#plot) return [0, 1];
    const { bounds, home = bounds } = this.#plot;
    if (!this.#chosen) return home[1] > home[0] ? home : [home[0], home[0] + 1];
    const ahead = this.#following ? bounds[1] - this.#chosen[1] : 0;
    return confine([this.#chosen[0] + ahead, this.#chosen[1] + ahead], bounds);
  }

  /** From 0 at the left of the plot to 1 at its right. @param {number} x */
  #share(x) {
    return (x - MARGIN.left) / (this.#size.width - MARGIN.left - MARGIN.right);
  }

  /** About the cursor if it is in view, else about now or the middle. @param {number} factor */
  #zoom(factor) {
    const [low, high] = this.#range();
    const cursor = ((this.#cursor ?? Number.NaN) - low) / (high - low);
    const atNow = this.#plot?.live && (this.#following || !this.#chosen);
    const about = cursor >= 0 && cursor <= 1 ? cursor : atNow ? 1 : 0.5;
    this.#move(about, about, factor);
  }

  /** @param {number} from @param {number} to @param {number} zoom */
  #move(from, to, zoom) {
    if (!this.#plot) return;
    const { bounds, live = false } = this.#plot;
    if (bounds[1] <= bounds[0]) return;
    const [low, high] = this.#range();
    const width = (high - low) / zoom;
    const start = low + from * (high - low) - to * width;
    this.#chosen = confine([start, start + width], bounds);
    this.#following = live && this.#chosen[1] >= bounds[1] - 1e-6;
    redraw();
  }

  #paint() {
    const [canvas, plot, { width, height }] = [this.#canvas, this.#plot, this.#size];
    const pen = canvas.getContext("2d");
    if (!plot || !pen || !width) return;
    const [range, cursor, theme] = [this.#range(), this.#cursor, document.documentElement.dataset];
    const data = plot.panes.flatMap((pane) => pane.series.map((series) => series.y));
    const basis = [...range, cursor, width, height, theme.theme, preferences.units, ...data];
    if (basis.length === this.#painted.length && basis.every((v, i) => v === this.#painted[i])) {
      return;
    }
    this.#painted = basis;
    const [across, down] = [width, height].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down) {
      [canvas.width, canvas.height] = [across, down];
    }
    const [from, to] = range.map((x) => (x - (plot.xAxis.origin ?? 0)).toFixed(1));
    const span = plot.xAxis.clock ? "" : `, from ${from} to ${to} ${plot.xAxis.unit}`;
    canvas.setAttribute("aria-label", plot.label + span);
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    paint(pen, { width, height, colour }, { ...plot, range, cursor });
  }
}

/** @type {Map<string, string>} */
const colours = new Map();

/** Asking for a style makes the browser work them all out, so each is asked for once.
 * @param {string} name */
function colour(name) {
  const root = document.documentElement;
  const key = `${root.dataset.theme} ${name}`;
  const found = colours.get(key) ?? getComputedStyle(root).getPropertyValue(`--${name}`);
  colours.set(key, found);
  return found;
}
