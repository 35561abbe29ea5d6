// Add independent mechanisms so that hinges cancel.

import { ask, combination } from "../api.js";
import { cameraFor } from "../camera.js";
import { h } from "../dom.js";
import { at, motion } from "../drawing.js";
import { mechanismPane, pane } from "../panes.js";
import { set, state } from "../store.js";
import { bracket, button, combinationChoice, headline, hint, icon, message, problems, number, percent, section, table, virtualWork } from "../widgets.js";

const SKETCH = [170, 104];

function card(model, own) {
  const isChosen = state.chosen.includes(own.name);
  const toggle = () => set({ chosen: isChosen ? state.chosen.filter((name) => name !== own.name) : [...state.chosen, own.name] });
  const sketch = motion(model, cameraFor(model, SKETCH, { margin: 8 }), own.motion, { labelled: false, still: true });
  return button([h("svg", { viewBox: `0 0 ${SKETCH.join(" ")}`, "aria-hidden": true }, sketch), h("b", null, isChosen && icon("good"), own.name),
    h("small", null, own.load_factor === null ? "not driven by λ" : `λ ≤ ${number(own.load_factor)}`)], toggle, { class: "card", key: own.name, "aria-pressed": isChosen });
}

function outcome(sum) {
  if (!sum.cancelled) return message("info", "Choose another to add to it.");
  const [one, hinges] = [sum.cancelled.length === 1, sum.cancelled.map((own) => own.label).join(", ")];
  return message("info", `The ${one ? "hinge" : "hinges"} at ${hinges} ${one ? "cancels" : "cancel"}. That saves ${Number(sum.saved.toPrecision(5))}\u00a0θ of internal work, while the external work adds up in full.`);
}

export function combine() {
  const answer = ask("combine", { chosen: state.chosen, combination: combination() });
  const { data, model } = answer;
  const sum = data?.sum;
  const cancelled = (camera) => sum.cancelled?.map((own) => h("g", { class: "cancelled", transform: at(camera.point(own.at)) }, h("circle", { r: 9 }), h("path", { d: "M-4-4 4 4M4-4-4 4" })));
  const isDriven = sum && sum.load_factor !== null;
  const isTrue = isDriven && sum.excess !== null && sum.excess < 1e-6;
  const cards = data && h("div", { class: "cards scrolled" }, data.independent.map((own) => card(model, own)));
  const count = data ? `${data.sections} sections − ${data.redundancy} redundancies = ${data.independent.length} independent mechanisms` : "Independent mechanisms";
  return {
    layout: "pair",
    panes: [
      mechanismPane("main", answer, sum, { extra: cancelled, empty: "Choose mechanisms below, and their combination appears here." }),
      pane("first", { title: count, overlay: cards, outdated: answer.error && data && "last good result", svg: { "aria-hidden": true } }),
    ],
    panel: [
      headline("Upper bound", "λ ≤", sum && number(sum.load_factor), answer,
        isDriven && sum.excess !== null && hint(isTrue ? "That is the collapse load factor." : `${percent(sum.excess)} above the collapse load factor.`),
        isDriven && bracket(null, data.true_load_factor, sum.load_factor)),
      combinationChoice(),
      problems(answer),
      data?.problem ? message("warning", `${data.problem[0].toUpperCase()}${data.problem.slice(1)}.`) : sum ? !(isTrue && !sum.cancelled) && outcome(sum) : data && message("info", "Every mechanism is a sum of the independent ones. They are added in the proportions that cancel the most hinges."),
      sum?.table && section("The sum", table(sum.table)),
      sum?.work && section("Virtual work", virtualWork(sum.work)),
    ],
  };
}
