// What is judged, the rule's steps, the verdicts and the reason for one of them.

import { canJudge, shownAxiom, verdictOf } from "./asking.js";
import { button, h, sentence } from "./dom.js";
import { operate, reread } from "./editing.js";
import { ranges, sliders } from "./family.js";
import { change, state } from "./state.js";

const SIGNS = { holds: "✓", violated: "✕", undecided: "?", due: "…" };

function subject() {
  const options = [{ name: "", title: "Your allocation" }, ...state.rules];
  return h("select", {
    id: "rule", "aria-label": "What to judge", value: state.rule,
    onchange: (event) => reread({ rule: event.target.value }),
  }, options.map(({ name, title }) => h("option", { value: name }, title)));
}

/** The server offers only those that suit the instance and the rule. */
function setting({ name, value, options }) {
  const choose = (event) => reread({ settings: { ...state.settings, [name]: event.target.value } });
  return h("label", { key: name }, name,
    h("select", { id: name, "aria-label": sentence(name).slice(0, -1), value, onchange: choose },
      options.map(([each, title]) => h("option", { value: each }, title))));
}

function claim() {
  const { title, claim: words, text } = state.opened ?? {};
  return words && h("p.claim", { id: "claim" }, h("b", {}, title), ` ${words}.`,
    /^(Ours|Past the paper|Erratum)/.test(words) && h("span.muted", {}, " Model-derived, not peer-reviewed."),
    text !== state.text && h("span.muted", {}, " You have changed the example since."));
}

/** A rule's outcome takes the allocation's place in the picture, but Save still writes the allocation. */
function hiddenProblem() {
  const problem = state.rule && !state.unreadable && state.view?.problem;
  return problem?.field === "allocation" && h("p.problem", { id: "hidden-problem", role: "alert" },
    `Your allocation, which the rule's outcome hides, cannot be saved: ${problem.message}`);
}

function stepper({ steps }) {
  // The outcome comes after the last step, and the first step after the outcome.
  const order = [...steps.keys(), null];
  const go = (by) => () => change({ step: order.at((order.indexOf(state.step) + by) % order.length) });
  const count = `${steps.length} step${steps.length === 1 ? "" : "s"}`;
  return h("div.line", {},
    button("‹", go(-1), { "aria-label": "Previous step" }),
    h("span.place", {}, state.step === null ? count : `step ${state.step + 1} of ${steps.length}`),
    button("›", go(1), { "aria-label": "Next step" }));
}

function keep({ bundle }) {
  document.getElementById("rule").focus();
  operate({ name: "set-allocation", bundle }, null, { rule: "" });
}

function story(outcome) {
  const step = outcome.steps[state.step];
  return h("div", { id: "outcome", role: "status" },
    h("p", {}, step ? `Step ${state.step + 1}: ${step.sentence}.` : outcome.sentence),
    step ? h("p.muted", {}, step.column && "Amounts are for each copy of an agent. ", "The verdicts are on the final outcome.")
      : outcome.notes.map((note) => h("p.muted", {}, note)));
}

function chip(axiom, shown) {
  const status = verdictOf(axiom)?.status ?? "due";
  return h("button.chip", {
    key: axiom.name, class: status, "data-axiom": axiom.name, "data-status": status,
    "aria-label": `${axiom.title}: ${status === "due" ? "being checked" : status}`,
    "aria-pressed": String(axiom === shown),
    onclick: () => change({ chosenAxiom: axiom.name, step: null }),
  }, h("span.sign", {}, SIGNS[status]), axiom.title);
}

function beta() {
  return h("label.beta", { key: "beta" }, "beta", h("input", {
    value: state.beta, "data-shown": state.beta, placeholder: "none", autocomplete: "off",
    "aria-label": "Beta, for EJR-beta", "aria-describedby": "beta-problem",
    onchange: (event) => reread({ beta: event.target.value }),
  }));
}

function reason(axiom) {
  const verdict = axiom && verdictOf(axiom);
  if (!axiom && state.answers.quick) return [h("p.muted", {}, "Choose an axiom for its reason.")];
  if (!verdict) return [h("p.muted", {}, "Checking…")];
  return [
    h("h3", { class: verdict.status }, `${axiom.title} ${verdict.status === "holds" ? "" : "is "}${verdict.status}`),
    verdict.reason && h("p", {}, sentence(verdict.reason)),
    h("dl", {}, verdict.rows.flatMap(([heading, text]) => [h("dt", {}, heading), h("dd", {}, text)])),
  ];
}

export function verdicts() {
  const { outcome, error, undecided } = state.answers.quick ?? {};
  const shown = shownAxiom();
  const judged = canJudge() && !error;
  return [
    claim(),
    h("div.line", {},
      h("h2", {}, "Verdicts on"), subject(),
      outcome?.steps.length > 0 && stepper(outcome),
      outcome && !state.view.sliders.length && button("Make it my allocation", () => keep(outcome))),
    h("div.settings", {}, state.unreadable ? [] : state.view?.settings.map(setting) ?? []),
    sliders(),
    hiddenProblem(),
    outcome && story(outcome),
    error && h("p.problem", { role: "alert" }, error.message),
    undecided && h("p.muted", {}, `Undecided: ${undecided}.`),
    !canJudge() && h("p.muted", {}, "Verdicts appear when the instance is complete and the allocation fits."),
    judged && h("div.chips", {}, state.view.axioms.map((axiom) => chip(axiom, shown)),
      state.view.quota !== "droop" && beta()),
    judged && h("p.problem", { id: "beta-problem", role: "alert" }, state.view.betaProblem),
    h("p.muted", { id: "certificate", role: "status" }, state.certificate),
    judged && ranges(),
    judged && h("div", { id: "reason", role: "status" }, reason(shown)),
  ];
}
