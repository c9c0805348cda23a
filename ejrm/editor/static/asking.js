// Asking for verdicts: the quick ones first, and then the slow ones, in queues that do not wait for each other.

import { change, post, state } from "./state.js";

// Slow questions wait this many milliseconds, so that a run of edits does not start and kill workers.
const PAUSE = 120;
// Stands for the degree among the names of axioms.
const DEGREE = null;

/** Forget every answer, and disown those on their way. */
export function newTurn(changes = {}) {
  change({ turn: state.turn + 1, answers: {}, step: null, search: null, notice: null, certificate: null, ...changes });
}

/** The answer, or null if there was an edit meanwhile. */
export async function ask(kind, details = {}) {
  const turn = state.turn;
  const answer = await post("ask", { kind, ...details });
  return turn === state.turn ? answer : null;
}

export const isInstance = () => !state.unreadable && state.view?.axioms.length > 0;
export const canJudge = () => isInstance() && (state.rule !== "" || !state.view.problem);

export async function askAll() {
  if (!canJudge()) return;
  const turn = state.turn;
  const quick = await ask("quick");
  if (!quick) return;
  change({ answers: { quick } });
  if (!quick.verdicts) return;
  await new Promise((resume) => setTimeout(resume, PAUSE));
  // The degree goes first in the first queue.
  const queues = { 1: [DEGREE] };
  for (const { name, queue } of [...state.view.axioms].reverse()) if (queue) (queues[queue] ??= []).push(name);
  Object.values(queues).forEach(async (names) => {
    for (const name of names) {
      if (turn !== state.turn) return;
      const answer = await (name === DEGREE ? ask("degree") : ask("axiom", { axiom: name }));
      if (answer) change({ answers: { ...state.answers, [name === DEGREE ? "degree" : `axiom ${name}`]: answer } });
    }
  });
}

/** An axiom's verdict, or null while it is due. */
export function verdictOf({ name, queue }) {
  const { quick } = state.answers;
  const answer = queue && quick?.verdicts ? state.answers[`axiom ${name}`] : quick;
  if (!answer) return null;
  return answer.verdicts?.[name] ?? { status: "undecided", reason: whyNot(answer), rows: [] };
}

export const whyNot = (answer) => answer.undecided ?? answer.error?.message;

/** The axiom that the user chose, or else the first of the instance's defaults and the user's own that is violated. */
export function shownAxiom() {
  const axioms = canJudge() ? state.view.axioms : [];
  return (
    axioms.find((axiom) => axiom.name === state.chosenAxiom) ??
    axioms.find((axiom) => axiom.usual && verdictOf(axiom)?.status === "violated")
  );
}

/** The shown axiom, an example's, and the defaults. Certificates and a family's ranges are about these. */
export function axiomsInQuestion() {
  const shown = shownAxiom();
  const named = state.opened?.axioms ?? [];
  return canJudge() ? state.view.axioms.filter((each) => each.usual || each === shown || named.includes(each.name)) : [];
}
