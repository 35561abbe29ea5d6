// The state of the page, its undo history, and their copy in the browser's storage.

const MOST_STEPS = 200;
const STORED_STEPS = [50, 5, 0]; // fewer, each time the storage proves too small
const KEPT = ["view", "tool", "box", "turn", "combination", "force", "guess", "chosen", "moments", "balanceAt", "fraction", "groups", "point", "run", "analysis", "family", "exercise", "warnings", "large", "still", "symbols"];
const ABOUT_ONE_MODEL = () => ({
  selection: null, box: null, turn: { yaw: 0.58, pitch: 0.33, zoom: 1 }, combination: null, force: null, guess: { nodes: [], spots: [] },
  chosen: [], moments: bare({}), balanceAt: null, fraction: 0.5, groups: null, point: [1, 1], analysis: null, family: 0,
  exercise: null, warnings: [], from: null, cursor: null,
});

export const state = {
  model: blank(), past: [], future: [], epoch: 0, view: "draw", tool: "select", run: null, dialog: false, message: null,
  large: false, symbols: true, still: matchMedia("(prefers-reduced-motion: reduce)").matches, ...ABOUT_ONE_MODEL(),
};
let storageKey = null;
let gesture = null;
let onChange = () => {};
let isDue = false;
let saving = null;

/** Tables keyed by users' names have no prototype, so that a node may be called "constructor". */
export function bare(value) {
  return value && typeof value === "object" && !Array.isArray(value) ? Object.assign(Object.create(null), value) : value;
}

export function parse(text) {
  return JSON.parse(text, (_, value) => bare(value));
}

export function blank() {
  return complete({ title: "" });
}

function complete(model) {
  return parse(JSON.stringify({ variables: {}, nodes: {}, supports: {}, members: {}, loads: [], ...model }));
}

export function refresh() {
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    onChange();
  });
}

export function set(changes) {
  Object.assign(state, changes);
  clearTimeout(saving);
  saving = setTimeout(save, 300);
  refresh();
}

/** Change a copy of the model. Edits with the same `part` of a gesture, as of one drag, are undone together. */
export function edit(change, part = null) {
  const model = complete(state.model);
  change(model);
  if (JSON.stringify(model) === JSON.stringify(state.model)) return refresh();
  const goesOn = part !== null && part === gesture;
  gesture = part;
  set({ model, past: goesOn ? state.past : remembered(), future: [] });
}

export function endGesture() {
  gesture = null;
}

const remembered = () => [...state.past, { model: state.model, epoch: state.epoch }].slice(-MOST_STEPS);

/** Another model altogether. Undo brings the last one back. */
export function open(model, more = {}) {
  endGesture();
  const isFirst = !state.past.length && !Object.keys(state.model.nodes).length;
  const past = isFirst ? [] : remembered();
  set({ ...ABOUT_ONE_MODEL(), model: complete(model), past, future: [], epoch: Date.now(), dialog: false, tool: "select", ...more });
}

/** The same model, as the server has changed it. */
export function replaceModel(model, part) {
  edit((copy) => {
    for (const key in copy) delete copy[key];
    Object.assign(copy, complete(model));
  }, part);
}

function travel(from, to) {
  const step = state[from].at(-1);
  if (!step) return;
  endGesture();
  const reset = step.epoch === state.epoch ? { from: null } : ABOUT_ONE_MODEL();
  set({ ...reset, ...step, [from]: state[from].slice(0, -1), [to]: [...state[to], { model: state.model, epoch: state.epoch }] });
}
export const undo = () => travel("past", "future");
export const redo = () => travel("future", "past");

function save() {
  clearTimeout(saving);
  const kept = Object.fromEntries([...KEPT, "model", "epoch"].map((key) => [key, state[key]]));
  for (const steps of STORED_STEPS) {
    const last = (list) => (steps ? list.slice(-steps) : []);
    try {
      const text = JSON.stringify({ ...kept, past: last(state.past), future: last(state.future) });
      sessionStorage.setItem(storageKey, text); // this tab's own, whatever other tabs do
      return localStorage.setItem(storageKey, text);
    } catch {
      continue;
    }
  }
  state.message = "This browser will not store the model, so a reload could lose it. Download it to keep it.";
  refresh();
}

function stored() {
  try {
    return parse(sessionStorage.getItem(storageKey) ?? localStorage.getItem(storageKey));
  } catch {
    return null;
  }
}

/** Take up the work of the last visit, or else the model that the server was started with. */
export function start({ model, model_warnings: warnings, key }, render) {
  storageKey = `limitanalysis-1-${key}`;
  onChange = render;
  const last = stored();
  if (last) Object.assign(state, last);
  else if (model) open(model, { warnings });
  else state.dialog = true;
  addEventListener("pagehide", save);
  refresh();
}
