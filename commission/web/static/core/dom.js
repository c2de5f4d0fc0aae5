/**
 * Views describe elements with `h`, and `render` changes only what differs, so that focus, caret
 * and a resting finger survive. Strings always become text: nothing here parses markup.
 */

/** @typedef {Record<string, any>} Props */
/** @typedef {{tag: string, props: Props, children: Item[]}} Description */
/** @typedef {Description | Element | string} Item */
/** @typedef {Item | number | false | null | undefined | Children} Child */
/** @typedef {Child[]} Children */

const SVG = "http://www.w3.org/2000/svg";
/** The user changes these, so they are held against the element and not the last description. */
const CONTROLLED = ["value", "checked"];

/** @type {WeakMap<Node, Description>} */
const described = new WeakMap();

/**
 * @param {string} tag With classes, as in `div.card.wide`.
 * @param {Props | null} [props] Attributes; `key` for list items; `on…` handlers; `style` as object.
 * @param {...Child} children
 * @returns {Description}
 */
export function h(tag, props, ...children) {
  return { tag, props: props ?? {}, children: flatten(children, []) };
}

/** @param {Element} parent @param {...Child} children */
export function render(parent, ...children) {
  patchChildren(parent, flatten(children, []));
}

/** @param {Children} children @param {Item[]} items */
function flatten(children, items) {
  for (const child of children) {
    if (Array.isArray(child)) flatten(child, items);
    // An empty text keeps the place of what is left out, so its neighbours keep their elements.
    else items.push(typeof child === "number" ? String(child) : child || "");
  }
  return items;
}

/** @param {Item} item */
function identity(item) {
  if (typeof item === "string") return "#text";
  return item instanceof Element ? item : `${item.tag} ${item.props.key ?? ""}`;
}

/** @param {Element} parent @param {Item[]} items */
function patchChildren(parent, items) {
  /** @type {Map<unknown, ChildNode[]>} */
  const spare = new Map();
  for (let node = parent.lastChild; node; node = node.previousSibling) {
    const key = identity(described.get(node) ?? (node instanceof Element ? node : ""));
    const alike = spare.get(key);
    if (alike) alike.push(node);
    else spare.set(key, [node]);
  }
  const nodes = items.map((item) => patch(parent, item, spare.get(identity(item))?.pop()));
  for (const unused of spare.values()) for (const node of unused) node.remove();
  place(parent, nodes);
}

/** Moving an element takes its focus, so the others move around the one that has it.
 * @param {Element} parent @param {ChildNode[]} nodes */
function place(parent, nodes) {
  let next = parent.firstChild;
  for (const node of nodes) {
    const stays = node === next || (node.parentNode && node.contains(document.activeElement));
    if (stays && node.parentNode === parent) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/** @param {Element} parent @param {Item} item @param {ChildNode | undefined} node */
function patch(parent, item, node) {
  if (item instanceof Element) return item;
  if (typeof item === "string") {
    if (node && node.nodeValue !== item) node.nodeValue = item;
    return node ?? document.createTextNode(item);
  }
  const element = /** @type {HTMLElement} */ (node ?? create(parent, item.tag));
  if (described.get(element) === item) return element;
  const before = described.get(element)?.props ?? {};
  described.set(element, item);
  for (const name in before) if (!(name in item.props)) setProp(element, name, undefined);
  for (const name in item.props) {
    if (item.props[name] !== before[name]) setProp(element, name, item.props[name]);
  }
  patchChildren(element, item.children);
  for (const name of CONTROLLED) {
    const value = item.props[name];
    if (value !== undefined && Reflect.get(element, name) !== value) {
      Reflect.set(element, name, value);
    }
  }
  return element;
}

/** @param {Element} parent @param {string} tag */
function create(parent, tag) {
  const [name, ...classes] = tag.split(".");
  const drawn = name === "svg" || parent.namespaceURI === SVG;
  const element = drawn ? document.createElementNS(SVG, name) : document.createElement(name);
  if (classes.length) element.classList.add(...classes);
  return element;
}

/** @param {HTMLElement} element @param {string} name @param {any} value */
function setProp(element, name, value) {
  if (name === "key" || CONTROLLED.includes(name)) return;
  if (name.startsWith("on")) Reflect.set(element, name, value ?? null);
  else if (name === "style") {
    for (const property in value) element.style.setProperty(property, value[property]);
  } else if (value == null || (value === false && !name.startsWith("aria-"))) {
    element.removeAttribute(name);
  } else element.setAttribute(name, value);
}
