// The controls and read-outs of the side panel.

import { combination, post } from "./api.js";
import { roundStep } from "./camera.js";
import { classes, h } from "./dom.js";
import { endGesture, replaceModel, set, state } from "./store.js";

const ICONS = {
  select: "M6 3l13 9-6 1.5L10 20z",
  node: "M12 8a4 4 0 1 0 .01 0M12 2v3M12 19v3M2 12h3M19 12h3",
  member: "M7 17 17 7M5 17a2 2 0 1 0 .01 0M19 3a2 2 0 1 0 .01 0",
  support: "M12 4l6 11H6zM3 15h18M8 15l-3 4M13 15l-3 4M18 15l-3 4",
  load: "M12 3v15M7 13l5 5 5-5M4 21h16",
  spread: "M4 5h16M4 5v11M12 5v11M20 5v11M2 14l2 2 2-2M10 14l2 2 2-2M18 14l2 2 2-2M2 20h20",
  undo: "M8 5 3 10l5 5M3 10h11a5 5 0 0 1 0 10h-3",
  redo: "M16 5l5 5-5 5M21 10H10a5 5 0 0 0 0 10h3",
  open: "M3 19V5h6l2 3h10v11z",
  download: "M12 3v12M7 10l5 5 5-5M4 20h16",
  large: "M2 19 8 5l6 14M4.500 14h7M15 19l3.500-8L22 19M16.500 16.500h4",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  play: "M8 5l11 7-11 7z",
  pause: "M8 5v14M16 5v14",
  trash: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13",
  dice: "M5 4h14a1 1 0 0 1 1 1v14a1 1 0 0 1-1 1H5a1 1 0 0 1-1-1V5a1 1 0 0 1 1-1M8.500 8.500h.01M15.500 15.500h.01M12 12h.01",
  close: "M6 6l12 12M18 6 6 18",
  warning: "M12 3l10 18H2zM12 10v5M12 18h.01",
  error: "M8 3h8l5 5v8l-5 5H8l-5-5V8zM9 9l6 6M15 9l-6 6",
  good: "M12 3a9 9 0 1 0 .01 0M8 12l3 3 5-6",
  info: "M12 3a9 9 0 1 0 .01 0M12 11v6M12 7.500h.01",
};

export const icon = (name) => h("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": true }, h("path", { d: ICONS[name] }));
export const button = (text, onclick, props = {}) => h("button", { type: "button", onclick, ...props }, text);
export const iconButton = (name, label, onclick, props = {}) => button(icon(name), onclick, { class: "plain", "aria-label": label, title: label, ...props });
export const section = (title, ...children) => h("section", { key: title }, h("h2", null, title), children);
export const hint = (...text) => h("p", { class: "hint" }, text);

export function number(value, digits = 4) {
  if (value === null) return "∞";
  const size = Math.abs(value);
  if (size && (size < 1e-3 || size >= 1e6)) return value.toExponential(Math.min(digits, 3) - 1).replace(/e\+?(.*)/, (_, power) => ` × 10${raised(power)}`);
  return (size >= 10 ** digits ? value.toFixed(0) : value.toPrecision(digits)).replace("-", "−");
}
const raised = (text) => [...text].map((sign) => (sign === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign])).join("");
export const percent = (part) => (part > 0 && part < 0.001 ? "under 0.1%" : `${(100 * part).toFixed(part < 0.0995 ? 1 : 0)}%`);

/** The one number that a view is about. */
export function headline(label, symbol, value, answer, ...rest) {
  return h("div", { class: classes("headline", answer.error && "outdated"), key: "headline", "aria-busy": Boolean(answer.pending), role: "status" },
    h("span", { class: "label" }, label, answer.error && value && h("span", { class: "badge" }, "last good result")),
    h("p", { class: "figure" }, h("i", null, symbol), " ", h("output", null, value || "–")),
    rest);
}

/** `level` is "error", "warning", "good" or "info". */
export const message = (level, text, ...actions) =>
  h("div", { class: `message ${level}`, role: level === "error" ? "alert" : null }, icon(level), h("p", null, text, actions.some(Boolean) && h("span", { class: "actions" }, actions)));

export async function join(merge, part = null) {
  const model = state.model;
  const { data, error } = await post("api/connect", { model, merge });
  if (error) set({ message: error.text });
  else if (state.model === model) replaceModel(data.model, part);
}

/** An answer's error, or else its warnings, each with buttons to show or mend the fault. */
export function problems({ data, error }) {
  const shown = (level, problem) => {
    const kind = ["load", "member", "node"].find((name) => problem[`${name}s`]?.length);
    const show = kind && button("Show", () => set({ view: "draw", tool: "select", selection: { kind, name: problem[`${kind}s`][0] } }));
    return message(level, problem.text, problem.joinable && button("Join", () => join(true)), show);
  };
  return h("div", { class: "problems", key: "problems" }, error ? shown("error", error) : data?.warnings.map((warning) => shown("warning", warning)));
}

export const labelled = (label, control, ...more) => h("div", { class: "field", key: label }, h("label", null, h("span", null, label), control), more);

export function textInput(value, onchange, props = {}) {
  const commit = (event) => {
    event.target.props.value = undefined; // so that the model's own spelling is shown again
    onchange(event.target.value.trim());
  };
  return h("input", { type: "text", value: String(value ?? ""), onchange: commit, autocomplete: "off", autocapitalize: "off", spellcheck: "false", ...props });
}

/** The number that a text spells; null if it is empty, and otherwise the text itself. */
export const parsed = (text) => (text === "" ? null : Number.isFinite(Number(text.replace("−", "-"))) ? Number(text.replace("−", "-")) : text);

/** It passes on numbers alone, and null for an empty field if that is `optional`. */
export function numberInput(value, onchange, { optional = false, ...props } = {}) {
  return textInput(value, (text) => {
    const given = parsed(text);
    if (typeof given === "number" || (given === null && optional)) onchange(given);
    else set({ message: text ? `“${text}” is not a number. Write it with a decimal point.` : "That field needs a number." });
  }, props);
}

export function choice(value, options, onchange, props = {}) {
  const items = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  return h("select", { value: value ?? "", onchange: (event) => onchange(event.target.value), ...props }, items.map(([key, text]) => h("option", { value: key }, text)));
}

export const checkbox = (label, checked, onchange) =>
  h("label", { class: "check" }, h("input", { type: "checkbox", checked, onchange: (event) => onchange(event.target.checked) }), label);

const reaches = new Map();

/** From near zero to about twice the value first seen, or to both sides of zero if it is `signed`. */
export function slider(label, value, oninput, signed = false, least = null) {
  const key = `${state.epoch} ${label}`;
  const size = Math.abs(value) || 1;
  const reach = reaches.get(key) ?? 0;
  if (size > reach || (value && size < reach / 1000)) reaches.set(key, roundStep(1.6 * size));
  const max = reaches.get(key) ?? reach;
  const step = roundStep(max / 250);
  return h("input", {
    type: "range", "aria-label": label, min: least ?? (signed || value <= 0 ? -max : step), max, step, value: String(value),
    oninput: (event) => oninput(Number(event.target.value), key), onpointerup: endGesture, onblur: endGesture,
  });
}

export function table({ caption, headings, numeric, rows }) {
  const row = (tag, cells) => h("tr", null, cells.map((text, k) => h(tag, { class: numeric[k] && "number", scope: tag === "th" && "col" }, text)));
  return h("div", { class: "table", tabindex: 0, role: "group", "aria-label": caption },
    h("table", null, h("caption", null, caption), h("thead", null, row("th", headings)), h("tbody", null, rows.map((cells) => row("td", cells)))));
}

/** A formula with its symbols set as a textbook sets them. */
export const formula = (text) =>
  text.replaceAll(" - ", " − ").split(/\b(Mp|Np|[WwGgL])\b/).map((part, k) => (k % 2 ? h("i", null, part[0], part[1] && h("sub", null, part[1])) : part));

export function virtualWork(work) {
  if (!work) return null;
  const { internal, external, closing } = state.symbols ? work.symbols : work.numbers;
  const rows = (lines) => lines.map(([label, term]) => h("tr", null, h("th", { scope: "row" }, label), h("td", null, state.symbols ? formula(term) : term)));
  const part = (title, lines) => h("tbody", null, title && h("tr", null, h("th", { colspan: 2, class: "part" }, title)), rows(lines));
  const switches = [[true, "Symbols"], [false, "Numbers"]].map(([symbols, text]) => button(text, () => set({ symbols }), { "aria-pressed": state.symbols === symbols }));
  return [h("div", { class: "switch" }, switches), h("table", { class: "work" }, part("Internal work", internal), part("External work", external), part(null, closing))];
}

export function combinationChoice(governing, whenAll = "The governing one") {
  const names = Object.keys(state.model.combinations ?? {});
  const all = ["", governing && !combination() ? `${whenAll}: ${governing}` : whenAll];
  return names.length > 0 && labelled("Combination", choice(combination(), [all, ...names], (name) => set({ combination: name || null })));
}

const SAME_FACTOR = 1e-6; // of the collapse load factor: a bound this near is that factor, but for the solver's rounding
export const isExact = ({ excess }) => excess !== null && excess < SAME_FACTOR;
export const excessHint = (bound) =>
  bound.excess !== null && hint(isExact(bound) ? "That is the collapse load factor." : `${percent(bound.excess)} above the collapse load factor.`);

/** A number line with the bounds that the user has found, either side of the truth. */
export function bracket(lower, truth, upper) {
  const [low, high] = [lower ?? truth, upper ?? truth];
  const place = (value) => `${high - low > SAME_FACTOR * truth ? 8 + (84 * (value - low)) / (high - low) : 50}%`;
  const entry = (style, label, value) => value !== null && h("li", { class: style }, label, h("b", null, number(value)));
  const marks = [["lower", lower], ["upper", upper], ["true", truth]].map(([style, value]) => value !== null && h("span", { class: style, "--at": place(value) }));
  return h("div", { class: "bracket" }, h("div", { class: "line", "aria-hidden": true }, marks),
    h("ul", null, entry("lower", "Lower bound", lower), entry("true", "Collapse", truth), entry("upper", "Upper bound", upper)));
}
