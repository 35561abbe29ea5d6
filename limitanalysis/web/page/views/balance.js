// Guess moments, and see what the static theorem makes of them.

import { ask, combination } from "../api.js";
import { cameraWithLoads } from "../camera.js";
import { h } from "../dom.js";
import { at, chord, overloadMarks, shifted, unit } from "../drawing.js";
import { between, distance } from "../edits.js";
import { figure } from "../figure.js";
import { diagramPane, pane } from "../panes.js";
import { bare, set, state } from "../store.js";
import { bracket, button, combinationChoice, headline, hint, labelled, message, number, numberInput, problems, section } from "../widgets.js";
import { askCollapse } from "./draw.js";

function momentField({ label, member, moment }, k) {
  const change = (value) => {
    const moments = bare({ ...state.moments, [label]: value });
    if (value === null) delete moments[label];
    set({ moments });
  };
  const input = numberInput(state.moments[label], change, { optional: true, placeholder: moment === null ? "" : number(moment), title: `Sagging in ${member} is positive` });
  return labelled(`${k + 1}. ${label}`, input);
}

export function balance() {
  const answer = ask("balance", { moments: state.moments, load_factor: state.balanceAt, combination: combination() });
  const { data } = answer;
  const check = data?.check;
  const draw = (size) => {
    const model = answer.model ?? state.model;
    const camera = cameraWithLoads(model, size);
    const marks = (labels) => data?.sections.map((place, k) => {
      const [start, end] = chord(model, camera, place.member);
      const here = between(start, end, place.t);
      // Where several members meet, each one's section is drawn a little inside it.
      const point = place.is_shared ? shifted(here, unit(shifted(between(start, end, 0.5), here, -1)), Math.min(26, distance(start, end) / 3)) : here;
      labels.avoid(point, 9);
      return h("g", { class: "numbered open", transform: at(point) }, h("circle", { r: 10 }), h("text", null, k + 1));
    });
    return figure(model, camera, askCollapse(), { marks });
  };
  const title = check && !check.in_equilibrium ? { title: "The nearest moments that are in equilibrium" } : {};
  return {
    layout: "pair even",
    panes: [
      pane("main", { title: "The critical sections", draw }),
      diagramPane("first", answer, check?.diagram, { marks: (camera) => overloadMarks(camera, check.overloads), empty: "Give a moment, and its diagram appears here.", ...title }),
    ],
    panel: [
      headline("Your lower bound", "λ ≥", check?.in_equilibrium && number(check.lower_bound), answer, check?.in_equilibrium && bracket(check.lower_bound, check.true, null)),
      combinationChoice(),
      problems(answer),
      check ? message(!check.in_equilibrium ? "error" : check.within_strength ? "good" : "warning", check.verdict) : data && message("info", "Moments that balance the loads, and nowhere pass the strength, give a load factor that is too low, or right. Find the highest."),
      data && section("Your moments",
        hint("Sagging is positive: tension on the right, seen from a member's start. An empty one follows from equilibrium."),
        labelled("At λ", numberInput(state.balanceAt, (balanceAt) => set({ balanceAt }), { optional: true, placeholder: check ? number(check.load_factor) : "what they fix, or 1" })),
        data.sections.map(momentField),
        button("Clear", () => set({ moments: bare({}), balanceAt: null }))),
    ],
  };
}
