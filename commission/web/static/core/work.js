/** What a screen reads and does, with the state that it shows meanwhile. */

import { asFailure, get } from "./api.js";
import { live } from "./live.js";
import { redraw } from "./redraw.js";

/** @import { Failure } from "./api.js" */

const RETRY_SECONDS = 3;

/** A GET that keeps itself up to date, and tries again by itself. @template T */
export class Query {
  /** Undefined until the first answer for this path. @type {T | undefined} */
  value;
  /** @type {Failure | null} */
  error = null;
  busy = false;
  #path;
  #every;
  #changesWith;
  /** @type {{path: string | null, version: string}} */
  #asked = { path: null, version: "" };
  #due = Infinity;

  /**
   * @param {() => string | null} path Null while there is nothing to ask.
   * @param {{every?: () => number, changesWith?: () => unknown}} [options] `every` is in seconds.
   */
  constructor(path, { every = () => Infinity, changesWith = () => null } = {}) {
    this.#path = path;
    this.#every = every;
    this.#changesWith = changesWith;
  }

  /** Asks if the path or what it depends on has changed, or if it is time. */
  refresh() {
    const version = JSON.stringify([live.returns, this.#changesWith()]);
    const changed = this.#path() !== this.#asked.path || version !== this.#asked.version;
    if (changed || (!this.busy && !live.stale && performance.now() >= this.#due)) this.reload();
  }

  async reload() {
    const path = this.#path();
    if (path !== this.#asked.path) [this.value, this.error] = [undefined, null];
    const asked = { path, version: JSON.stringify([live.returns, this.#changesWith()]) };
    this.#asked = asked;
    this.#due = Infinity;
    this.busy = path !== null;
    if (path === null) return;
    redraw();
    const [value, error] = await get(path).then(
      (answer) => [answer, null],
      // What was known stays while the link is down, but not once the service has refused it.
      (failure) => [asFailure(failure).status ? undefined : this.value, failure],
    );
    if (asked !== this.#asked) return;
    [this.value, this.error, this.busy] = [value, error, false];
    this.#due = performance.now() + 1000 * (error ? RETRY_SECONDS : this.#every());
    redraw();
  }
}

/** Something that a person asks for. A second tap while it runs does nothing. */
export class Action {
  busy = false;
  /** @type {Failure | null} */
  error = null;

  /** @param {() => Promise<unknown>} job */
  async run(job) {
    if (this.busy) return;
    [this.busy, this.error] = [true, null];
    redraw();
    try {
      await job();
    } catch (error) {
      this.error = asFailure(error);
    } finally {
      this.busy = false;
      redraw();
    }
  }
}

/** Owns what must end when its screen is left. */
export class Scope {
  /** @type {Query<any>[]} */
  #queries = [];
  /** @type {(() => void)[]} */
  #endings = [];

  /** @template T @param {ConstructorParameters<typeof Query>} how @returns {Query<T>} */
  query(...how) {
    const query = new Query(...how);
    this.#queries.push(query);
    return query;
  }

  /** @param {(event: Api.LiveEvent) => void} listener */
  onLive(listener) {
    live.listeners.add(listener);
    this.onClose(() => live.listeners.delete(listener));
  }

  /** @param {() => void} ending */
  onClose(ending) {
    this.#endings.push(ending);
  }

  refresh() {
    for (const query of this.#queries) query.refresh();
  }

  close() {
    for (const ending of this.#endings) ending();
  }
}
