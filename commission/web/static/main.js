import { render } from "./core/dom.js";
import { drawWith, redraw } from "./core/redraw.js";
import { loadSession } from "./core/session.js";
import { signInFromLink } from "./screens/sign-in.js";
import { pageView } from "./shell/page.js";

const page = /** @type {HTMLElement} */ (document.getElementById("page"));

await signInFromLink();
await loadSession();

addEventListener("hashchange", () => signInFromLink().then(redraw));
drawWith((whole) => render(page, pageView(whole)));
render(page, pageView(true));
