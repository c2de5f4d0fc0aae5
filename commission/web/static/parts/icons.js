/** Line icons on a grid of 24. Each stands beside its word, or on a button that is named. */

import { h } from "../core/dom.js";

const RING = "M12 3a9 9 0 1 0 0 18a9 9 0 0 0 0-18";

const PATHS = {
  pass: `${RING}M8 12.3l2.8 2.8l5.2-5.6`,
  warn: "M12 3.5L2.5 20h19zM12 10v4.5M12 17.2v.1",
  fail: "M8.3 3h7.4L21 8.3v7.4L15.7 21H8.3L3 15.7V8.3zM9 9l6 6M15 9l-6 6",
  unknown: `${RING}M9.5 9.5a2.5 2.5 0 1 1 3.6 2.2c-.8.5-1.1 1-1.1 1.8M12 16.7v.1`,
  info: `${RING}M12 11v5.5M12 7.7v.1`,
  wait: `${RING}M12 7v5l3 2`,
  brand: "M2 18h3l4-12h6l4 12h3",
  back: "M15 5l-7 7l7 7",
  next: "M9 5l7 7l-7 7",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  fit: "M4 6v12M20 6v12M7.5 12h9M10 9.5L7.5 12l2.5 2.5M14 9.5l2.5 2.5l-2.5 2.5",
  now: "M6 6l8 6l-8 6zM18 6v12",
  settings: "M4 7h9M17 7h3M4 17h3M11 17h9M15 4.5v5M9 14.5v5",
  design: "M4 20l1-4.5L16.5 4L20 7.5L8.5 19zM14 6.5l3.5 3.5",
  connect: "M9 3v5M15 3v5M6 8h12v3a6 6 0 0 1-12 0zM12 17v4",
  measure: "M2 13h4l3-8l5 14l3-6h5",
  compare: "M4 20h16M6.5 20V9h4v11M13.5 20V4h4v16",
  write: "M12 3v10M8 9.5l4 4l4-4M7 13H4v7h16v-7h-3M7.5 16.8v.1",
  watch: "M4.5 19a9 9 0 1 1 15 0M12 14l4-5",
  report: "M6 3h8l4 4v14H6zM14 3v4h4M9 12h6M9 16h6",
  download: "M12 4v11M7.5 11l4.5 4.5l4.5-4.5M5 20h14",
  upload: "M12 16V5M7.5 9L12 4.5L16.5 9M5 20h14",
  record: `${RING}M12 9a3 3 0 1 0 0 6a3 3 0 0 0 0-6`,
  remove: "M5 7h14M10 7V4h4v3M7 7l1 13h8l1-13",
  undo: "M8 5L4 9l4 4M4 9h10a5.5 5.5 0 0 1 0 11h-4",
  lock: "M5.5 11h13v9.5h-13zM8.5 11V7.5a3.5 3.5 0 0 1 7 0V11",
  alarm: "M5 17h14l-1.5-2.5V10a5.5 5.5 0 0 0-11 0v4.5zM10 20.5h4",
  unlinked: "M3 12h5M16 12h5M8 8v8M16 8v8M14 4l-4 16",
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {IconName} name */
export function icon(name) {
  return h(
    "svg.icon",
    { viewBox: "0 0 24 24", "aria-hidden": true },
    h("path", { d: PATHS[name] }),
  );
}
