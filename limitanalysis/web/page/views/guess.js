// Place hinges, and see what the kinematic theorem makes of them.

import { ask, combination } from "../api.js";
import { cameraWithLoads, roundStep } from "../camera.js";
import { h } from "../dom.js";
import { at, chord, hinge, overloadMarks } from "../drawing.js";
import { between, clamp, distance, lengthOf, tidy } from "../edits.js";
import { figure, fractionAlong, targetOf } from "../figure.js";
import { ARROWS, diagramPane, mechanismPane, pane, pointerAt } from "../panes.js";
import { set, state } from "../store.js";
import { bracket, button, combinationChoice, excessHint, headline, iconButton, isExact, message, number, numberInput, percent, problems, section, virtualWork } from "../widgets.js";
import { askCollapse } from "./draw.js";

const INSET = 20; // pixels: a hinge at a member's end is drawn this far inside it
let camera = null;

/** The guess, without hinges on what has since been deleted. A spot is a member and a fraction of its length. */
function current() {
  const { model, guess } = state;
  return { nodes: guess.nodes.filter((node) => node in model.nodes), spots: guess.spots.filter(([member]) => member in model.members) };
}

const change = (changes) => set({ guess: { ...current(), ...changes } });
const toggleNode = (name) => change({ nodes: current().nodes.includes(name) ? current().nodes.filter((other) => other !== name) : [...current().nodes, name] });
const removeSpot = (k) => change({ spots: current().spots.toSpliced(k, 1) });
const moveSpot = (k, t) => change({ spots: current().spots.with(k, [current().spots[k][0], clamp(t, 0, 1)]) });

function spotOnScreen([member, t]) {
  const ends = chord(state.model, camera, member);
  const gap = Math.min(INSET / distance(...ends), 0.3);
  return between(...ends, t === 0 ? gap : t === 1 ? 1 - gap : t);
}

/** It snaps to the ends, to point loads, and otherwise to a round distance. */
function fractionFor(member, point) {
  const { model } = state;
  const t = fractionAlong(model, camera, member, point);
  const length = lengthOf(model, member);
  const pixels = distance(...chord(model, camera, member));
  if (Math.min(t, 1 - t) * pixels < Math.min(1.8 * INSET, pixels / 4)) return Math.round(t);
  const loaded = model.loads.filter((load) => load.member === member && "at" in load).map((load) => load.at / length);
  const step = roundStep((8 * length) / pixels);
  return [...loaded, 0.5].find((snap) => Math.abs(snap - t) * pixels < 10) ?? Math.min((Math.round((t * length) / step) * step) / length, 1);
}

function toggleSpot(member, t) {
  const place = spotOnScreen([member, t]);
  const there = current().spots.findIndex((spot) => spot[0] === member && distance(spotOnScreen(spot), place) < 12);
  if (there >= 0) removeSpot(there);
  else change({ spots: [...current().spots, [member, t]] });
}

function onclick(event) {
  const target = targetOf(event.target);
  if (target?.kind === "node") toggleNode(target.name);
  else if (target) toggleSpot(target.name, fractionFor(target.name, pointerAt(event)));
}

function onkeydown(event) {
  const target = targetOf(event.target);
  const last = target?.kind === "member" ? current().spots.findLastIndex(([member]) => member === target.name) : -1;
  if (target && (event.key === "Enter" || event.key === " ")) target.kind === "node" ? toggleNode(target.name) : toggleSpot(target.name, 0.5);
  else if (last >= 0 && ARROWS[event.key]) moveSpot(last, tidy(current().spots[last][1] + 0.05 * (ARROWS[event.key][0] + ARROWS[event.key][1])));
  else return;
  event.preventDefault();
}

function board({ nodes, spots }) {
  const { model } = state;
  const marks = (labels, weight) => [...nodes.map((node) => camera.point(model.nodes[node])), ...spots.map(spotOnScreen)].map((point) => {
    labels.avoid(point, 8 * weight);
    return h("g", { transform: at(point) }, hinge("bending", 9.5 * weight));
  });
  const draw = (size) => {
    camera = cameraWithLoads(model, size);
    return figure(model, camera, askCollapse(), { active: ["node", "member"], marks });
  };
  return pane("main", {
    title: "Where will the hinges form?", draw,
    overlay: h("p", { class: "advice", id: "advice" }, "Click a node or a point of a member; click again to take the hinge away. Or use Tab, Enter and the arrow keys."),
    svg: { class: "board guessing", role: "application", "aria-describedby": "advice", onclick, onkeydown },
  });
}

function hingeList({ nodes, spots }) {
  const atNode = (node) => h("li", { key: `node ${node}` }, h("span", null, `At node ${node}`), iconButton("close", `Remove the hinge at ${node}`, () => toggleNode(node)));
  const onMember = ([member, t], k) => {
    const length = lengthOf(state.model, member);
    const input = numberInput(Number((t * length).toPrecision(5)), (value) => moveSpot(k, value / length), { "aria-label": `Distance along ${member}` });
    return h("li", { key: `spot ${k}` }, h("span", null, `In ${member}, at`), input, iconButton("close", `Remove the hinge in ${member}`, () => removeSpot(k)));
  };
  return section("Your hinges", h("ul", { class: "list" }, nodes.map(atNode), spots.map(onMember)), button("Clear", () => change({ nodes: [], spots: [] })));
}

function momentsVerdict({ within_strength, utilisation, lower_bound }) {
  if (within_strength) return message("good", "Its moments nowhere pass the strength, so both theorems agree.");
  const excess = utilisation === null ? "" : `, by up to ${percent(utilisation - 1)}`;
  return message("warning", `Its moments pass the strength${excess}. Scaled back, they prove λ ≥ ${number(lower_bound)}. Try a hinge where they are marked.`);
}

export function guess() {
  const hinges = current();
  const isEmpty = !hinges.nodes.length && !hinges.spots.length;
  const answer = isEmpty ? {} : ask("guess", { ...hinges, combination: combination() });
  const { data } = answer;
  const isTrue = data?.motion && isExact(data);
  const waiting = "Place enough hinges for the frame to move.";
  return {
    panes: [
      board(hinges),
      mechanismPane("first", answer, data, { empty: waiting }),
      diagramPane("second", answer, data?.moments?.diagram, { marks: (view) => overloadMarks(view, data.moments.overloads), empty: "Its moments show whether a guess is right." }),
    ],
    panel: [
      headline("Your upper bound", "λ ≤", data?.motion && number(data.load_factor), answer,
        data?.motion && excessHint(data),
        data?.motion && bracket(data.moments.lower_bound, data.true_load_factor, data.load_factor)),
      combinationChoice(),
      answer.error ? problems(answer) : data ? message(isTrue && data.is_mechanism ? "good" : data.is_mechanism ? "info" : "warning", data.verdict) : message("info", "Any mechanism gives a load factor that is too high, or right. Find the lowest."),
      !answer.error && data?.moments && momentsVerdict(data.moments),
      !isEmpty && hingeList(hinges),
      data?.work && section("Virtual work", virtualWork(data.work)),
    ],
  };
}
