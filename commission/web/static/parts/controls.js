/** Buttons and fields. Each is at least 44 px, and redraws the page after it was used. */

import { h } from "../core/dom.js";
import { redraw } from "../core/redraw.js";
import { icon } from "./icons.js";

/** @import { Child } from "../core/dom.js" */
/** @import { IconName } from "./icons.js" */
/** @typedef {{icon?: IconName, primary?: boolean, disabled?: boolean, label?: string}} Look */
/**
 * @typedef {object} About
 * @property {Child} [hint] Always shown.
 * @property {string} [help] Shown while the field has the focus.
 * @property {string} [fault]
 * @property {string} [id]
 * @property {boolean} [disabled]
 * @property {boolean} [wide]
 */

/** @param {(target: any) => unknown} handler */
function drawing(handler) {
  return (/** @type {Event} */ event) => {
    handler(event.target);
    redraw();
  };
}

/** @param {string} text @param {() => unknown} onTap @param {Look} [look] */
export function button(text, onTap, look = {}) {
  const { primary, disabled, label } = look;
  const onclick = drawing(() => onTap());
  return h(
    "button.button",
    { type: "button", "data-primary": primary, disabled, "aria-label": label, onclick },
    look.icon && icon(look.icon),
    text,
  );
}

/** @param {IconName} name @param {string} label @param {() => unknown} onTap */
export function iconButton(name, label, onTap) {
  const props = { key: label, type: "button", "aria-label": label, onclick: drawing(onTap) };
  return h("button.button.square", props, icon(name));
}

/** @param {string} text @param {string} href @param {Look} [look] */
export function linkButton(text, href, look = {}) {
  return h("a.button", { href, "data-primary": look.primary }, look.icon && icon(look.icon), text);
}

/** @param {string} text @param {(file: File) => unknown} onPick */
export function fileButton(text, onPick, disabled = false) {
  const onchange = drawing((input) => {
    if (input.files[0]) onPick(input.files[0]);
    input.value = "";
  });
  const input = h("input", { type: "file", disabled, onchange });
  return h("label.button.file", { "data-disabled": disabled }, icon("upload"), text, input);
}

/** @param {string} label @param {About} about @param {(props: object) => Child} control */
function field(label, about, control) {
  const { hint, help, fault, disabled, wide, id = label.replace(/\W+/g, "-") } = about;
  const note = fault || hint || help;
  const describedBy = note ? `${id}-note` : null;
  return h(
    "div.field",
    { key: id, "data-wide": wide },
    h("label", { for: id }, label),
    control({ id, disabled, "aria-invalid": Boolean(fault), "aria-describedby": describedBy }),
    note &&
      h(
        "p.note",
        { id: describedBy, "data-fault": Boolean(fault), "data-help": note === help },
        note,
      ),
  );
}

/** Autocorrection would turn units and addresses into words. */
export const AS_TYPED = {
  autocomplete: "off",
  autocapitalize: "off",
  autocorrect: "off",
  spellcheck: "false",
};

/** @param {string} label @param {string} value @param {(value: string) => unknown} onType
 * @param {About & {input?: object}} [about] `input` holds further attributes. */
export function textField(label, value, onType, about = {}) {
  const oninput = drawing((input) => onType(input.value));
  return field(label, about, (props) =>
    h("input", { type: "text", ...AS_TYPED, ...props, ...about.input, value, oninput }),
  );
}

/** @param {string} label @param {string} value @param {string[][]} options Value and text.
 * @param {(value: string) => unknown} onPick @param {About} [about] */
export function selectField(label, value, options, onPick, about = {}) {
  const listed = options.some(([option]) => option === value);
  const oninput = drawing((select) => onPick(select.value));
  return field(label, about, (props) =>
    h(
      "select",
      { ...props, value, oninput },
      (listed ? options : [[value, value], ...options]).map(([option, text]) =>
        h("option", { value: option }, text),
      ),
    ),
  );
}

/** @param {Child} text @param {boolean} checked @param {(checked: boolean) => unknown} onTick
 * @param {{disabled?: boolean, label?: string}} [about] */
export function tick(text, checked, onTick, { disabled, label } = {}) {
  const onclick = drawing((box) => onTick(box.checked));
  const box = h("input", { type: "checkbox", checked, disabled, "aria-label": label, onclick });
  return h("label.tick", null, box, text && h("span", null, text));
}

/** One of a few. @param {string} label @param {string} value @param {string[][]} options
 * @param {(value: string) => unknown} onPick */
export function choice(label, value, options, onPick) {
  return h(
    "div.choice",
    { role: "group", "aria-label": label },
    options.map(([option, text]) => {
      const onclick = drawing(() => onPick(option));
      return h("button", { type: "button", "aria-pressed": option === value, onclick }, text);
    }),
  );
}

/** A form, so that the keyboard's Enter works.
 * @param {() => unknown} onSubmit @param {...Child} children */
export function form(onSubmit, ...children) {
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    onSubmit();
  };
  return h("form.stack", { onsubmit }, children);
}

/** @param {string} text */
export function submitButton(text, disabled = false) {
  return h("button.button", { type: "submit", "data-primary": true, disabled }, text);
}
