"use strict";
const panels = [...document.querySelectorAll(".mechanism")];
const buttons = [...document.querySelectorAll("nav button")];
const shapes = panels.map((panel) => {
  const svg = panel.querySelector("svg");
  return { svg, members: JSON.parse(svg.dataset.members), hinges: JSON.parse(svg.dataset.hinges) };
});
let chosen = 0;

function pose({ svg, members, hinges }, amount) {
  const at = ([x, y, dx, dy]) => [x + amount * dx, y + amount * dy];
  const polyline = (line) => "M" + line.map(at).join("L");
  svg.querySelector(".moved").setAttribute("d", members.map(polyline).join(""));
  svg.querySelectorAll(".stretched").forEach((path) => path.setAttribute("d", polyline(members[path.dataset.member])));
  svg.querySelectorAll(".hinge").forEach((mark, k) => mark.setAttribute("transform", `translate(${at(hinges[k])})`));
}

function choose(index) {
  pose(shapes[chosen], 1);
  chosen = index;
  panels.forEach((panel, k) => panel.classList.toggle("chosen", k === index));
  buttons.forEach((button, k) => button.setAttribute("aria-pressed", k === index));
}

if (panels.length) {
  document.body.classList.add("live");
  buttons.forEach((button, k) => button.addEventListener("click", () => choose(k)));
  choose(0);
  let still = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const wasStill = still;
  // A printed page shows every mechanism fully moved.
  addEventListener("beforeprint", () => { still = true; pose(shapes[chosen], 1); });
  addEventListener("afterprint", () => { still = wasStill; });
  setInterval(() => still || pose(shapes[chosen], Math.cos(performance.now() / 800) ** 2), 33);
}
