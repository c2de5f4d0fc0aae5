/** One finger pans, two zoom, a tap points. Up and down is left to the page, to scroll. */

const TAP_SLACK_PX = 8;
const LEAST_PINCH_PX = 24;

/**
 * @param {HTMLElement} element
 * @param {{move: (from: number, to: number, zoom: number) => void, tap: (x: number) => void}} on
 *   `move` takes what was under `from` to `to`; both are pixels from the element's left.
 */
export function listenForGestures(element, on) {
  /** @type {Map<number, number>} */
  const fingers = new Map();
  let dragged = false;
  /** @param {MouseEvent} event */
  const xOf = (event) => event.clientX - element.getBoundingClientRect().left;

  function grip() {
    const [first, second = first] = fingers.values();
    const spread = Math.max(Math.abs(second - first), LEAST_PINCH_PX);
    return { centre: (first + second) / 2, spread };
  }

  element.addEventListener("pointerdown", (event) => {
    element.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, xOf(event));
    dragged = fingers.size > 1;
  });
  element.addEventListener("pointermove", (event) => {
    const last = fingers.get(event.pointerId);
    if (last === undefined || (!dragged && Math.abs(xOf(event) - last) < TAP_SLACK_PX)) return;
    dragged = true;
    const before = grip();
    fingers.set(event.pointerId, xOf(event));
    const after = grip();
    on.move(before.centre, after.centre, after.spread / before.spread);
  });
  element.addEventListener("pointerup", (event) => {
    if (fingers.delete(event.pointerId) && !dragged) on.tap(xOf(event));
  });
  element.addEventListener("pointercancel", (event) => fingers.delete(event.pointerId));
  element.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      on.move(xOf(event), xOf(event), Math.exp(-event.deltaY / 200));
    },
    { passive: false },
  );
}
