/** A small drawing of each kind of machine, labelled with the words of its form. */

import { h } from "../../core/dom.js";

/** @typedef {{solid: string, lines: string, motion: string, labels: [number, number, string][]}} Sketch */

/** @param {number} x @param {number} y @param {number} r */
const disc = (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
/** @param {number} x @param {number} y @param {number} width @param {number} height */
const box = (x, y, width, height) => `M${x} ${y}h${width}v${height}h${-width}z`;
/** @param {number} x @param {number} y */
const rightwards = (x, y) => `M${x} ${y}h34m-7-5l7 5l-7 5`;
/** @param {number} x @param {number} y */
const upwards = (x, y) => `M${x} ${y}v-30m-5 7l5-7l5 7`;

const ROLLERS = [50, 85, 120, 155, 190].map((x) => disc(x, 76, 11)).join("");
const TURNING = "M78 22q42-16 84 0m-6-7l6 7l-9 2";

/** @param {string} pulley @returns {Sketch} */
const conveyor = (pulley) => ({
  solid: disc(46, 76, 16) + disc(194, 76, 16) + box(92, 32, 56, 26),
  lines: "M46 60h148M46 92h148M194 76l-10 30",
  motion: rightwards(160, 44),
  labels: [
    [120, 24, "payload"],
    [176, 120, pulley],
  ],
});

/** @type {Sketch} */
const ROLLER_TRACK = {
  solid: ROLLERS + box(62, 44, 96, 20),
  lines: "M155 76l-6 30",
  motion: rightwards(170, 52),
  labels: [
    [110, 36, "payload"],
    [144, 120, "roller diameter"],
  ],
};

/** @param {string} flow @returns {Sketch} */
const impeller = (flow) => ({
  solid: "M100 28a38 38 0 1 0 36 26h34v-26z",
  lines: `${disc(100, 66, 6)}M100 60q2-16 14-20M106 66q16 2 20 14M100 72q-2 16-14 20M94 66q-16-2-20-14`,
  motion: rightwards(178, 41),
  labels: [
    [194, 72, flow],
    [100, 122, "inertia"],
  ],
});

/** @type {Record<string, Sketch>} */
const SKETCHES = {
  travel: {
    solid: box(44, 52, 124, 22) + box(78, 26, 56, 26) + disc(68, 86, 13) + disc(144, 86, 13),
    lines: "M20 100h200M144 86l8 22",
    motion: rightwards(180, 62),
    labels: [
      [106, 19, "payload"],
      [106, 68, "mass"],
      [156, 121, "wheel diameter"],
    ],
  },
  hoist: {
    solid: disc(104, 28, 20) + box(66, 82, 36, 26) + box(114, 62, 20, 28),
    lines: "M84 28v54M124 28v34M104 28l28-8",
    motion: upwards(52, 102),
    labels: [
      [184, 22, "drum diameter"],
      [186, 81, "counterweight"],
      [84, 123, "payload"],
    ],
  },
  spindle: {
    solid: box(14, 58, 36, 32) + box(104, 52, 56, 36) + box(114, 30, 36, 22),
    lines:
      "M50 68h54M50 80h54M160 68h56v12h-56M60 80l6-12M74 80l6-12M88 80l6-12M170 80l6-12M184 80l6-12M198 80l6-12M184 86v12M198 86v12M184 94h14",
    motion: rightwards(168, 42),
    labels: [
      [132, 23, "payload"],
      [132, 75, "mass"],
      [191, 113, "lead"],
    ],
  },
  rotary: {
    solid: box(24, 50, 44, 36) + box(108, 30, 50, 76),
    lines: "M68 68h40M158 68h44M184 60h14M184 76h14",
    motion: "M112 20q21-14 42 0m-4-8l4 8l-9 0",
    labels: [
      [133, 122, "inertia"],
      [200, 96, "friction"],
      [46, 104, "motor"],
    ],
  },
  turntable: {
    solid: `M50 66a70 17 0 1 0 140 0a70 17 0 1 0-140 0${box(146, 42, 26, 24)}`,
    lines: "M120 83v22M120 66h26",
    motion: TURNING,
    labels: [
      [204, 44, "payload"],
      [92, 70, "inertia"],
      [120, 121, "bearing"],
    ],
  },
  belt: conveyor("drum diameter"),
  chain: conveyor("sprocket"),
  roller: ROLLER_TRACK,
  fan: impeller("air flow"),
  pump: impeller("flow, head"),
  table: {
    solid: disc(70, 82, 3) + disc(110, 72, 3) + disc(150, 54, 3) + disc(190, 28, 3),
    lines: "M40 22v78h170",
    motion: "M40 86L70 82L110 72L150 54L190 28",
    labels: [
      [44, 15, "torque"],
      [164, 118, "speed or time"],
    ],
  },
};

/** @param {string} kind Such as `hoist` or `belt conveyor`. */
export function sketch(kind) {
  const name = kind
    .toLowerCase()
    .split(/[ _-]/)
    .find((word) => Object.hasOwn(SKETCHES, word));
  if (!name) return null;
  const { solid, lines, motion, labels } = SKETCHES[name];
  const label = `Sketch with ${labels.map(([, , text]) => text).join(", ")}`;
  return h(
    "svg.sketch",
    { viewBox: "0 0 240 130", role: "img", "aria-label": label },
    h("path.solid", { d: solid }),
    h("path", { d: lines }),
    h("path.motion", { d: motion }),
    labels.map(([x, y, text]) => h("text", { x, y }, text)),
  );
}
