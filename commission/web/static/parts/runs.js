/** Picks between the live drive and the runs that were kept. The choice is part of the address. */

import { parameter, setParameters } from "../core/route.js";
import { moment, sentence } from "../core/units.js";
import { selectField } from "./controls.js";

/** @import { AxisContext } from "../shell/screen.js" */
/** @import { Query } from "../core/work.js" */

/** @param {Api.Run} run */
export function runName(run) {
  return run.label ? `Run ${run.id}, ${run.label}` : `Run ${run.id}`;
}

export class Runs {
  /** @type {Query<Api.Run[]>} */
  list;
  /** @type {Query<Api.RunDetail>} */
  chosen;
  #context;

  /** @param {AxisContext} context */
  constructor(context) {
    const { scope, path, status } = context;
    this.#context = context;
    this.list = scope.query(() => `${path}/runs`, { changesWith: () => status().latest_run });
    this.chosen = scope.query(
      () => (this.id && `${path}/runs/${encodeURIComponent(this.id)}`) || null,
    );
  }

  /** Empty for live. With no drive, the newest run stands in for it. */
  get id() {
    const { link, latest_run } = this.#context.status();
    return parameter("run") || String((link === "none" && latest_run) || "");
  }

  options() {
    return (this.list.value ?? []).map((run) => [
      String(run.id),
      [runName(run), moment(run.time), run.verdict && sentence(run.verdict)]
        .filter(Boolean)
        .join(" · "),
    ]);
  }

  /** @param {string} label @param {string} liveText */
  picker(label, liveText) {
    const noDrive = this.#context.status().link === "none" && this.id;
    const options = [...(noDrive ? [] : [["", liveText]]), ...this.options()];
    return selectField(label, this.id, options, (run) => setParameters({ run, against: "" }));
  }
}
