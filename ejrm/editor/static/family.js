// A family: a slider for each parameter, and the ranges on which each verdict holds.

import { axiomsInQuestion, whyNot } from "./asking.js";
import { button, h } from "./dom.js";
import { reread } from "./editing.js";
import { change, page, post, state } from "./state.js";

const setValues = (values) => reread({ parameters: { ...state.view.parameters, ...values } });

function slider({ name, value, stops, place }) {
  // The thumb follows the hand, and not the answers, which come later.
  const wanted = stops.indexOf(state.parameters[name]);
  const text = (state.view.parameterProblem && state.parameters[name]) || value;
  return h("div.settings", { key: name },
    h("label", {}, `${name} =`, h("input", {
      value: text, "data-shown": text, size: "7", autocomplete: "off", "aria-label": `Value of ${name}`,
      onchange: (event) => setValues({ [name]: event.target.value }),
    })),
    h("input", {
      type: "range", min: "0", max: String(stops.length - 1), value: String(wanted < 0 ? place : wanted),
      "aria-label": `Slider for ${name}`, "aria-valuetext": value, style: { flex: "1" },
      oninput: (event) => setValues({ [name]: stops[event.target.value] }),
    }));
}

export function sliders() {
  if (state.unreadable || !state.view?.sliders.length) return null;
  const { sliders: all, parameterProblem } = state.view;
  const shown = all.map(({ name, value }) => `${name} = ${value}`).join(", ");
  return h("div", {}, all.map(slider),
    parameterProblem && h("p.problem", { id: "parameter-problem", role: "alert" },
      `Not applied: ${parameterProblem}. The page shows ${shown}.`));
}

// These questions count their own turns, so that moving a slider does not end them.
let turn = 0;
let busy = false;

/** Called at each change. It asks for one missing answer at a time. */
export function askRanges() {
  const about = JSON.stringify([state.text, state.rule, state.view?.settings.filter(isChanged)]);
  if (about !== state.ranges.about) {
    [turn, busy] = [turn + 1, false];
    state.ranges = { about, answers: {} };
  }
  // The first verdicts come only once the view is of the present text.
  if (busy || !state.answers.quick?.verdicts || !state.view.sliders.length) return;
  const { answers } = state.ranges;
  const axiom = axiomsInQuestion().find(({ name }) => !answers[name])?.name;
  if (!axiom) return;
  busy = true;
  post("ask", { kind: "ranges", axiom, page: `${page} ranges`, turn }).then((answer) => {
    if (answers !== state.ranges.answers) return;
    answers[axiom] = answer;
    busy = false;
    change();
  });
}

const isChanged = ({ value, options }) => value !== options[0][0];

function range({ status, text, point }) {
  const off = !Object.keys(point).length;
  return h("div", {}, h("b", { class: status }, status), ` ${text} `,
    !off && button("Show", () => setValues(point), {
      "aria-label": `Show a member ${text}`, style: { height: "auto", "min-height": "0", padding: "0 6px" },
    }));
}

export function ranges() {
  if (!state.view.sliders.length) return null;
  return h("dl.ranges", { id: "ranges", "aria-label": "Verdicts on the whole family" },
    axiomsInQuestion().flatMap(({ name, title }) => {
      const answer = state.ranges.answers[name];
      const otherwise = h("span.muted", {}, answer ? `No ranges: ${whyNot(answer)}.` : "Finding the ranges…");
      return [h("dt", {}, title), h("dd", { "data-ranges": name }, answer?.ranges?.map(range) ?? otherwise)];
    }));
}
