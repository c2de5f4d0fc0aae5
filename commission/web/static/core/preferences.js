/** Theme and units, which belong to the tablet and not to the service. */

import { redraw } from "./redraw.js";
import { keep, recall } from "./storage.js";

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

export const preferences = { theme: "auto", units: "metric", ...recall("preferences", {}) };

/** @param {Partial<typeof preferences>} changes */
export function prefer(changes) {
  keep("preferences", Object.assign(preferences, changes));
  applyTheme();
}

function applyTheme() {
  const auto = prefersDark.matches ? "dark" : "light";
  document.documentElement.dataset.theme = preferences.theme === "auto" ? auto : preferences.theme;
  redraw();
}

prefersDark.addEventListener("change", applyTheme);
applyTheme();
