/** Buttons that fetch a file, and say so when it cannot be had. */

import { download, withQuery } from "../core/api.js";
import { Action } from "../core/work.js";
import { button } from "./controls.js";
import { failure } from "./layout.js";

export class Downloads {
  #action = new Action();
  #fetching = "";

  /** @param {string} text @param {string} path @param {import("./controls.js").Look} [look] */
  button(text, path, look = {}) {
    const { busy } = this.#action;
    const start = () => {
      this.#fetching = path;
      this.#action.run(() => download(path));
    };
    const shown = busy && this.#fetching === path ? "Preparing…" : text;
    return button(shown, start, { icon: "download", disabled: busy, ...look });
  }

  /** @param {string} title @param {string} stem @param {Record<string, unknown>} [parameters] */
  table(title, stem, parameters = {}) {
    return ["CSV", "xlsx"].map((format) =>
      this.button(format, withQuery(`${stem}.${format.toLowerCase()}`, parameters), {
        label: `${title} as ${format}`,
      }),
    );
  }

  problem() {
    return failure(this.#action.error, "The file cannot be made");
  }
}
