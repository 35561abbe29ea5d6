// The page as a whole: its header, the view that is chosen, and the keys that work everywhere.

import { request } from "./api.js";
import { isTall } from "./camera.js";
import { animate, classes, h, patch } from "./dom.js";
import { isSpace } from "./edits.js";
import { download, openDialog, openFile } from "./files.js";
import { ARROWS } from "./panes.js";
import { edit, redo, set, start, state, undo } from "./store.js";
import { balance } from "./views/balance.js";
import { combine } from "./views/combine.js";
import { draw, nextStep } from "./views/draw.js";
import { guess } from "./views/guess.js";
import { polygon } from "./views/polygon.js";
import { follow, reliability } from "./views/reliability.js";
import { step } from "./views/step.js";
import { button, icon, iconButton, message, textInput } from "./widgets.js";

const VIEWS = { draw, guess, combine, balance, step, polygon, reliability };
const IN_SPACE = ["draw", "polygon", "reliability"];
const root = document.getElementById("app");
let layout = { epoch: null, isTall: false };

const offered = () => (nextStep(state.model) ? ["draw"] : isSpace(state.model) ? IN_SPACE : Object.keys(VIEWS));

function tabs(view) {
  const names = offered();
  const onkeydown = (event) => {
    const way = ARROWS[event.key]?.[0];
    if (!way) return;
    const next = names.at((names.indexOf(view) + way) % names.length);
    set({ view: next });
    document.getElementById(`tab-${next}`).focus();
  };
  const why = isSpace(state.model) ? "For planar frames only" : "First draw, support and load the frame";
  return h("nav", { role: "tablist", "aria-label": "Views", onkeydown }, Object.keys(VIEWS).map((name) =>
    button(name[0].toUpperCase() + name.slice(1), () => set({ view: name }), {
      role: "tab", id: `tab-${name}`, "aria-selected": name === view, "aria-controls": "view", tabindex: name === view ? 0 : -1,
      disabled: !names.includes(name), title: !names.includes(name) && why,
    })));
}

function header(view) {
  const retitle = (title) => edit((model) => (model.title = title));
  const saveAs = (format) => button(`As ${format.toUpperCase()}`, () => download(format), { popovertarget: "formats", popovertargetaction: "hide" });
  return h("header", null,
    h("h1", null, h("img", { src: "icon.svg", alt: "limitanalysis" }), textInput(state.model.title, retitle, { "aria-label": "Title", placeholder: "Untitled frame" })),
    tabs(view),
    h("div", { class: "commands" },
      iconButton("undo", "Undo", undo, { disabled: !state.past.length }),
      iconButton("redo", "Redo", redo, { disabled: !state.future.length }),
      iconButton("large", "Large type, for a projector", () => set({ large: !state.large }), { "aria-pressed": state.large }),
      button([icon("open"), h("span", null, "Open")], () => set({ dialog: true }), { "aria-label": "Open" }),
      button([icon("download"), h("span", null, "Download")], null, { popovertarget: "formats", "aria-label": "Download" }),
      h("div", { id: "formats", popover: "auto" }, saveAs("toml"), saveAs("json"))));
}

function render() {
  const view = offered().includes(state.view) ? state.view : "draw";
  // The panes keep their places while a frame is edited, or they would jump under the pointer.
  if (layout.epoch !== state.epoch) layout = { epoch: state.epoch, isTall: isTall(state.model) };
  const shown = VIEWS[view]();
  const solution = state.exercise !== null && h("a", { href: `exercise/${state.exercise}`, target: "_blank", class: "solution" }, `The worked solution of exercise ${state.exercise}`);
  document.title = `${state.model.title || "Untitled frame"} · limitanalysis`;
  document.documentElement.classList.toggle("large", state.large);
  patch(root, [
    header(view),
    h("main", { id: "view", role: "tabpanel", "aria-labelledby": `tab-${view}` },
      h("div", { class: classes("stage", shown.layout, layout.isTall && "tall") }, shown.panes),
      h("aside", { key: view, "aria-label": "Results and settings" }, shown.panel, solution)),
    openDialog(),
    h("div", { class: "toast", key: "toast" }, state.message && message("error", state.message, button("Dismiss", () => set({ message: null })))),
  ]);
}

addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.target.type === "text" || !["z", "y"].includes(key)) return;
  event.preventDefault();
  (key === "y" || event.shiftKey ? redo : undo)();
});
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  openFile(event.dataTransfer.files[0]);
});

const { data, error } = await request("api/start");
if (error) root.textContent = error.text;
else {
  start(data, render);
  animate(() => !state.still);
  follow();
}
