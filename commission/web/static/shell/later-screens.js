/** Every screen but the first. They are fetched together, once the plant is showing. */

import { compareScreen } from "../screens/compare.js";
import { connectScreen } from "../screens/connect.js";
import { designScreen } from "../screens/design/design.js";
import { newAxisScreen } from "../screens/design/new-axis.js";
import { measureScreen } from "../screens/measure/measure.js";
import { reportScreen } from "../screens/report.js";
import { settingsScreen } from "../screens/settings.js";
import { watchScreen } from "../screens/watch/watch.js";
import { writeScreen } from "../screens/write/write.js";

/** @import { AxisContext, TitledScreen, View } from "./screen.js" */

/** @type {Map<string, TitledScreen>} */
export const SCREENS = new Map([
  ["new", ["New axis", newAxisScreen]],
  ["settings", ["Settings", settingsScreen]],
]);

/** @type {Map<string, (context: AxisContext) => View>} */
export const AXIS_SCREENS = new Map([
  ["design", designScreen],
  ["connect", connectScreen],
  ["measure", measureScreen],
  ["compare", compareScreen],
  ["write", writeScreen],
  ["watch", watchScreen],
  ["report", reportScreen],
]);
