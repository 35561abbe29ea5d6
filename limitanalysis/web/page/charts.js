// Axes with round ticks, for the load curve and the collapse polygon.

import { roundStep } from "./camera.js";
import { h } from "./dom.js";
import { at, path, textScale } from "./drawing.js";
import { tidy } from "./edits.js";

export const multiples = (step, low, high) =>
  Array.from({ length: Math.floor(high / step) - Math.ceil(low / step) + 1 }, (_, k) => tidy((Math.ceil(low / step) + k) * step));

/** `ranges` and `titles` are for x, then y. Without `counted`, x has no numbers. */
export function chart([width, height], ranges, titles, counted = true) {
  const [left, right, top, bottom] = [58 * textScale(), width - 18, 12, height - 44 * textScale()];
  const [[x0, x1], [y0, y1]] = ranges;
  const point = ([x, y]) => [left + ((x - x0) / (x1 - x0)) * (right - left), bottom - ((y - y0) / (y1 - y0)) * (bottom - top)];
  const value = ([x, y]) => [x0 + ((x - left) / (right - left)) * (x1 - x0), y0 + ((bottom - y) / (bottom - top)) * (y1 - y0)];
  const ticks = (low, high, count) => multiples(roundStep((high - low) / Math.max(count / textScale(), 2)), low, high);
  const across = counted ? ticks(x0, x1, (right - left) / 60) : [0];
  const up = ticks(y0, y1, (bottom - top) / 32);
  const vertical = (x) => path([point([x, y0]), point([x, y1])]);
  const level = (y) => path([point([x0, y]), point([x1, y])]);
  const axes = h("g", { class: "chart" },
    h("path", { class: "rules", d: across.map(vertical).join("") + up.map(level).join("") }), h("path", { class: "zero", d: vertical(0) + level(0) }),
    across.map((x) => h("text", { transform: at([point([x, 0])[0], bottom + 12 * textScale()]) }, String(x))),
    up.map((y) => h("text", { class: "end", transform: at([left - 7, point([0, y])[1]]) }, String(y))),
    h("text", { class: "axis", transform: at([(left + right) / 2, height - 13 * textScale()]) }, titles[0]),
    h("text", { class: "axis", transform: at([15 * textScale(), (top + bottom) / 2], "rotate(-90)") }, titles[1]));
  return { point, value, axes, area: { x: left, y: top, width: Math.max(right - left, 0), height: Math.max(bottom - top, 0) } };
}
