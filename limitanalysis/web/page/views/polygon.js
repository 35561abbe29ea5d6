// Move about in the collapse polygon of two groups of loads.

import { ask } from "../api.js";
import { roundStep } from "../camera.js";
import { chart } from "../charts.js";
import { h } from "../dom.js";
import { at, path } from "../drawing.js";
import { clamp, tidy } from "../edits.js";
import { ARROWS, diagramPane, lastGood, mechanismPane, pane, pointerAt } from "../panes.js";
import { set, state } from "../store.js";
import { choice, headline, hint, labelled, message, number, numberInput, problems, section } from "../widgets.js";

const ROOM = 1.25;
let plotted = null;

const stepOf = (extent) => roundStep(extent / 120);
const moveTo = (point, extents) =>
  set({ point: point.map((value, k) => tidy(Math.round(clamp(value, -ROOM * extents[k], ROOM * extents[k]) / stepOf(extents[k])) * stepOf(extents[k])) + 0) });

function picture(data, size) {
  plotted = chart(size, data.extent.map((extent) => [-ROOM * extent, ROOM * extent]), data.groups.map((group) => `Factor on ${group}`));
  const { point, axes, area } = plotted;
  const edge = data.here && data.point.map((value) => value * data.here.load_factor);
  const sides = data.sides.filter((side) => side.name).map((side) => h("path", { class: "side", d: path(side.points.map(point)) }, h("title", null, side.name)));
  const corners = data.sides.map((side) => h("circle", { class: "corner", transform: at(point(side.points[0])), r: 3.5 }));
  return [axes, h("clipPath", { id: "plot" }, h("rect", area)),
    h("g", { "clip-path": "url(#plot)" }, h("path", { class: "safe", d: `${path(data.sides.flatMap((side) => side.points).map(point))}Z` }), sides, corners,
      edge && h("path", { class: "ray", d: path([[0, 0], edge, data.point].map(point)) }), edge && h("circle", { class: "hinge", transform: at(point(edge)), r: 6 }),
      h("path", { class: "here", transform: at(point(state.point)), d: "M0-11 11 0 0 11-11 0z" }))];
}

function controls({ extent }) {
  const follow = (event) => event.currentTarget.hasPointerCapture(event.pointerId) && moveTo(plotted.value(pointerAt(event)), extent);
  return {
    class: "board polygon", role: "application", tabindex: 0, "aria-describedby": "advice", onpointermove: follow,
    onpointerdown(event) {
      event.currentTarget.setPointerCapture(event.pointerId);
      follow(event);
    },
    onkeydown(event) {
      if (!ARROWS[event.key]) return;
      event.preventDefault();
      moveTo(state.point.map((value, k) => value + 5 * stepOf(extent[k]) * ARROWS[event.key][k]), extent);
    },
  };
}

function groupFields(data) {
  return data.groups.map((group, k) => {
    const choose = (name) => set({ groups: data.groups.includes(name) ? data.groups.toReversed() : data.groups.with(k, name) });
    return h("div", { key: k + 1 }, labelled(k ? "Upwards" : "Across", choice(group, data.choices, choose)),
      labelled("Its factor", numberInput(state.point[k], (value) => set({ point: state.point.with(k, value) }), { "aria-label": `Factor on ${group}` })));
  });
}

export function polygon() {
  const answer = ask("polygon", { point: state.point, groups: state.groups });
  const { data } = answer;
  const here = data?.here;
  const empty = data && "No mechanism lies in this direction.";
  const verdict = !here ? ["good", "Inside: no multiple of these loads collapses the frame."]
    : here.load_factor > 1 ? ["good", "Inside: the frame carries these loads."] : ["warning", "Outside: the frame collapses before it gets here."];
  return {
    layout: "wide",
    panes: [
      pane("main", {
        title: "The collapse polygon: each side is a mechanism", draw: data && ((size) => picture(data, size)), svg: data ? controls(data) : {},
        outdated: lastGood(answer), overlay: data && h("p", { class: "advice", id: "advice" }, "Drag the diamond, or move it with the arrow keys."),
      }),
      mechanismPane("first", answer, here, { empty }),
      diagramPane("second", answer, here?.diagram, { hinges: here?.motion.hinges, empty }),
    ],
    panel: [
      headline("Factor to the edge", "λ =", data && number(here?.load_factor ?? null), answer, here && hint(`If both groups grow in this ratio, the mechanism is: ${here.name}.`)),
      problems(answer),
      data && !answer.error && message(...verdict),
      data && section("The two groups", groupFields(data), hint("Both are scaled, even if permanent. Any other load stays at its mean.")),
    ],
  };
}
