/** Who is using the page. The credential itself is a cookie that scripts cannot read. */

import { asFailure, get, send } from "./api.js";
import { redraw } from "./redraw.js";
import { keep, recall } from "./storage.js";

export const session = {
  /** @type {Api.Credential | null} */
  credential: null,
  read_only: false,
  demo: false,
  /** The service shows nothing without a sign-in. */
  shutOut: false,
};

export function isCommissioner() {
  return session.credential?.role === "commissioner";
}

export async function loadSession() {
  try {
    Object.assign(session, await get("/session"), { shutOut: false });
  } catch (error) {
    if (asFailure(error).status === 401)
      Object.assign(session, { credential: null, shutOut: true });
  }
  redraw();
}

/** @param {string} code Or the whole link. @param {string} [name] */
export async function signIn(code, name = recall("name", "")) {
  await send("POST", "/sign-in", { code: code.replace(/^.*#code=/, "").trim(), name });
  keep("name", name);
  await loadSession();
}

/** @param {string} name */
export async function rename(name) {
  Object.assign(session, await send("PUT", "/session", { name }));
  keep("name", name);
}

export async function signOut() {
  await send("POST", "/sign-out");
  keep("name", null);
  await loadSession();
}
