/** Whatever changes state calls `redraw`. The page is then drawn once, at the next frame. */

/** @type {(whole: boolean) => void} */
let draw = () => {};
let asked = false;
let whole = false;

/** @param {typeof draw} drawPage */
export function drawWith(drawPage) {
  draw = drawPage;
}

export function redraw() {
  whole = true;
  redrawFrame();
}

/** For a new sample, which most screens show only in the bar on top. */
export function redrawFrame() {
  if (asked) return;
  asked = true;
  requestAnimationFrame(() => {
    const wanted = whole;
    asked = whole = false;
    draw(wanted);
  });
}
