// The drawing board: its tools, by pointer and by keyboard.

import { boxOf, cameraWithLoads, roundStep } from "./camera.js";
import { multiples } from "./charts.js";
import { h } from "./dom.js";
import { at, chord, path, shifted, textScale } from "./drawing.js";
import { addMember, addNode, between, clamp, cycleSupport, distance, endsOf, exists, isSpace, lengthOf, moveNodes, remove, setSupport, tidy } from "./edits.js";
import { figure, fractionAlong, targetOf } from "./figure.js";
import { ARROWS, pane, pointerAt, turnBy } from "./panes.js";
import { bare, edit, endGesture, refresh, set, state } from "./store.js";
import { button, icon, iconButton, join } from "./widgets.js";

const TOOLS = {
  select: { name: "Select", key: "v", hint: "Drag a node, member, support or load. Arrow keys move it too, and Delete removes it." },
  node: { name: "Node", key: "n", hint: "Click for a node; on a member, that splits it. Or use the arrow keys and Enter." },
  member: { name: "Member", key: "m", hint: "Click from point to point. Escape, or the same point again, ends the chain." },
  support: { name: "Support", key: "s", hint: "Click a node: fixed, then pinned, then roller, then free." },
  load: { name: "Load", key: "l", hint: "Click a node, or a point of a member." },
  spread: { name: "Spread", key: "q", hint: "Click a member for a spread load." },
};
const LEAST_CELL = 20; // pixels
const LEAST_DRAG = 5; // pixels
const REACH = 18; // pixels
const MOST_ZOOM = 1000; // either way, from the view that fits the frame
let camera = null;
let press = null;
let gestures = 0;

const gridStep = () => roundStep(LEAST_CELL / camera.scale);
const snapped = (point) => point.map((value) => tidy(Math.round(value / gridStep()) * gridStep()) + 0);
const select = (kind, name) => set({ selection: { kind, name } });

/** The node, or else the member, at a point of the screen. */
function nearby(point) {
  const { model } = state;
  const gap = (other) => distance(other, point);
  const nearest = (names, placeOf) => names.map((name) => [gap(placeOf(name)), name]).filter(([pixels]) => pixels < REACH).sort((a, b) => a[0] - b[0])[0]?.[1];
  const node = nearest(Object.keys(model.nodes), (name) => camera.point(model.nodes[name]));
  if (node !== undefined) return { kind: "node", name: node };
  const member = nearest(Object.keys(model.members), (name) => between(...chord(model, camera, name), fractionAlong(model, camera, name, point)));
  return member === undefined ? null : { kind: "member", name: member };
}

/** A round distance along a member, short of its ends. */
function distanceAlong(member, point) {
  const length = lengthOf(state.model, member);
  const step = Math.min(gridStep(), length / 4);
  return tidy(clamp(Math.round((fractionAlong(state.model, camera, member, point) * length) / step) * step, step, length - step));
}

function nodeFor(target, point, part) {
  if (target?.kind === "node") return target.name;
  const member = target?.name;
  const place = target ? between(...endsOf(state.model, member), distanceAlong(member, point) / lengthOf(state.model, member)).map(tidy) : snapped(camera.world(point));
  let name;
  edit((model) => (name = addNode(model, place)), part);
  return name;
}

function addLoad(load) {
  edit((model) => model.loads.push(bare(load)));
  select("load", state.model.loads.length - 1);
}

/** Use the tool on a node, on a member, or on an empty point of the screen. */
function apply(target, point) {
  const { tool, from } = state;
  const part = `click ${gestures++}`;
  if (tool === "node" || tool === "member") {
    const node = nodeFor(target, point, part);
    let member = null;
    if (tool === "member" && from in state.model.nodes && from !== null && from !== node) edit((model) => (member = addMember(model, from, node)), part);
    set({ from: tool === "member" && from !== node ? node : null, selection: member ? { kind: "member", name: member } : { kind: "node", name: node } });
    if (target?.kind === "member") join(false, part);
  } else if (tool === "support" && target?.kind === "node") {
    edit((model) => cycleSupport(model, target.name));
    select("node", target.name);
  } else if (tool === "load" && target) {
    addLoad(target.kind === "node" ? { node: target.name, fy: -50 } : { member: target.name, at: distanceAlong(target.name, point), fy: -50 });
  } else if (tool === "spread" && target?.kind === "member") addLoad({ member: target.name, qy: -10 });
}

/** Take a support or a load to whatever lies at that point. */
function carry({ kind, name }, point, part) {
  const onto = nearby(point);
  if (kind === "support" && onto?.kind === "node" && !(onto.name in state.model.supports)) {
    edit((model) => [[onto.name, model.supports[name]], [name, null]].forEach((pair) => setSupport(model, ...pair)), part);
    select("support", onto.name);
  } else if (kind === "load" && onto) {
    const { node, member, at: _, start, end, axes, ...rest } = state.model.loads[name];
    const isSpread = node === undefined && _ === undefined;
    if (isSpread ? onto.kind !== "member" || onto.name === member : onto.kind === "node" && axes === "local") return;
    const place = onto.kind === "node" ? { node: onto.name } : { member: onto.name, ...(axes && { axes }), ...(!isSpread && { at: distanceAlong(onto.name, point) }) };
    edit((model) => (model.loads[name] = bare({ ...place, ...rest })), part);
  }
}

const nodesOf = ({ kind, name }) => (kind === "node" ? [name] : state.model.members[name].nodes);

function drag(point) {
  const [dx, dy] = shifted(point, press.last, -1);
  const { selection } = state;
  if (isSpace(state.model)) turnBy(dx / 150, dy / 150);
  else if (!press.target || state.tool !== "select") set({ box: { ...state.box, centre: shifted(state.box.centre, [-dx, dy], 1 / camera.scale) } });
  else if (selection.kind === "support" || selection.kind === "load") carry(selection, point, press.part);
  else {
    press.origins ??= nodesOf(selection).map((name) => [name, state.model.nodes[name]]);
    const shift = snapped(shifted(camera.world(point), camera.world(press.start), -1));
    const moved = selection.kind === "node" ? [[selection.name, snapped(camera.world(point))]] : press.origins.map(([name, origin]) => [name, shifted(origin, shift)]);
    edit((model) => moveNodes(model, moved), press.part);
  }
}

function zoom(factor, about = [camera.width / 2, camera.height / 2]) {
  if (isSpace(state.model)) return set({ turn: { ...state.turn, zoom: clamp(state.turn.zoom * factor, 0.3, 8) } });
  const { centre, span } = state.box;
  const ratio = span[0] / factor / boxOf(state.model).span[0];
  if (factor > 1 ? ratio > 1 / MOST_ZOOM : ratio < MOST_ZOOM) set({ box: { centre: between(camera.world(about), centre, 1 / factor), span: span.map((side) => side / factor) } });
}

const fit = () => set({ box: null, turn: { ...state.turn, zoom: 1 } });
const chooseTool = (tool) => set({ tool, from: null });

export function removeSelection() {
  if (!exists(state.model, state.selection) || isSpace(state.model)) return;
  edit((model) => remove(model, state.selection));
  set({ selection: null, from: null });
  document.querySelector(".board")?.focus();
}

function nudge(way, focused) {
  const { model, tool } = state;
  const shift = way.map((part) => part * gridStep());
  const selection = focused ?? (exists(model, state.selection) && state.selection);
  if (isSpace(model)) turnBy(0.1 * way[0], -0.1 * way[1]);
  else if (tool !== "select") {
    set({ cursor: snapped(state.cursor ? shifted(state.cursor, shift) : state.box.centre) });
    document.querySelector(".board").focus();
  } else if (selection.kind === "node" || selection.kind === "member") {
    edit((copy) => moveNodes(copy, nodesOf(selection).map((name) => [name, shifted(model.nodes[name], shift)])));
  } else if (selection.kind === "load" && "at" in model.loads[selection.name]) {
    const { member, at: position } = model.loads[selection.name];
    const point = camera.point(between(...endsOf(model, member), (position + shift[0] + shift[1]) / lengthOf(model, member)));
    edit((copy) => (copy.loads[selection.name].at = distanceAlong(member, point)));
  } else if (!selection) set({ box: { ...state.box, centre: shifted(state.box.centre, shift, 2) } });
}

function onkeydown(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const focused = targetOf(event.target);
  const tool = !isSpace(state.model) && Object.keys(TOOLS).find((name) => TOOLS[name].key === event.key);
  if (ARROWS[event.key]) nudge(ARROWS[event.key], focused);
  else if (tool) chooseTool(tool);
  else if (event.key === "+" || event.key === "-") zoom(event.key === "+" ? 1.25 : 0.8);
  else if (event.key === "f") fit();
  else if (event.key === "Escape") set(state.from === null ? { tool: "select", selection: null } : { from: null });
  else if (event.key === "Delete" || event.key === "Backspace") {
    if (focused) set({ selection: focused });
    removeSelection();
  } else if (event.key === "Enter" || event.key === " ") {
    if (state.tool === "select") set({ selection: focused });
    else if (focused) apply(focused, focused.kind === "member" && between(...chord(state.model, camera, focused.name), 0.5));
    else if (state.cursor) apply(nearby(camera.point(state.cursor)), camera.point(state.cursor));
  } else return;
  event.preventDefault();
}

const POINTER = {
  onpointerdown(event) {
    if (event.button || !event.isPrimary) return;
    const point = pointerAt(event);
    press = { start: point, last: point, target: targetOf(event.target), part: `drag ${gestures++}` };
    event.currentTarget.setPointerCapture(event.pointerId);
    if (state.tool === "select" && press.target) set({ selection: press.target });
  },
  onpointermove(event) {
    const point = pointerAt(event);
    if (press && event.isPrimary && (press.isDrag ||= distance(point, press.start) > LEAST_DRAG)) {
      drag(point);
      press.last = point;
    } else if (!press && state.tool !== "select" && String(state.cursor) !== String(snapped(camera.world(point)))) {
      state.cursor = snapped(camera.world(point));
      refresh();
    }
  },
  onpointerup() {
    if (press?.isDrag) endGesture();
    else if (press && state.tool === "select") set({ selection: press.target });
    else if (press) apply(nearby(press.start), press.start);
    press = null;
  },
  onpointercancel: () => (press = null),
  onwheel(event) {
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.1 : 1 / 1.1, pointerAt(event));
  },
};

function grid() {
  const step = gridStep();
  const coarse = roundStep((2.5 * LEAST_CELL * textScale()) / camera.scale);
  const [[left, top], [right, bottom]] = [[0, 0], [camera.width, camera.height]].map(camera.world);
  const lines = (size) => [
    ...multiples(size, left, right).map((x) => path([camera.point([x, top]), camera.point([x, bottom])])),
    ...multiples(size, bottom, top).map((y) => path([camera.point([left, y]), camera.point([right, y])])),
  ].join("");
  return h("g", { class: "grid", key: "grid", "aria-hidden": true }, h("path", { d: lines(step) }),
    multiples(coarse, left + coarse / 2, right - coarse / 3).map((x) => h("text", { transform: at([camera.point([x, 0])[0], camera.height - 10]) }, String(x))),
    multiples(coarse, bottom + coarse / 2, top - coarse / 4).map((y) => h("text", { class: "start", transform: at([7, camera.point([0, y])[1]]) }, String(y))));
}

function axes() {
  const origin = [44, camera.height - 40];
  return h("g", { class: "axes", key: "axes" }, [..."xyz"].map((name, k) => {
    const way = camera.vector([0, 1, 2].map((axis) => Number(axis === k)));
    return [h("path", { d: path([origin, shifted(origin, way, 22)]) }), h("text", { transform: at(shifted(origin, way, 31)) }, name)];
  }));
}

function crosshair() {
  if (state.tool === "select" || !state.cursor) return null;
  const point = camera.point(state.cursor);
  const from = state.from !== null && state.model.nodes[state.from];
  return h("g", { class: "crosshair", key: "crosshair" }, from && h("path", { class: "band", d: path([camera.point(from), point]) }),
    h("path", { transform: at(point), d: "M-10 0h20M0-10v20" }), h("text", { class: "start", transform: at(shifted(point, [12, -14])) }, state.cursor.join(", ")));
}

export function editor(answer) {
  const { model, tool } = state;
  const inSpace = isSpace(model);
  state.box ??= boxOf(model, 0.12);
  const draw = (size) => {
    camera = cameraWithLoads(model, size, { box: state.box, zoom: inSpace ? state.turn.zoom : 1 });
    const active = tool === "select" ? ["node", "member", "support", "load"] : ["node", "member"];
    return [inSpace ? axes() : grid(), figure(model, camera, answer, { active, selection: state.selection }), crosshair()];
  };
  const tools = Object.entries(TOOLS).map(([name, entry]) =>
    button([icon(name), h("span", null, entry.name)], () => chooseTool(name), { class: "tool", "aria-pressed": tool === name, "aria-label": entry.name, title: `${entry.name} (${entry.key.toUpperCase()})` }));
  const zooms = [iconButton("minus", "Zoom out", () => zoom(0.8)), iconButton("plus", "Zoom in", () => zoom(1.25)), iconButton("fit", "Fit the frame", fit)];
  return pane("main", {
    title: inSpace ? "A space frame" : h("span", { class: "toolbar", role: "group", "aria-label": "Tools" }, tools),
    tools: zooms,
    label: "Drawing board",
    draw,
    overlay: h("p", { class: "advice", id: "advice" }, inSpace ? "Drag, or use the arrow keys, to turn it. Select a member to edit it." : TOOLS[tool].hint),
    svg: { class: `board ${inSpace ? "turnable" : tool}`, role: "application", tabindex: 0, "aria-describedby": "advice", onkeydown, ...POINTER },
  });
}
