/** What every screen that edits the axis file shows: faults, others' changes, and Save. */

import { h } from "../../core/dom.js";
import { redraw } from "../../core/redraw.js";
import { isCommissioner } from "../../core/session.js";
import { capital, counted } from "../../core/units.js";
import { AS_TYPED, button } from "../../parts/controls.js";
import { badge, bullets, failure, notice, row } from "../../parts/layout.js";
import { keyOf } from "./edits.js";

/** @import { Draft } from "./draft.js" */

const MOST_LISTED = 12;

/** Stays at the foot of the screen, so that nothing above it moves while typing.
 * @param {Draft} draft @param {Set<string>} atFields The keys whose faults stand at a field. */
export function saveBar(draft, atFields) {
  const { faults, theirs, saving, changed } = draft;
  const loose = faults.filter(({ path }) => !atFields.has(keyOf(path)));
  if (draft.aside) {
    const back = button("Bring them back", () => draft.bringBack(), { icon: "undo" });
    return h("div.savebar", null, h("div.head", null, badge("info", "Changes discarded"), back));
  }
  if (!changed && faults.length === 0) return null;
  const show = () =>
    document.querySelector(".note[data-fault]")?.scrollIntoView({ block: "center" });
  const faulty = faults.length > 0;
  const blocked = (faulty && draft.settled) || theirs !== null || !isCommissioner();
  return h(
    "div.savebar",
    null,
    theirs ? conflict(draft, theirs) : failure(saving.error, "Not saved"),
    failure(draft.previewError, "The results are not up to date. What you typed is kept."),
    loose.length > 0 &&
      notice(
        "fail",
        "In the file",
        bullets(loose.map(({ path, text }) => (path.length ? `${keyOf(path)}: ${text}` : text))),
      ),
    h(
      "div.head",
      null,
      faulty ? badge("fail", counted(faults.length, "fault")) : badge("info", "Not saved yet"),
      row(
        faults.length > loose.length && button("Show", show),
        changed && button("Discard", () => draft.setAside(), { disabled: saving.busy }),
        changed &&
          button(saving.busy ? "Saving…" : "Save", () => draft.save(), {
            primary: true,
            disabled: blocked,
          }),
      ),
    ),
  );
}

/** @param {Draft} draft @param {NonNullable<Draft["theirs"]>} theirs */
function conflict(draft, theirs) {
  const lines = theirs
    .slice(0, MOST_LISTED)
    .map(({ key, before, after }) => `${key}: ${after ?? "removed"}, was ${before ?? "not given"}`);
  if (theirs.length > MOST_LISTED) lines.push(`and ${theirs.length - MOST_LISTED} more`);
  return notice(
    "warn",
    "Someone else has saved this axis since you opened it",
    lines.length ? bullets(lines) : "They changed comments or layout only.",
    [
      button(draft.rewritten ? "Replace theirs with my text" : "Put my changes on top", () =>
        draft.keepMine(),
      ),
      button("Take theirs", () => draft.setAside()),
    ],
  );
}

/** For comments, and for whatever has no field. @param {Draft} draft */
export function textEditor(draft) {
  const { text } = draft;
  return h("textarea", {
    ...AS_TYPED,
    "aria-label": "The axis file as text",
    rows: Math.min(Math.max((text ?? "").split("\n").length + 2, 12), 200),
    readonly: text === null || !isCommissioner(),
    value: text ?? undefined,
    oninput: (/** @type {{target: HTMLTextAreaElement}} */ { target }) => {
      draft.rewrite(target.value);
      redraw();
    },
  });
}

/** The faults of one key and of all that lies under it.
 * @param {Draft} draft @param {string} key @param {Set<string>} atFields Gains their keys. */
export function faultsAt(draft, key, atFields) {
  const found = draft.faults.filter(({ path }) =>
    path.some((_, index) => keyOf(path.slice(0, index + 1)) === key),
  );
  for (const { path } of found) atFields.add(keyOf(path));
  return found.map(({ text }) => capital(text)).join(" ");
}
