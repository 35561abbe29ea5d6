// A pane is a titled picture that knows its size. Those of a space frame turn when they are dragged.

import { cameraFor } from "./camera.js";
import { classes, h } from "./dom.js";
import { diagram, forceTitle, hingeMarks, motion } from "./drawing.js";
import { clamp, isSpace } from "./edits.js";
import { refresh, set, state } from "./store.js";
import { iconButton } from "./widgets.js";

const sizes = new Map();
const watcher = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) if (target.isConnected) sizes.set(target.dataset.slot, [contentRect.width, contentRect.height]);
  requestAnimationFrame(refresh);
});

/** `slot` is "main", "first" or "second"; `draw` takes the size in pixels. */
export function pane(slot, { title, label = title, draw, empty, outdated, tools, overlay, svg = {} }) {
  const size = sizes.get(slot);
  const picture = size?.[0] > 0 && draw && draw(size);
  return h("figure", { class: classes("pane", slot, outdated && "outdated"), key: slot },
    h("figcaption", null, h("span", { class: "title" }, title), outdated && h("span", { class: "badge" }, outdated), tools && h("span", { class: "tools" }, tools)),
    h("div", { class: "sheet", "data-slot": slot, mounted: (element) => watcher.observe(element) },
      h("svg", { role: "img", "aria-label": label, ...svg }, picture),
      !draw && h("p", { class: "empty" }, empty),
      overlay));
}

export const pointerAt = (event) => {
  const { left, top } = event.currentTarget.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
};

export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export function turnBy(across, down) {
  const { yaw, pitch, zoom } = state.turn;
  set({ turn: { yaw: yaw - across, pitch: clamp(pitch + down, -0.3, Math.PI / 2), zoom } });
}

let grabbed = null;
const TURNABLE = {
  class: "turnable",
  tabindex: 0,
  onpointerdown(event) {
    grabbed = pointerAt(event);
    event.currentTarget.setPointerCapture(event.pointerId);
  },
  onpointermove(event) {
    if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
    const [x, y] = pointerAt(event);
    turnBy((x - grabbed[0]) / 150, (y - grabbed[1]) / 150);
    grabbed = [x, y];
  },
  onkeydown(event) {
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    turnBy(0.1 * ARROWS[event.key][0], -0.1 * ARROWS[event.key][1]);
  },
};

/** The badge of a picture that an error has left out of date. */
export const lastGood = ({ data, error }) => error && data && "last good result";

/** A picture of an answer on the frame that it was the answer for. */
function resultPane(slot, answer, { draw, ...rest }) {
  const outdated = rest.outdated ?? lastGood(answer);
  const picture = draw && ((size) => draw(answer.model, cameraFor(answer.model, size, { margin: slot === "main" ? 40 : 16 })));
  return pane(slot, { ...rest, outdated, draw: picture, svg: draw && isSpace(answer.model) ? TURNABLE : {} });
}

const pauseButton = () => iconButton(state.still ? "play" : "pause", state.still ? "Let it move" : "Hold it still", () => set({ still: !state.still }));

/** `shown` has a `motion` and a `name`, or is nothing. */
export function mechanismPane(slot, answer, shown, { extra, ...options } = {}) {
  const draw = shown?.motion && ((model, camera) => [motion(model, camera, shown.motion), extra?.(camera)]);
  return resultPane(slot, answer, { title: draw ? `Mechanism: ${shown.name}` : "Mechanism", draw, tools: draw && pauseButton(), ...options });
}

/** `marks` takes the camera; by default they are the `hinges`. */
export function diagramPane(slot, answer, drawn, { hinges = [], marks = (camera) => hingeMarks(camera, hinges), ...options } = {}) {
  const draw = drawn && ((model, camera) => diagram(model, camera, drawn, marks(camera)));
  return resultPane(slot, answer, { title: drawn ? forceTitle(drawn) : "Moments", draw, ...options });
}
