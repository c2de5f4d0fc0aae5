/**
 * One yes, sent once. It is noted in the browser first, so that after a reload or a dropped link
 * the page asks the service what became of it, and never sends it again.
 */

import { asFailure, send } from "../../core/api.js";
import { redraw } from "../../core/redraw.js";
import { keep, recall } from "../../core/storage.js";

/** @import { Failure } from "../../core/api.js" */
/** @import { Query } from "../../core/work.js" */
/** @import { AxisContext } from "../../shell/screen.js" */

const [BUSY_EVERY_S, UNHEARD_EVERY_S] = [0.2, 1];

export class Order {
  /** @type {{attempt: string, plan: Api.Plan} | null} */
  noted;
  /** Why the service turned it down. @type {Failure | null} */
  refusal = null;
  /** @type {Query<Api.WriteStatus | null>} */
  latest;
  #inFlight = false;
  #context;

  /** @param {AxisContext} context */
  constructor(context) {
    const { scope, id, path, status } = context;
    this.#context = context;
    this.noted = recall(`order ${id}`, null);
    this.latest = scope.query(() => `${path}/writes/latest`, {
      changesWith: () => [status().writing, this.#inFlight],
      every: () => {
        if (this.state === "running" || status().writing) return BUSY_EVERY_S;
        return this.state === "unheard" ? UNHEARD_EVERY_S : Infinity;
      },
    });
    scope.onClose(() => this.state === "running" || this.dismiss());
  }

  /** What the service knows of this order. */
  get own() {
    const latest = this.latest.value;
    return latest && latest.attempt === this.noted?.attempt ? latest : null;
  }

  /** `unheard`: the service answers, and knows nothing of it. */
  get state() {
    if (!this.noted) return "none";
    if (this.own) return this.own.running ? "running" : "ended";
    if (this.refusal) return "ended";
    const answered = this.latest.value !== undefined && !this.latest.error;
    return this.#inFlight || !answered ? "running" : "unheard";
  }

  /** @param {Api.Plan} plan @param {Api.Wish} wish */
  async give(plan, wish) {
    if (this.noted) return;
    const { id, path } = this.#context;
    const attempt = crypto.getRandomValues(new Uint32Array(4)).join("-");
    [this.noted, this.refusal, this.#inFlight] = [{ attempt, plan }, null, true];
    keep(`order ${id}`, this.noted);
    redraw();
    try {
      await send("POST", `${path}/writes`, {
        ...wish,
        plan_id: plan.id,
        locked_out: true,
        attempt,
      });
    } catch (error) {
      const failure = asFailure(error);
      // Only the service's own no says that nothing was written.
      if (failure.status >= 400 && failure.status < 500) this.refusal = failure;
    }
    // What was heard before the order ended says nothing of how it ended.
    if (!this.own) this.latest.value = undefined;
    this.#inFlight = false;
    // An order can fail before any redraw has seen it in flight, and then nothing else would ask.
    await this.latest.reload();
  }

  dismiss() {
    this.noted = this.refusal = null;
    keep(`order ${this.#context.id}`, null);
  }
}
