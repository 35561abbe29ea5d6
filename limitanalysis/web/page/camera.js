// From the frame's axes to the screen.

import { isSpace } from "./edits.js";
import { state } from "./store.js";

const BLANK_BOX = { centre: [4, 2.5], span: [12, 7] };
const LEAST_SCALE = 1e-9; // pixels per unit of length: a pane with no room must not divide by zero
const ROUNDING = 1e-9; // of a step: one that falls this little short is large enough

function bounds(points) {
  const axes = points[0].map((_, axis) => points.map((point) => point[axis]));
  const [low, high] = [Math.min, Math.max].map((extreme) => axes.map((values) => extreme(...values)));
  return { centre: low.map((value, axis) => (value + high[axis]) / 2), span: low.map((value, axis) => high[axis] - value) };
}

/** The part of the plane that holds a frame, with room for its motion or its diagram. */
export function boxOf(model, room = 0.2) {
  const points = Object.values(model.nodes);
  if (points.length < 2) return BLANK_BOX;
  const { centre, span } = bounds(points);
  return { centre, span: span.map((side) => side + room * (Math.max(...span) || 1)) };
}

export function isTall(model) {
  const { span } = boxOf(model);
  return span[1] > 0.8 * (isSpace(model) ? Math.hypot(span[0], span[2]) * 0.6 : span[0]);
}

/** `point` places a point on the screen, `vector` turns a direction, and in a plane `world` goes back. */
export function cameraFor(model, [width, height], { box = boxOf(model), margin = 18, headroom = 0, zoom = 1 } = {}) {
  let flat = (v) => v;
  let span = box.span;
  if (isSpace(model)) {
    const { yaw, pitch } = state.turn;
    const depth = (v) => v[0] * Math.sin(yaw) + v[2] * Math.cos(yaw);
    flat = (v) => [v[0] * Math.cos(yaw) - v[2] * Math.sin(yaw), v[1] * Math.cos(pitch) - depth(v) * Math.sin(pitch)];
    const across = 0.9 * Math.hypot(span[0], span[2]); // the same for any turn, so that the size stays
    span = [across, 0.92 * span[1] * Math.cos(pitch) + 0.8 * across * Math.abs(Math.sin(pitch))];
  }
  const scale = zoom * Math.max(Math.min((width - 2 * margin) / span[0], (height - headroom - 2 * margin) / span[1]), LEAST_SCALE);
  const middle = (height + headroom) / 2;
  const vector = (v) => flat(v).map((value, axis) => (axis ? -value : value));
  const point = (p) => {
    const [x, y] = vector(p.map((value, axis) => value - box.centre[axis]));
    return [width / 2 + scale * x, middle + scale * y];
  };
  const world = ([x, y]) => [box.centre[0] + (x - width / 2) / scale, box.centre[1] - (y - middle) / scale];
  return { point, vector, world, scale, width, height };
}

/** With room for the loads' arrows, their labels and the hint above them. */
export function cameraWithLoads(model, size, options = {}) {
  const headroom = Math.min(state.large ? 75 : 50, size[1] / 4);
  return cameraFor(model, size, { box: boxOf(model, 0.12), margin: Math.min(50, size[1] / 8), headroom, ...options });
}

/** The least of 1, 2 or 5 times a power of ten that is at least this. */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return Number(([1, 2, 5, 10].find((factor) => factor * power >= least * (1 - ROUNDING)) * power).toPrecision(1));
}
