// Add independent mechanisms so that hinges cancel.

import { ask, combination } from "../api.js";
import { cameraFor } from "../camera.js";
import { h } from "../dom.js";
import { at, motion } from "../drawing.js";
import { lastGood, mechanismPane, pane } from "../panes.js";
import { set, state } from "../store.js";
import { bracket, button, combinationChoice, excessHint, headline, icon, isExact, message, number, problems, section, table, virtualWork } from "../widgets.js";

const SKETCH = [170, 104];

function card(model, mechanism) {
  const isChosen = state.chosen.includes(mechanism.name);
  const toggle = () => set({ chosen: isChosen ? state.chosen.filter((name) => name !== mechanism.name) : [...state.chosen, mechanism.name] });
  const sketch = motion(model, cameraFor(model, SKETCH, { margin: 8 }), mechanism.motion, { labelled: false, still: true });
  return button([h("svg", { viewBox: `0 0 ${SKETCH.join(" ")}`, "aria-hidden": true }, sketch), h("b", null, isChosen && icon("good"), mechanism.name),
    h("small", null, mechanism.load_factor === null ? "not driven by λ" : `λ ≤ ${number(mechanism.load_factor)}`)], toggle, { class: "card", key: mechanism.name, "aria-pressed": isChosen });
}

function outcome(sum) {
  if (!sum.cancelled) return message("info", "Choose another to add to it.");
  const one = sum.cancelled.length === 1;
  const hinges = sum.cancelled.map((hinge) => hinge.label).join(", ");
  return message("info", `The ${one ? "hinge" : "hinges"} at ${hinges} ${one ? "cancels" : "cancel"}. That saves ${Number(sum.saved.toPrecision(5))}\u00a0θ of internal work, while the external work adds up in full.`);
}

export function combine() {
  const answer = ask("combine", { chosen: state.chosen, combination: combination() });
  const { data, model } = answer;
  const sum = data?.sum;
  const cancelled = (camera) => sum.cancelled?.map((hinge) => h("g", { class: "cancelled", transform: at(camera.point(hinge.at)) }, h("circle", { r: 9 }), h("path", { d: "M-4-4 4 4M4-4-4 4" })));
  const isDriven = sum && sum.load_factor !== null;
  const isTrue = isDriven && isExact(sum);
  const cards = data && h("div", { class: "cards scrolled" }, data.independent.map((mechanism) => card(model, mechanism)));
  const count = data ? `${data.sections} sections − ${data.redundancy} redundancies = ${data.independent.length} independent mechanisms` : "Independent mechanisms";
  return {
    layout: "pair",
    panes: [
      mechanismPane("main", answer, sum, { extra: cancelled, empty: "Choose mechanisms below, and their combination appears here." }),
      pane("first", { title: count, overlay: cards, outdated: lastGood(answer), svg: { "aria-hidden": true } }),
    ],
    panel: [
      headline("Upper bound", "λ ≤", sum && number(sum.load_factor), answer,
        isDriven && excessHint(sum),
        isDriven && bracket(null, data.true_load_factor, sum.load_factor)),
      combinationChoice(),
      problems(answer),
      data?.problem ? message("warning", `${data.problem[0].toUpperCase()}${data.problem.slice(1)}.`) : sum ? !(isTrue && !sum.cancelled) && outcome(sum) : data && message("info", "Every mechanism is a sum of the independent ones. They are added in the proportions that cancel the most hinges."),
      sum?.table && section("The sum", table(sum.table)),
      sum?.work && section("Virtual work", virtualWork(sum.work)),
    ],
  };
}
