/** Signing in, by the link that was opened or by a typed code. */

import { signIn } from "../core/session.js";
import { recall } from "../core/storage.js";
import { Action } from "../core/work.js";
import { form, submitButton, textField } from "../parts/controls.js";
import { card, failure, note, row } from "../parts/layout.js";

export const linkSignIn = new Action();
export const NAME_FIELD = {
  hint: "Stands in the audit trail and on the report.",
  input: { maxlength: 80, autocomplete: "name", autocapitalize: "words" },
};

/** Whether the address held a code that worked. */
export async function signInFromLink() {
  linkSignIn.error = null;
  const code = /^#code=(.+)/.exec(location.hash)?.[1];
  if (!code) return false;
  history.replaceState(null, "", "#/");
  await linkSignIn.run(() => signIn(code));
  return linkSignIn.error === null;
}

export function signInScreen() {
  const action = new Action();
  const typed = { code: "", name: recall("name", "") };
  const submit = () =>
    action.run(async () => {
      await signIn(typed.code, typed.name);
      [typed.code, linkSignIn.error, location.hash] = ["", null, "#/"];
    });

  return () =>
    card(
      "Sign in",
      null,
      note(
        "Scan the QR code or open the link that the service printed, or type a code here. ",
        "A commissioner who is signed in can make one under Settings.",
      ),
      form(
        submit,
        textField("Code", typed.code, (code) => Object.assign(typed, { code })),
        textField("Your name", typed.name, (name) => Object.assign(typed, { name }), NAME_FIELD),
        failure(action.error, "Not signed in"),
        row(submitButton("Sign in", action.busy || !typed.code.trim())),
      ),
    );
}
