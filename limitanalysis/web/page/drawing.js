// The parts of a picture: members, supports, a moving mechanism, a force diagram.

import { classes, h } from "./dom.js";
import { clamp, distance, endsOf, isSpace } from "./edits.js";
import { state } from "./store.js";

const LABELLED_UP_TO = 30; // members or hinges

export const path = (points) => `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
export const at = ([x, y], more = "") => `translate(${x.toFixed(1)} ${y.toFixed(1)}) ${more}`;
export const unit = ([x, y]) => [x, y].map((part) => part / (Math.hypot(x, y) || 1));
export const shifted = ([x, y], [dx, dy], by = 1) => [x + by * dx, y + by * dy];
export const isSmall = (model) => Object.keys(model.members).length <= LABELLED_UP_TO;
export const textScale = () => (state.large ? 1.35 : 1);

/** How much lines and symbols shrink as a frame grows, or its picture gets small. */
export function weightOf(model, camera) {
  const lengths = Object.keys(model.members).map((name) => distance(...chord(model, camera, name)));
  const typical = lengths.sort((a, b) => a - b)[lengths.length >> 1] ?? 200;
  return textScale() * clamp((typical / 130) ** 0.5, 0.4, 1);
}

/** A few hinges stay plain to see, however fine the members are. */
const hingeWeight = (hinges, weight) => (hinges.length <= 8 ? Math.max(weight, 0.75) : weight);

export const chord = (model, camera, member) => endsOf(model, member).map(camera.point);

export function members(model, camera, style = "members") {
  return h("path", { class: style, d: Object.keys(model.members).map((name) => path(chord(model, camera, name))).join("") });
}

/** The way from a node to where it has the most room. */
export function awayFromMembers(model, camera, node) {
  const here = camera.point(model.nodes[node]);
  const others = Object.values(model.members).filter(({ nodes }) => nodes.includes(node)).map(({ nodes }) => nodes.find((n) => n !== node) ?? node);
  return others.map((other) => unit(shifted(here, camera.point(model.nodes[other]), -1))).reduce((sum, way) => shifted(sum, way), [0, 0]);
}

export function support(model, camera, node, weight) {
  const given = model.supports[node];
  const kind = given.type ?? given;
  const [x, y] = awayFromMembers(model, camera, node);
  const onWall = kind === "fixed" && !isSpace(model);
  const turn = !onWall ? -(given.angle ?? 0) : Math.abs(x) > 3 * Math.abs(y) ? -90 * Math.sign(x) : y < -0.5 ? 180 : 0;
  const ground = (level) => h("path", { class: "ground", d: `M-19 ${level}h38${[-12, -4, 4, 12, 19].map((from) => `M${from} ${level}l-7 8`).join("")}` });
  const triangle = (height) => h("path", { class: "bearing", d: `M0 0L11 ${height}h-22z` });
  const parts = {
    fixed: [ground(0)],
    pinned: [triangle(18), ground(18)],
    roller: [triangle(15), [-6, 6].map((cx) => h("circle", { class: "bearing", cx, cy: 18.5, r: 3.2 })), ground(22)],
  };
  const other = [h("rect", { class: "bearing", x: -8, y: 0, width: 16, height: 14 }), h("text", { class: "small", y: 28 }, [kind].flat().join(" "))];
  return h("g", { transform: at(camera.point(model.nodes[node]), `rotate(${turn}) scale(${weight})`) }, typeof kind === "string" && Object.hasOwn(parts, kind) ? parts[kind] : other);
}

export const supports = (model, camera, weight) => Object.keys(model.supports).map((node) => support(model, camera, node, weight));

/** A disc for a hinge in bending, a diamond for one in torsion, and a square for a member that changes length. */
export function hinge(mark, size) {
  if (mark === "bending") return h("circle", { class: "hinge", r: size });
  return h("rect", { class: `hinge ${mark}`, x: -0.85 * size, y: -0.85 * size, width: 1.7 * size, height: 1.7 * size });
}

/** Whether the line from a to b runs through the box. */
function crosses([a, b], [x, y, halfWidth, halfHeight]) {
  const [dx, dy] = shifted(b, a, -1).map((part) => part / 2);
  const [ox, oy] = [a[0] + dx - x, a[1] + dy - y];
  const isBeside = Math.abs(ox * dy - oy * dx) > halfWidth * Math.abs(dy) + halfHeight * Math.abs(dx);
  return !isBeside && Math.abs(ox) <= halfWidth + Math.abs(dx) && Math.abs(oy) <= halfHeight + Math.abs(dy);
}

/** Places labels where they cover no other, and no line if they can; one that finds no room is left out. */
export class Labels {
  constructor(camera) {
    this.camera = camera;
    this.taken = [];
    this.lines = [];
  }

  avoid([x, y], halfWidth, halfHeight = halfWidth) {
    this.taken.push([x, y, halfWidth, halfHeight]);
  }

  avoidLine(points) {
    points.slice(1).forEach((point, k) => this.lines.push([points[k], point]));
  }

  hasRoom([x, y, halfWidth, halfHeight]) {
    const isOnPage = x > halfWidth && x < this.camera.width - halfWidth && y > halfHeight && y < this.camera.height - halfHeight;
    return isOnPage && this.taken.every(([ox, oy, w, v]) => Math.abs(x - ox) > w + halfWidth || Math.abs(y - oy) > v + halfHeight);
  }

  /** The offset from the point, as near to the `wanted` direction as there is room. */
  offset(point, text, wanted = [0, -1], gap = 5) {
    const [halfWidth, halfHeight] = [3.8 * text.length + 2, 8].map((size) => size * textScale());
    const boxes = [gap, gap + 7].flatMap((reach) => [0, 1, -1, 2, -2, 3, -3, 4].map((turn) => {
      const angle = Math.atan2(wanted[1], wanted[0]) + (turn * Math.PI) / 4;
      return [...shifted(point, [Math.cos(angle) * (halfWidth + reach), Math.sin(angle) * (halfHeight + reach)]), halfWidth, halfHeight];
    })).filter((box) => this.hasRoom(box));
    const box = boxes.find((candidate) => !this.lines.some((line) => crosses(line, candidate))) ?? boxes[0];
    if (box) this.taken.push(box);
    return box ? shifted(box, point, -1) : null;
  }

  add(point, text, style, wanted, gap) {
    const offset = this.offset(point, text, wanted, gap);
    return offset && h("text", { class: style, transform: at(shifted(point, offset)) }, text);
  }
}

export function avoidSupports(model, camera, labels, weight) {
  for (const node in model.supports) {
    const depth = (model.supports[node] === "fixed" ? 5 : 14) * weight;
    labels.avoid(shifted(camera.point(model.nodes[node]), [0, depth]), 18 * weight, depth);
  }
}

const fromCentre = (camera, [x, y]) => [x - camera.width / 2, y - camera.height / 2 - 1];

/** A mechanism that moves to and fro over the frame at rest. */
export function motion(model, camera, moving, { labelled = true, still = false } = {}) {
  const weight = weightOf(model, camera);
  const pair = (rest, move) => [camera.point(rest), camera.vector(move).map((part) => part * camera.scale)];
  const lines = moving.lines.map(([rest, moves]) => rest.map((point, k) => pair(point, moves[k])));
  const posed = (pose) => (still ? pose(1) : { pose });
  const labels = new Labels(camera);
  const places = moving.hinges.map((mark) => pair(mark.at, mark.by));
  places.forEach((place) => labels.avoid(shifted(...place), 6 * weight));
  lines.forEach((line) => labels.avoidLine(line.map((point) => shifted(...point))));
  avoidSupports(model, camera, labels, weight);
  const hinges = moving.hinges.map((mark, k) => {
    const isLabelled = labelled && mark.chief && moving.hinges.length <= LABELLED_UP_TO && !isSpace(model);
    const [x, y] = fromCentre(camera, places[k][0]);
    const offset = isLabelled && labels.offset(shifted(...places[k]), mark.label, y > 0 && Math.abs(x) > 20 ? [x, 0] : [x, y], 9 * weight);
    const label = offset && h("text", { class: "rotation", transform: at(offset) }, mark.label);
    return h("g", posed((amount) => ({ transform: at(shifted(...places[k], amount)) })), hinge(mark.mark, (mark.chief ? 7 : 3.5) * hingeWeight(moving.hinges, weight)), label);
  });
  const moved = (style, chosen) =>
    h("path", { class: style, ...posed((amount) => ({ d: chosen.map((line) => path(line.map((point) => shifted(...point, amount)))).join("") })) });
  const stretched = moved("stretched", moving.stretched.map((k) => lines[k]));
  return h("g", { class: "motion", "--weight": weight }, members(model, camera, "at-rest"), supports(model, camera, weight), moved("moved", lines), stretched, hinges);
}

/** A force diagram on the frame. `marks` are drawn on it, and its labels keep clear of them. */
export function diagram(model, camera, drawn, marks = () => []) {
  const weight = weightOf(model, camera);
  const labels = new Labels(camera);
  const outlines = drawn.outlines.map((outline) => outline.map(camera.point));
  const shapes = (isCompressed) => outlines.filter((_, k) => drawn.pressed[k] === isCompressed).map((outline) => `${path(outline)}Z`).join("");
  Object.keys(model.members).forEach((name) => labels.avoidLine(chord(model, camera, name)));
  avoidSupports(model, camera, labels, weight);
  const marked = marks(labels, weight);
  const values = (isSmall(model) ? drawn.labels : []).map((label) => {
    const point = camera.point(label.at);
    const outline = outlines[label.member];
    const [x, y] = unit(shifted(outline.at(-1), outline[0], -1));
    const side = Math.sign((point[0] - outline[0][0]) * -y + (point[1] - outline[0][1]) * x) || 1;
    return labels.add(point, label.text, "value", [-y * side, x * side], 2);
  });
  const frame = [members(model, camera, "members thin"), supports(model, camera, weight)];
  return h("g", { class: "diagram", "--weight": weight }, h("path", { class: "force", d: shapes(false) }), h("path", { class: "force compressed", d: shapes(true) }), frame, marked, values);
}

export const hingeMarks = (camera, hinges) => (labels, weight) =>
  hinges.filter((mark) => mark.chief ?? true).map((mark) => {
    labels.avoid(camera.point(mark.at), 5 * weight);
    return h("g", { transform: at(camera.point(mark.at)) }, hinge(mark.mark, 6 * hingeWeight(hinges, weight)));
  });

/** A warning triangle, with its words. */
export function flag(point, labels, text, style = "") {
  labels.avoid(point, 9);
  const triangle = h("g", { class: classes("flag", style), transform: at(point, `scale(${textScale()})`) }, h("path", { d: "M0-12 12 9h-24z" }), h("text", { y: 2 }, "!"));
  return [triangle, text && labels.add(point, text, "excess", [1, 1], 13)];
}

export const overloadMarks = (camera, overloads) => (labels) => {
  overloads.forEach((over) => labels.avoid(camera.point(over.at), 9));
  return overloads.map((over) => flag(camera.point(over.at), labels, over.label));
};

export const FORCE_TITLES = {
  moment: "Moments, on the tension side", axial: "Axial forces; compression dashed", shear: "Shear forces",
  moment_minor: "Minor moments", shear_minor: "Minor shear forces", torque: "Torques",
};
export const forceTitle = (drawn) => `${FORCE_TITLES[drawn.force]}, up to ${drawn.largest}`;
