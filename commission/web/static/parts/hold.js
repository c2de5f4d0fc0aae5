/** A button that must be held. A brush, a scroll or a finger that slides off gives no yes. */

import { h } from "../core/dom.js";
import { redraw } from "../core/redraw.js";
import { icon } from "./icons.js";

/** @import { Scope } from "../core/work.js" */

const HOLD_MS = 1200;

export class HoldButton {
  #timer = 0;
  /** What the finger came down on. @type {string | null} */
  #subject = null;
  #tooShort = false;

  /** @param {Scope} scope */
  constructor(scope) {
    scope.onClose(() => this.#release());
  }

  /**
   * @param {string} text
   * @param {string | null} subject What the yes is for; null disables. A change ends the hold.
   * @param {() => void} onHeld
   */
  view(text, subject, onHeld) {
    if (this.#subject !== subject) this.#release();
    const press = (/** @type {Event} */ event) => {
      const button = /** @type {Element} */ (event.currentTarget);
      if (subject === null || this.#subject !== null) return;
      [this.#subject, this.#tooShort] = [subject, false];
      this.#timer = setTimeout(() => {
        this.#release();
        // A button that has left the screen would not have heard the finger lift.
        if (button.isConnected) onHeld();
      }, HOLD_MS);
      redraw();
    };
    const letGo = () => {
      this.#tooShort ||= this.#subject !== null;
      this.#release();
    };
    return h(
      "button.button.hold",
      {
        type: "button",
        "data-primary": true,
        "data-held": this.#subject !== null,
        disabled: subject === null,
        style: { "--hold": `${HOLD_MS}ms` },
        onpointerdown: (/** @type {PointerEvent} */ event) => {
          // A finger is captured by what it touches, and would never be seen to leave.
          /** @type {Element} */ (event.target).releasePointerCapture(event.pointerId);
          if (event.isPrimary && event.button === 0) press(event);
        },
        onkeydown: (/** @type {KeyboardEvent} */ event) => {
          if (!event.repeat && [" ", "Enter"].includes(event.key)) press(event);
        },
        onpointerup: letGo,
        onpointerleave: letGo,
        onpointercancel: letGo,
        onkeyup: letGo,
        onblur: letGo,
        oncontextmenu: (/** @type {Event} */ event) => event.preventDefault(),
      },
      icon("lock"),
      h("span", null, text, this.#tooShort && h("small", null, "Keep holding until it is full")),
    );
  }

  #release() {
    if (this.#subject === null) return;
    clearTimeout(this.#timer);
    this.#subject = null;
    redraw();
  }
}
