// Starting from an example, an exercise, a blank grid or a file; and downloading the model.

import { post, request } from "./api.js";
import { cameraFor, boxOf } from "./camera.js";
import { h } from "./dom.js";
import { members } from "./drawing.js";
import { blank, open, refresh, set, state } from "./store.js";
import { button, icon, iconButton, message, numberInput } from "./widgets.js";

const THUMBNAIL = [150, 96];
let examples = null;
let seed = 1;
let problem = null;

function opened({ data, error }, more = {}, culprit = "") {
  problem = error && culprit + error.text;
  if (error) set({ dialog: true });
  else open(data.model, { warnings: data.notes ?? [], view: "draw", ...more });
}

export async function openFile(file) {
  if (!file) return;
  const format = file.name.includes(".") ? file.name.split(".").at(-1) : "toml";
  opened(await request(`api/open?format=${encodeURIComponent(format)}`, { method: "POST", body: file }), {}, `${file.name}: `);
}

export async function download(format) {
  const { model } = state;
  const { data, error } = await post("api/save", { model, format });
  if (error) set({ message: `It was saved as JSON, with its fault: ${error.text}` });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([data?.text ?? JSON.stringify(model, null, 1)]));
  link.download = `${model.title?.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 60) || "frame"}.${error ? "json" : format}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10_000);
}

function card(title, about, picture, onclick) {
  return button([h("svg", { viewBox: `0 0 ${THUMBNAIL.join(" ")}`, "aria-hidden": true }, picture), h("b", null, title), h("small", null, about)], onclick, { class: "card" });
}

function exampleCard({ name, about, model }) {
  const camera = cameraFor(model, THUMBNAIL, { box: boxOf(model, 0.05), margin: 6 });
  return card(model.title ?? name, about.replace(/ Units:.*/, ""), members(model, camera), () => opened({ data: { model } }));
}

async function fetchExamples() {
  examples = [];
  const { data, error } = await post("api/examples", {});
  examples = data?.examples ?? [];
  problem = error?.text ?? problem;
  refresh();
}

export function openDialog() {
  if (state.dialog && !examples) fetchExamples();
  const close = () => {
    problem = null;
    set({ dialog: false });
  };
  const mounted = (dialog) => (state.dialog ? dialog.open || dialog.showModal() : dialog.close());
  const chooseFile = (event) => openFile(event.target.files[0]).then(() => (event.target.value = ""));
  const startExercise = async () => opened(await post("api/exercise", { seed }), { exercise: seed, view: "guess" });
  return h("dialog", { key: "dialog", "aria-labelledby": "dialog-title", onclose: close, mounted }, state.dialog && [
    h("h2", { id: "dialog-title" }, h("span", null, "Start from"), iconButton("close", "Close", close)),
    problem && message("error", problem),
    h("div", { class: "sources", key: "sources" },
      h("label", { class: "button" }, icon("open"), "A model file", h("input", { type: "file", class: "unseen", accept: ".toml,.json,.xlsx,.xlsm,.xls,.ods", onchange: chooseFile })),
      h("span", { class: "row" }, button("Exercise number", startExercise), numberInput(seed, (value) => (seed = value), { "aria-label": "The exercise's number", inputmode: "numeric" }))),
    h("div", { class: "cards", key: "cards" },
      card("A blank grid", "Draw your own frame.", h("path", { class: "blank", d: "M75 30v36M57 48h36" }), () => opened({ data: { model: blank() } }, { tool: "member" })),
      (examples ?? []).map(exampleCard)),
  ]);
}
