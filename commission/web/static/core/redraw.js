/** Whatever changes state calls `redraw`. The page is then drawn once, at the next frame. */

let draw = () => {};
let asked = false;

/** @param {() => void} drawPage */
export function drawWith(drawPage) {
  draw = drawPage;
}

export function redraw() {
  if (asked) return;
  asked = true;
  requestAnimationFrame(() => {
    asked = false;
    draw();
  });
}
