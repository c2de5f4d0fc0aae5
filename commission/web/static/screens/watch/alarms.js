/** Alarms, active and past, each with what the drive did around it. */

import { Chart } from "../../chart/chart.js";
import { send, withQuery } from "../../core/api.js";
import { h } from "../../core/dom.js";
import { isCommissioner } from "../../core/session.js";
import { moment, sentence } from "../../core/units.js";
import { Action } from "../../core/work.js";
import { button } from "../../parts/controls.js";
import { Downloads } from "../../parts/downloads.js";
import { badge, card, failure, loaded, note, row } from "../../parts/layout.js";
import { alarmTone } from "../../parts/status.js";
import { panesOf, spanOf } from "../measure/curves.js";

/** @import { Query } from "../../core/work.js" */

const [AT_FIRST, AT_MOST] = [20, 1000];

/** @param {import("../../shell/screen.js").AxisContext} context */
export function alarmsCard({ scope, id, status }) {
  const [action, chart, downloads] = [new Action(), new Chart(scope), new Downloads()];
  let [limit, opened] = [AT_FIRST, ""];
  const place = (/** @type {string} */ alarm) => `/alarms/${encodeURIComponent(alarm)}`;
  /** @type {Query<Api.Alarm[]>} */
  const alarms = scope.query(() => withQuery("/alarms", { axis: id, limit }), {
    changesWith: () => status().alarms.map((alarm) => [alarm.id, alarm.acknowledged, alarm.count]),
  });
  /** @type {Query<Api.Curves>} */
  const recording = scope.query(() => (opened ? `${place(opened)}/recording` : null));

  /** @param {Api.Curves} curves */
  const drawn = (curves) => [
    chart.view(
      {
        label: "Around the alarm",
        panes: panesOf(
          [{ name: "Measured; 0 s is the alarm", style: "measured", curves }],
          ["speed_rpm", "current_a"],
        ),
        xAxis: { unit: "s" },
        bounds: spanOf(curves),
      },
      "short",
    ),
    row(downloads.button("Recording as CSV", `${place(opened)}/recording.csv`)),
    downloads.problem(),
  ];

  /** @param {Api.Alarm} alarm */
  function entry(alarm) {
    const acknowledge = () =>
      action.run(() => send("POST", `${place(alarm.id)}/acknowledge`).then(() => alarms.reload()));
    const toggle = () => {
      opened = opened === alarm.id ? "" : alarm.id;
      chart.reset();
    };
    const when = [
      `Raised ${moment(alarm.raised)}`,
      alarm.count > 1 && `${alarm.count} times`,
      alarm.cleared && `cleared ${moment(alarm.cleared)}`,
      alarm.acknowledged && `acknowledged by ${alarm.acknowledged_by}`,
    ];
    return h(
      "li.stack.alarm",
      { key: alarm.id },
      row(
        alarm.cleared
          ? badge("pass", "Cleared")
          : badge(alarmTone(alarm), sentence(alarm.severity)),
        h("div.words", null, alarm.text, h("small", null, when.filter(Boolean).join(", "))),
        row(
          !alarm.acknowledged &&
            button("Acknowledge", acknowledge, { disabled: !isCommissioner() }),
          button(opened === alarm.id ? "Hide" : "Curves", toggle),
        ),
      ),
      opened === alarm.id && loaded(recording, "the recording", drawn),
    );
  }

  const older = () => {
    limit = Math.min(5 * limit, AT_MOST);
  };
  return () =>
    card(
      "Alarms",
      null,
      failure(action.error, "Not acknowledged"),
      loaded(alarms, "the alarms", (all) => [
        all.length === 0 && note("There has been no alarm."),
        all.length > 0 &&
          h(
            "ul.divided",
            null,
            [...all].sort((a, b) => Number(!b.cleared) - Number(!a.cleared)).map(entry),
          ),
        all.length === limit && limit < AT_MOST && row(button("Show older alarms", older)),
      ]),
    );
}
