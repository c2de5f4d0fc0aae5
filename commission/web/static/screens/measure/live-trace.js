/** The last minutes of a drive: fetched now and then, and carried on by the stream in between. */

import { indexAt } from "../../chart/scale.js";
import { redraw } from "../../core/redraw.js";

/** @import { Query } from "../../core/work.js" */
/** @import { AxisContext } from "../../shell/screen.js" */

const REFETCH_SECONDS = 2;

/** @type {Api.Curves} */
const EMPTY = { time_s: [], speed_rpm: [], current_a: [], torque_nm: null };

export class LiveTrace {
  now = 0;
  /** @type {Query<Api.Trace>} */
  fetched;
  #streamed = EMPTY;
  #joined = { of: /** @type {unknown[]} */ ([]), curves: EMPTY };

  /** @param {AxisContext} context @param {() => number | null} seconds Null while not shown. */
  constructor({ scope, path }, seconds) {
    this.fetched = scope.query(() => (seconds() ? `${path}/trace?seconds=${seconds()}` : null), {
      every: () => REFETCH_SECONDS,
    });
    scope.onLive(({ now_s: now, samples }) => {
      // The clock of a service that was started again may be behind.
      if (now < this.now) this.#streamed = EMPTY;
      this.now = now;
      if (seconds()) redraw();
      if (!samples?.time_s.length) return;
      this.#streamed = joined(after(this.#streamed, now - (seconds() ?? 0)), samples);
    });
  }

  get measured() {
    const earlier = this.fetched.value?.measured ?? EMPTY;
    const [lastEarlier, lastStreamed] = this.#joined.of;
    if (earlier !== lastEarlier || this.#streamed !== lastStreamed) {
      const end = earlier.time_s.at(-1) ?? -Infinity;
      const curves = joined(earlier, after(this.#streamed, end));
      this.#joined = { of: [earlier, this.#streamed], curves };
    }
    return this.#joined.curves;
  }

  get designed() {
    return this.fetched.value?.designed ?? EMPTY;
  }
}

/** @param {Api.Curves} curves @param {number} time @returns {Api.Curves} */
function after({ time_s, speed_rpm, current_a, torque_nm }, time) {
  const first = indexAt(time_s, time + 1e-6);
  return {
    time_s: time_s.slice(first),
    speed_rpm: speed_rpm.slice(first),
    current_a: current_a.slice(first),
    torque_nm: torque_nm?.slice(first) ?? null,
  };
}

/** @param {Api.Curves} a @param {Api.Curves} b @returns {Api.Curves} */
function joined(a, b) {
  const torque = (/** @type {Api.Curves} */ c) => c.torque_nm ?? c.time_s.map(() => null);
  return {
    time_s: a.time_s.concat(b.time_s),
    speed_rpm: a.speed_rpm.concat(b.speed_rpm),
    current_a: a.current_a.concat(b.current_a),
    torque_nm: (a.torque_nm ?? b.torque_nm) && torque(a).concat(torque(b)),
  };
}
