/** Who wrote what, when, and how it ended. */

import { h } from "../../core/dom.js";
import { exact, moment, sentence } from "../../core/units.js";
import { Downloads } from "../../parts/downloads.js";
import { badge, card, driveName, folded, loaded, note, table } from "../../parts/layout.js";

const SHOWN = 50;

/** @param {import("../../shell/screen.js").AxisContext} context */
export function auditCard({ scope, path, status }) {
  const downloads = new Downloads();
  /** @type {import("../../core/work.js").Query<Api.Write[]>} */
  const writes = scope.query(() => `${path}/writes?limit=${SHOWN}`, {
    changesWith: () => [status().writing, status().unsaved],
  });
  return () =>
    card(
      "Audit trail",
      downloads.table("Audit trail", `${path}/tables/audit`),
      downloads.problem(),
      loaded(writes, "the audit trail", (all) => [
        all.length ? h("ul.divided", null, all.map(entry)) : note("Nothing has been written."),
        all.length === SHOWN && note(`These are the newest ${SHOWN}.`),
      ]),
    );
}

/** @param {Api.Write} write */
function entry(write) {
  const { id, kind, who, started, drive, message, steps } = write;
  const title = h(
    "span.words",
    null,
    `${sentence(kind)} by ${who}`,
    h("small", null, moment(started)),
  );
  const rows = steps.map((s) => [s.parameter, exact(s.old), exact(s.new), exact(s.holds), s.unit]);
  return h(
    "li",
    { key: id },
    folded(
      [title, outcomeOf(write)],
      h("p", null, message),
      note(driveName(drive)),
      rows.length > 0 && table(["Parameter", ">Old", ">New", ">Read back", "Unit"], rows),
    ),
  );
}

/** @param {Api.Write} write */
function outcomeOf({ outcome, saved, resolved_by }) {
  if (outcome === "done") return badge("pass", saved ? "Done, saved" : "Done");
  if (outcome !== "unfinished") return badge("warn", sentence(outcome));
  return resolved_by ? badge("info", "Cut off, resolved") : badge("fail", "Unfinished");
}
