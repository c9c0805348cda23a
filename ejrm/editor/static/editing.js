// Edits, in the order in which they were made, and their history.

import { askAll, newTurn } from "./asking.js";
import { change, post, state } from "./state.js";

// In milliseconds: typing is read after the first pause, and becomes a step to undo after the second.
const READ_AFTER = 120;
const STEP_AFTER = 1000;
// These operations leave other fields as they are, so a refused one keeps its text and its message.
const LOCAL = /^(toggle|add|set|rename)-/;

let queue = Promise.resolve();
let waiting = 0;
let typing = null;
let lastTyped = -Infinity;

function enqueue(work, changes) {
  waiting += 1;
  newTurn(changes);
  queue = queue.then(work).catch(reportError).then(() => {
    waiting -= 1;
    change();
    if (!waiting && typing === null) askAll();
  });
  return queue;
}

export const settled = () => queue;

// A step to undo holds the text. One that opens an example or a file also holds all else that this sets.
const TEXT = ["text", "example", "opened"];
const FRESH = { rule: "", beta: "", settings: {}, parameters: {}, chosenAxiom: null };
const present = (keys) => Object.fromEntries(keys.map((key) => [key, state[key]]));

function remember(keys = TEXT) {
  state.past.push(present(keys));
  state.future = [];
}

async function read() {
  const text = state.text;
  const { view, error } = await post("edit");
  if (text === state.text) Object.assign(state, { view: view ?? state.view, unreadable: error ?? null });
}

export const reread = (changes) => enqueue(read, changes);

async function send(request, field) {
  const before = state.text;
  const { text, view, error } = await post("edit", request);
  if (before !== state.text) return;
  const refused = state.refusal?.field;
  if (error || !refused || refused === field || !LOCAL.test(request.operation?.name)) {
    if (refused !== field) delete state.typed[refused];
    state.refusal = error ? { ...error, field } : null;
  }
  if (error) return;
  if (text !== before) remember();
  if (state.typed[field] === request.operation?.value) delete state.typed[field];
  lastTyped = -Infinity;
  Object.assign(state, { text, view, unreadable: null });
}

/** A change in the picture. `field` names the input that it was typed in, which keeps its text if refused. */
export function operate(operation, field, changes) {
  if (field) state.typed[field] = operation.value;
  const names = (entries) => entries.map(({ name }) => name);
  const seen = { "seen-rows": names(state.view.agents), "seen-goods": names(state.view.goods) };
  return enqueue(() => send({ operation: { ...operation, ...seen } }, field), changes);
}

/** Show an example or a file in place of the text. `fetched` gives it, or nothing if it cannot be read. */
export function replaceBy(fetched) {
  return enqueue(async () => {
    const opened = await fetched();
    if (!opened) return;
    const { text, title, rule = "", beta = "", axioms = [] } = opened;
    const wanted = axioms.length ? new Set(axioms) : state.wanted;
    const changes = { ...FRESH, text, example: title, opened, rule, beta, wanted, chosenAxiom: axioms[0] ?? null };
    remember(Object.keys(changes));
    lastTyped = -Infinity;
    Object.assign(state, changes, { typed: {}, refusal: null });
    await read();
  });
}

export function openExample({ name }) {
  return replaceBy(async () => {
    const { error, ...opened } = await post("example", { name });
    change(error ? { notice: error.message } : { upload: null });
    return error ? null : opened;
  });
}

export function type(text) {
  if (performance.now() - lastTyped > STEP_AFTER) remember();
  lastTyped = performance.now();
  newTurn({ text, typed: {}, refusal: null });
  clearTimeout(typing);
  typing = setTimeout(() => {
    typing = null;
    reread();
  }, READ_AFTER);
}

function travel(from, to) {
  return enqueue(() => {
    if (state[from].length) {
      state[to].push(present(Object.keys(state[from].at(-1))));
      lastTyped = -Infinity;
      change({ ...state[from].pop(), typed: {}, refusal: null });
    }
    return read();
  });
}

export const undo = () => travel("past", "future");
export const redo = () => travel("future", "past");
