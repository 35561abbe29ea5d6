// The model itself: members, supports, loads and nodes, each of which can take the focus and a click.

import { combination } from "./api.js";
import { classes, h } from "./dom.js";
import { at, avoidSupports, awayFromMembers, chord, flag, isSmall, Labels, path, shifted, support, unit, weightOf } from "./drawing.js";
import { between, clamp, isReleased, isSpace } from "./edits.js";
import { loadPictures, loadTitle, senses } from "./loads.js";

/** What lies under an event: `{ kind, name }`, or null. A load's name is its number. */
export function targetOf(element) {
  const { kind, name } = element?.closest?.("[data-kind]")?.dataset ?? {};
  return kind ? { kind, name: kind === "load" ? Number(name) : name } : null;
}

/**
 * `answer` is that of the collapse, for the loads' directions and the faults. The kinds in `active` respond.
 * `marks` adds to the picture before the names are placed.
 */
export function figure(model, camera, answer, { active = [], selection = null, marks = () => null } = {}) {
  const weight = weightOf(model, camera);
  const labels = new Labels(camera);
  const problems = answer.error ? [answer.error] : answer.data?.warnings ?? [];
  const faultAt = (kind, name) => problems.find((problem) => problem[`${kind}s`]?.includes(name));
  const isSelected = (kind, name) => selection?.kind === kind && selection.name === name;
  const item = (kind, name, title, style, ...children) => {
    const fault = faultAt(kind, name);
    const control = active.includes(kind) && { tabindex: 0, role: "button", "data-kind": kind, "data-name": name, "aria-label": title, "aria-pressed": isSelected(kind, name) };
    const styles = classes("item", kind, style, isSelected(kind, name) && "selected", fault && "faulty");
    return h("g", { key: `${kind} ${name}`, class: styles, ...control }, h("title", null, fault ? `${title}. ${fault.text}` : title), children);
  };

  const nodes = Object.entries(model.nodes).map(([name, point]) => [name, camera.point(point)]);
  const chords = Object.keys(model.members).map((name) => [name, chord(model, camera, name)]);
  nodes.forEach(([, point]) => labels.avoid(point, 5 * weight));
  chords.forEach(([, ends]) => labels.avoidLine(ends));
  avoidSupports(model, camera, labels, weight);
  const faults = [
    ...nodes.filter(([name]) => faultAt("node", name)).map(([, point]) => shifted(point, [17, -17])),
    ...chords.filter(([name]) => faultAt("member", name)).map(([, ends]) => between(...ends, 0.5)),
  ].map((point) => flag(point, labels, null, answer.error ? "" : "mild"));
  const marked = marks(labels, weight);

  const factors = model.combinations?.[combination() ?? answer.data?.combination];
  const loads = loadPictures(model, camera, weight, senses(answer), labels, selection?.kind === "load" && selection.name).map((picture, k) => {
    const load = model.loads[k];
    return item("load", k, loadTitle(load), classes(load.permanent && "permanent", factors && load.group && !factors[load.group] && "absent"), picture);
  });
  const members = chords.map(([name, ends]) => {
    const member = model.members[name];
    const way = unit(shifted(ends[1], ends[0], -1));
    const isBar = !("mp" in member || ("fy" in member && member.section && Object.keys(member.section).join() !== "area"));
    const pins = ["start", "end"].map((end, k) => (isBar || isReleased(member, end)) && shifted(ends[k], way, (k ? -13 : 13) * weight));
    const label = (isSmall(model) || isSelected("member", name)) && labels.add(between(...ends, 0.5), name.slice(0, 20), "name", way[0] < -0.1 ? [way[1], -way[0]] : [-way[1], way[0]], 6);
    return item("member", name, `Member ${name}`, isBar && "bar", h("path", { class: "grip", d: path(ends) }), h("path", { class: "line", d: path(ends) }),
      pins.map((pin) => pin && h("circle", { class: "pin", transform: at(pin), r: 4.5 * weight })), label);
  });
  const supports = Object.keys(model.supports).map((name) => {
    const grip = h("circle", { class: "grip", transform: at(shifted(camera.point(model.nodes[name]), [0, 16 * weight])), r: 19 * weight });
    return item("support", name, `Support at ${name}`, null, grip, support(model, camera, name, weight));
  });
  const points = nodes.map(([name, point]) => {
    const [x, y] = awayFromMembers(model, camera, name);
    const label = (isSmall(model) || isSelected("node", name)) && labels.add(point, name.slice(0, 20), "name", name in model.supports ? [-1, -1] : [x || 0.7, y || -0.7], 9);
    const place = { transform: at(point) };
    return item("node", name, `Node ${name} at ${model.nodes[name].join(", ")}`, null,
      h("circle", { class: "grip", ...place, r: Math.max(13 * weight, 7) }), h("circle", { class: "dot", ...place, r: (isSpace(model) ? 3 : 4.5) * weight }), label);
  });
  const layer = (name, children) => h("g", { key: name, class: name }, children);
  return h("g", { class: "model", key: "model", "--weight": weight },
    layer("loads", loads), layer("supports", supports), layer("members-layer", members), layer("nodes", points), layer("marks", [marked, faults]));
}

/** How far along a member the point of the screen lies, from 0 to 1. */
export function fractionAlong(model, camera, member, point) {
  const [start, end] = chord(model, camera, member);
  const along = shifted(end, start, -1);
  const from = shifted(point, start, -1);
  return clamp((along[0] * from[0] + along[1] * from[1]) / (along[0] ** 2 + along[1] ** 2 || 1), 0, 1);
}
