import { render } from "./core/dom.js";
import { follow } from "./core/live.js";
import { drawWith, redraw } from "./core/redraw.js";
import { currentRoute } from "./core/route.js";
import { loadSession } from "./core/session.js";
import { signInFromLink } from "./screens/sign-in.js";
import { pageView } from "./shell/page.js";

const page = /** @type {HTMLElement} */ (document.getElementById("page"));

const signedIn = await signInFromLink();
follow(currentRoute().axis);
if (!signedIn) await loadSession();

addEventListener("hashchange", () => signInFromLink().then(redraw));
drawWith((whole) => render(page, pageView(whole)));
render(page, pageView(true));
