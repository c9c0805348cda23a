// What the page knows, and its one way to the server.

export const state = {
  file: "", writable: false, stamp: "", savedText: "", rules: [], examples: [],
  // `example` names the example or the uploaded file that the text comes from, until it is saved.
  text: "", example: "",
  // That example or file as it was opened: its title, text, axioms, and claim or warnings.
  opened: null,
  // The last file that was chosen on the page, its reading options, and why it was refused.
  upload: null,
  // The picture of the last text that could be read, and why the present one cannot.
  view: null, unreadable: null,
  // Fields whose edit is on its way or was refused, and the message for the latter.
  typed: {}, refusal: null,
  past: [], future: [],
  // Every edit starts a new turn. An answer from an earlier turn is thrown away.
  turn: 0,
  rule: "", beta: "", answers: {}, chosenAxiom: null, step: null, stroke: null,
  settings: {}, parameters: {},
  // A family's verdicts on all members, by axiom, and what they are about. They outlast a move of the slider.
  ranges: { about: "", answers: {} }, certificate: null,
  wanted: new Set(), search: null, notice: null, offline: false,
};

export const page = crypto.randomUUID();
let draw = () => {};

export function drawWith(painter) {
  draw = painter;
}

export function change(changes = {}) {
  Object.assign(state, changes);
  draw();
}

export async function post(path, body = {}) {
  const { turn, text, beta, rule, settings, parameters } = state;
  const shown = state.view?.parameters ?? {};
  try {
    const response = await fetch(path, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ page, turn, text, beta, rule, settings, parameters, shown, ...body }),
    });
    state.offline = response.status === 403;
    return await response.json();
  } catch {
    state.offline = true;
    return { error: { message: "the server does not answer" } };
  }
}
