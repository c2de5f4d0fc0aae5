/** This tablet's theme and units, and who may use the service. */

import { send } from "../core/api.js";
import { h } from "../core/dom.js";
import { prefer, preferences } from "../core/preferences.js";
import { isCommissioner, loadSession, rename, session, signOut } from "../core/session.js";
import { duration, moment, sentence } from "../core/units.js";
import { Action } from "../core/work.js";
import { button, choice, form, submitButton, textField } from "../parts/controls.js";
import { card, failure, loaded, note, row } from "../parts/layout.js";
import { NAME_FIELD, signInScreen } from "./sign-in.js";

/** @import { Query, Scope } from "../core/work.js" */

const THEMES = ["auto", "light", "dark"].map((theme) => [theme, sentence(theme)]);
const UNITS = Object.entries({ metric: "Metric", us: "US" });

/** @param {Scope} scope */
export function settingsScreen(scope) {
  const [signInCard, ownCard, othersCard] = [signInScreen(), ownSignIn(), otherTablets(scope)];
  loadSession();
  return () =>
    h(
      "div.columns",
      null,
      h("div.stack", null, display(), session.credential && ownCard(session.credential)),
      isCommissioner() ? othersCard() : signInCard(),
    );
}

function display() {
  return card(
    "Display",
    null,
    h(
      "div.head",
      null,
      "Theme",
      choice("Theme", preferences.theme, THEMES, (theme) => prefer({ theme })),
    ),
    h(
      "div.head",
      null,
      "Units",
      choice("Units", preferences.units, UNITS, (units) => prefer({ units })),
    ),
    note("A drive's parameters always keep the units of its keypad."),
  );
}

function ownSignIn() {
  const action = new Action();
  /** @type {string | null} */
  let typed = null;
  const type = (/** @type {string} */ text) => {
    typed = text;
  };
  return (/** @type {Api.Credential} */ { name, role }) =>
    card(
      `Signed in as a ${role}`,
      null,
      form(
        () => action.run(() => rename(typed ?? name)),
        textField("Name", typed ?? name, type, { ...NAME_FIELD, disabled: !isCommissioner() }),
        failure(action.error, "Not done"),
        row(
          submitButton("Change name", !typed?.trim() || typed.trim() === name),
          button("Sign out", () => action.run(signOut)),
        ),
      ),
    );
}

/** @param {Scope} scope */
function otherTablets(scope) {
  const action = new Action();
  /** @type {Query<Api.Credential[]>} */
  const credentials = scope.query(() => (isCommissioner() ? "/credentials" : null), {
    every: () => 5,
  });
  /** @type {Api.Invitation & {role: string, until: number} | null} */
  let invitation = null;

  const invite = (/** @type {string} */ role) => () =>
    action.run(async () => {
      const made = await send("POST", "/sign-in-codes", { role });
      invitation = { ...made, role, until: Date.now() + 1000 * made.seconds_valid };
    });
  const revoke = (/** @type {number} */ id) => () =>
    action.run(() => send("DELETE", `/credentials/${id}`).then(() => credentials.reload()));

  /** @param {Api.Credential} credential */
  const holder = ({ id, name, role, created }) =>
    h(
      "li.row",
      { key: id },
      h("div.words", null, name, h("small", null, `${sentence(role)} since ${moment(created)}`)),
      id === session.credential?.id
        ? note("This tablet")
        : button("Revoke", revoke(id), { label: `Revoke ${name}` }),
    );

  return () => {
    const left = ((invitation?.until ?? 0) - Date.now()) / 1000;
    return card(
      "Other tablets",
      null,
      row(
        button("Invite a viewer", invite("viewer")),
        button("Invite a commissioner", invite("commissioner")),
      ),
      failure(action.error, "Not done"),
      invitation &&
        left > 0 && [
          h("img.invitation", { src: invitation.qr_code, alt: "QR code of the sign-in link" }),
          h("code", null, invitation.link),
          note(`Signs one ${invitation.role} in, within ${duration(left)}.`),
        ],
      loaded(credentials, "who is signed in", (all) => h("ul.divided", null, all.map(holder))),
    );
  };
}
