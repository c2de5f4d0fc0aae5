/** Cards, tables, notices and verdicts. A verdict is always a shape and a word. */

import { h } from "../core/dom.js";
import { isCommissioner, session } from "../core/session.js";
import { capital, sentence } from "../core/units.js";
import { linkButton } from "./controls.js";
import { icon } from "./icons.js";
import { worded } from "./wording.js";

/** @import { Failure } from "../core/api.js" */
/** @import { Child } from "../core/dom.js" */
/** @import { Query } from "../core/work.js" */
/** @import { IconName } from "./icons.js" */
/** @typedef {Api.Verdict | "info" | "wait"} Tone */

/** @param {string} title @param {Child} tools @param {...Child} children */
export function card(title, tools, ...children) {
  const head = h("div.head", null, h("h2", null, title), tools && h("div.row", null, tools));
  return h("section.card", { key: title }, head, children);
}

/** @param {...Child} children */
export function row(...children) {
  return h("div.row", null, children);
}

/** @param {...Child} children */
export function note(...children) {
  return h("p.note", null, children);
}

/** @param {Child} summary @param {...Child} children */
export function folded(summary, ...children) {
  const head = h("summary", null, summary, icon("next"));
  return h("details", null, head, h("div.stack", null, children));
}

/** @param {Child[]} items */
export function bullets(items) {
  return h(
    "ul.bullets",
    null,
    items.map((item) => h("li", null, item)),
  );
}

/** @param {Tone} tone @param {string} text @param {IconName} [shape] */
export function badge(tone, text, shape = tone) {
  return h("span.badge", { "data-tone": tone }, icon(shape), text);
}

/** @param {Api.Verdict} given */
export function verdict(given) {
  return badge(given, sentence(given));
}

/** @param {Tone} tone @param {Child} title @param {Child} [text] @param {Child} [tools] */
export function notice(tone, title, text, tools) {
  return h(
    "div.notice",
    { "data-tone": tone, role: tone === "fail" ? "alert" : "status" },
    icon(tone),
    h("div.words", null, h("strong", null, title), text && h("div", null, text)),
    tools && row(tools),
  );
}

/** @param {Failure | null} error @param {string} title */
export function failure(error, title) {
  if (!error) return null;
  const causes = [...error.problems, ...error.refusals.map((refusal) => capital(refusal.text))];
  const text = causes.length > 1 ? bullets(causes.map(worded)) : worded(causes[0] ?? error.message);
  return notice("fail", title, text, error.status === 401 && linkButton("Sign in", "#/settings"));
}

/** @template T
 * @param {Query<T>} query @param {string} what @param {(value: T) => Child} view */
export function loaded(query, what, view) {
  if (query.value !== undefined) return view(query.value);
  return failure(query.error, `Cannot show ${what}`) ?? h("p.loading", null, `Reading ${what}…`);
}

/** Says why the buttons are off, for whoever may only look. @param {string} verb */
export function needsCommissioner(verb) {
  if (isCommissioner()) return null;
  const title = session.credential ? "You are signed in as a viewer" : "You are not signed in";
  const signIn = linkButton("Sign in", "#/settings");
  return notice("info", title, `Only a commissioner can ${verb}.`, signIn);
}

/** A heading that starts with ">" is over numbers. The first cell of a row names it.
 * @param {string[]} headings @param {Child[][]} rows */
export function table(headings, rows) {
  const numeric = headings.map((heading) => heading.startsWith(">"));
  const head = headings.map((heading, column) =>
    h("th", { scope: "col", "data-number": numeric[column] }, heading.replace(">", "")),
  );
  const body = rows.map((cells) =>
    h(
      "tr",
      null,
      cells.map((cell, column) =>
        column
          ? h("td", { "data-number": numeric[column] }, cell)
          : h("th", { scope: "row" }, cell),
      ),
    ),
  );
  return h("table", null, h("thead", null, h("tr", null, head)), h("tbody", null, body));
}

/** @param {[string, Child][]} pairs */
export function facts(pairs) {
  return h(
    "dl.facts",
    null,
    pairs.map(([term, value]) => h("div", null, h("dt", null, term), h("dd", null, value))),
  );
}

/** How much of a limit is used. The limit is a mark at four fifths, so an excess shows.
 * @param {number | null} share @param {Tone} tone */
export function bar(share, tone) {
  const width = `${Math.min(Math.max(share ?? 0, 0), 1.25) * 80}%`;
  return h("span.bar", { "data-tone": tone }, h("span", { style: { width } }));
}

/** @param {Api.Identity} drive */
export function driveName(drive) {
  return drive.nameplate ? `${drive.nameplate}, at ${drive.address}` : drive.address;
}
