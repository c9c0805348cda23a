// Asking for verdicts: the quick ones first, and then the slow ones, in two lines that do not wait for each other.

import { change, post, state } from "./state.js";

// Slow questions wait this many milliseconds, so that a run of edits does not start and kill workers.
const PAUSE = 120;
const SLOWEST = ["fjr", "core"];

/** Forget every answer, and disown those on their way. */
export function newTurn(changes = {}) {
  change({ turn: state.turn + 1, answers: {}, step: null, search: null, notice: null, ...changes });
}

/** The answer, or null if there was an edit meanwhile. */
export async function ask(kind, details = {}) {
  const turn = state.turn;
  const answer = await post("ask", { kind, rule: state.rule, ...details });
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
  const others = state.view.axioms.filter(({ name, slow }) => slow && !SLOWEST.includes(name));
  [["degree", ...others.map(({ name }) => name).reverse()], SLOWEST].forEach(async (line) => {
    for (const name of line) {
      if (turn !== state.turn) return;
      const answer = await (name === "degree" ? ask("degree") : ask("axiom", { axiom: name }));
      if (answer) change({ answers: { ...state.answers, [name]: answer } });
    }
  });
}

/** An axiom's verdict, or null while it is due. */
export function verdictOf({ name, slow }) {
  const { quick } = state.answers;
  const answer = slow && quick?.verdicts ? state.answers[name] : quick;
  if (!answer) return null;
  return answer.verdicts?.[name] ?? { status: "undecided", reason: whyNot(answer), rows: [] };
}

export const whyNot = (answer) => answer.undecided ?? answer.error?.message;

/** The axiom that the user chose, or else the first of the instance's defaults that is violated. */
export function shownAxiom() {
  const axioms = canJudge() ? state.view.axioms : [];
  return (
    axioms.find((axiom) => axiom.name === state.chosenAxiom) ??
    axioms.find((axiom) => axiom.usual && verdictOf(axiom)?.status === "violated")
  );
}
