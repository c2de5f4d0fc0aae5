/** The live stream. Silence counts as a lost link, because Wi-Fi drops without saying so. */

import { API, asFailure, axisPath, get, withQuery } from "./api.js";
import { redraw, redrawFrame } from "./redraw.js";
import { loadSession } from "./session.js";

const STALE_AFTER_MS = 1500;
const RETRY_AFTER_MS = 1000;
/** A slow link must be given the time to connect. */
const REOPEN_AFTER_MS = 4000;

export const live = {
  /** The axes as last heard of. @type {Map<string, Api.AxisStatus>} */
  axes: new Map(),
  /** The service's own, such as a full disk. @type {Api.Alarm[]} */
  alarms: [],
  /** @type {Api.OtherService[]} */
  others: [],
  /** Whether `axes` has ever held the whole plant. */
  complete: false,
  stale: false,
  /** Goes up each time the link comes back. */
  returns: 0,
  /** @type {Set<(event: Api.LiveEvent) => void>} */
  listeners: new Set(),
  /** The id of an axis that the service was asked for, and does not have. */
  missing: "",
};

/** @type {EventSource | null} */
let source = null;
/** An axis's id, "" for the plant, or null for nothing. @type {string | null} */
let followed = null;
let staleTimer = 0;
let reopenTimer = 0;

/** @param {string | null} axis */
export function follow(axis) {
  if (axis === followed) return;
  followed = axis;
  if (!live.stale) expectEvent();
  open();
}

function open() {
  source?.close();
  clearTimeout(reopenTimer);
  // A browser has six connections to a host, so hidden tabs give theirs up.
  if (followed === null || document.hidden) return;
  const opened = new EventSource(API + withQuery("/live", { axis: followed }));
  source = opened;
  opened.onmessage = (message) => receive(JSON.parse(message.data));
  opened.onerror = () => {
    if (opened.readyState === EventSource.CLOSED) findOutWhyRefused();
    opened.close();
    reopenIn(RETRY_AFTER_MS);
  };
  reopenIn(REOPEN_AFTER_MS);
}

/** A stream does not tell its status: the sign-in may have ended, or the axis be gone. */
async function findOutWhyRefused() {
  const id = followed;
  await loadSession();
  if (!id || (await get(axisPath(id)).catch(asFailure)).status !== 404) return;
  live.axes.delete(id);
  [live.missing, live.stale] = [id, false];
  clearTimeout(staleTimer);
  redraw();
}

/** @param {number} milliseconds */
function reopenIn(milliseconds) {
  clearTimeout(reopenTimer);
  reopenTimer = setTimeout(open, milliseconds);
}

function expectEvent() {
  clearTimeout(staleTimer);
  staleTimer = setTimeout(() => {
    live.stale = true;
    redraw();
  }, STALE_AFTER_MS);
}

/** @param {Api.LiveEvent} event */
function receive(event) {
  const onlySamples =
    followed && !live.stale && stateOf(live.axes.get(followed)) === stateOf(event.axes[0]);
  if (live.stale) {
    live.returns += 1;
    loadSession();
  }
  [live.stale, live.missing] = [false, ""];
  if (followed === "") {
    live.axes.clear();
    [live.complete, live.alarms, live.others] = [true, event.alarms ?? [], event.others ?? []];
  }
  for (const axis of event.axes) live.axes.set(axis.id, axis);
  for (const listener of live.listeners) listener(event);
  expectEvent();
  reopenIn(REOPEN_AFTER_MS);
  if (onlySamples) redrawFrame();
  else redraw();
}

/** @param {Api.AxisStatus | undefined} axis */
function stateOf(axis) {
  return JSON.stringify({ ...axis, sample: null, thermal: null });
}

document.addEventListener("visibilitychange", open);
addEventListener("online", open);
