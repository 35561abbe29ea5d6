// Raise the load, and watch the hinges form.

import { ask, combination } from "../api.js";
import { chart } from "../charts.js";
import { classes, h } from "../dom.js";
import { at, path, textScale } from "../drawing.js";
import { diagramPane, lastGood, mechanismPane, pane } from "../panes.js";
import { set, state } from "../store.js";
import { button, combinationChoice, headline, hint, icon, number, problems, section } from "../widgets.js";
import { askCollapse } from "./draw.js";

const PLAY_SECONDS = 6;
const ROUNDING = 1e-9; // of the collapse load: loads that differ less are the same
const LEAST_RANGE = 1e-9; // of the displacement axis, which needs a length even if nothing moves
let playing = null;

function stop() {
  clearInterval(playing);
  playing = null;
}

function goTo(fraction) {
  stop();
  set({ fraction });
}

function play() {
  if (playing) return goTo(state.fraction);
  const start = performance.now() - (state.fraction < 1 ? state.fraction : 0) * PLAY_SECONDS * 1000;
  playing = setInterval(() => {
    const fraction = Math.min((performance.now() - start) / (PLAY_SECONDS * 1000), 1);
    if (fraction === 1 || state.view !== "step") stop();
    set({ fraction });
  }, 40);
}

function numbered(point, event, k, size) {
  const shape = event.mark === "bending" ? h("circle", { r: size }) : h("rect", { x: -size, y: -size, width: 2 * size, height: 2 * size, rx: 2 });
  return h("g", { class: classes("numbered", (event.closed || !event.formed) && "open"), transform: at(point) }, shape, size > 7 && h("text", null, k + 1));
}

function curve(data, size) {
  const moves = data.curve.map(([move]) => move);
  const [least, most] = [Math.min(0, ...moves), Math.max(...moves, 0) || LEAST_RANGE];
  const end = most + 0.25 * (most - least);
  const { point, axes } = chart(size, [[least, end], [0, 1.15 * data.peak]], [`Displacement of ${data.control}`, "λ"], !data.assumed);
  const whole = [...data.curve, [end, data.curve.at(-1)[1]]];
  const here = [data.displacement, data.load_factor];
  const marks = data.events.map((event, k) => numbered(point([event.displacement, event.load_factor]), event, k, data.events.length > 9 ? 3.5 : 8 * textScale()));
  return [axes, h("path", { class: "curve ahead", d: path(whole.map(point)) }), h("path", { class: "curve", d: path([...data.curve.filter(([, factor]) => factor < data.load_factor), here].map(point)) }),
    marks, h("path", { class: "here", transform: at(point(here)), d: "M0-8 8 0 0 8-8 0z" })];
}

function eventRow(event, k) {
  const status = event.closed ? "closed again" : event.formed ? "formed" : "";
  return h("li", { key: k + 1 }, button([h("b", null, k + 1), h("span", null, event.label), h("small", null, status), h("span", { class: "number" }, number(event.load_factor))],
    () => goTo(event.fraction), { class: classes("event", event.formed && "formed") }));
}

export function step() {
  const answer = ask("step", { fraction: state.fraction, combination: combination() });
  const { data } = answer;
  const events = data?.events ?? [];
  const formed = events.filter((event) => event.formed && !event.closed).length;
  const marks = (camera) => (labels, weight) => events.map((event, k) => {
    if (event.formed) labels.avoid(camera.point(event.at), 10 * weight);
    return event.formed && numbered(camera.point(event.at), event, k, Math.max(11 * weight, 8));
  });
  const next = events.find((event) => event.fraction > state.fraction + ROUNDING)?.fraction ?? 1;
  const last = events.findLast((event) => event.fraction < state.fraction - ROUNDING)?.fraction ?? 0;
  const hasCollapsed = data && data.load_factor >= data.peak * (1 - ROUNDING);
  const collapse = askCollapse();
  return {
    panes: [
      diagramPane("main", answer, data?.diagram, { marks }),
      pane("first", { title: "Load and displacement", draw: data && ((size) => curve(data, size)), outdated: lastGood(answer) }),
      mechanismPane("second", collapse, hasCollapsed && collapse.data, { empty: data && "The frame still stands. Its mechanism appears at collapse." }),
    ],
    panel: [
      headline("Load factor", "λ =", data && number(data.load_factor), answer,
        data && hint(hasCollapsed ? `It collapses, with ${formed} hinges.` : formed ? `${formed} ${formed === 1 ? "hinge has" : "hinges have"} formed.` : "The frame is elastic."),
        data && h("input", { type: "range", "aria-label": "Load, as a part of the collapse load", min: 0, max: 1, step: 0.002, value: String(state.fraction), oninput: (event) => goTo(Number(event.target.value)) }),
        data && h("div", { class: "buttons" }, button("Back", () => goTo(last)), button([icon(playing ? "pause" : "play"), playing ? "Pause" : "Play"], play, { class: "primary" }), button("Next hinge", () => goTo(next)))),
      combinationChoice(data?.combination),
      problems(answer),
      data && section("Hinges, in order", h("ol", { class: "list" }, events.map(eventRow))),
    ],
  };
}
