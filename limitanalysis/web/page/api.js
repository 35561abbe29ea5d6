// Questions to the server. Each kind has one request under way at a time, so answers come in the order of
// their questions, and a stale one can never replace a newer one.

import { parse, refresh, state } from "./store.js";

const UNREACHABLE = { text: "The server does not answer. Your drawing is kept: start limitanalysis serve again.", passing: true };
const RETRY = 2000; // milliseconds
const channels = new Map();

/** Resolves to `{ data }` or `{ error }`. */
export async function request(address, options = {}) {
  try {
    const response = await fetch(address, options);
    const data = parse(await response.text());
    return response.ok ? { data } : { error: { ...data.error, passing: response.status === 429 } };
  } catch {
    return { error: UNREACHABLE };
  }
}

export const post = (address, body) =>
  request(address, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });

/**
 * The latest answer to this kind of question; the question is sent if it is new. `data` and its `model` are those of
 * the last good answer, which outlive an `error`. `pending` says that a newer answer is on its way.
 */
export function ask(kind, details = {}) {
  if (channels.get(kind)?.epoch !== state.epoch) channels.set(kind, { epoch: state.epoch });
  const channel = channels.get(kind);
  const text = JSON.stringify(details);
  if (channel.wanted?.model !== state.model || channel.wanted.text !== text) channel.wanted = { model: state.model, details, text };
  send(kind, channel);
  return { data: channel.data, model: channel.model, error: channel.error, pending: channel.answered !== channel.wanted };
}

async function send(kind, channel) {
  const question = channel.wanted;
  if (channel.busy || channel.answered === question) return;
  channel.busy = true;
  const { data, error } = await post(`api/${kind}`, { model: question.model, ...question.details });
  Object.assign(channel, { busy: false, answered: question, error }, data && { data, model: question.model });
  if (error?.passing) {
    setTimeout(() => {
      if (channel.answered === question) channel.answered = null;
      refresh();
    }, RETRY);
  }
  refresh();
}

/** The chosen load combination, if the model still has it. */
export const combination = () => (state.combination in (state.model.combinations ?? {}) && state.combination) || null;
