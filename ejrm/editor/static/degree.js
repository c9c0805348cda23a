// The degree against the bounds, as a plot and as exact rows.

import { canJudge, whyNot } from "./asking.js";
import { h } from "./dom.js";
import { state } from "./state.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [58, 300, 12, 150];
const x = (place) => (LEFT + place * (RIGHT - LEFT)).toFixed(1);
const y = (place) => (BOTTOM - place * (BOTTOM - TOP)).toFixed(1);
const line = (kind, points) =>
  h("polyline", { class: kind, points: points.map((point) => `${x(point[0])},${y(point[1])}`).join(" ") });
const label = (text, left, top, anchor) => h("text", { x: left, y: top, "text-anchor": anchor }, text);
const mark = (...ends) => h("polyline.tick", { points: ends.join(" ") });

function axes(ticks) {
  return [
    ...ticks.t.flatMap(({ place, text }) => [
      line("grid", [[place, 0], [place, 1]]),
      mark([x(place), BOTTOM], [x(place), BOTTOM + 4]), label(text, x(place), BOTTOM + 16, "middle")]),
    ...ticks.average.flatMap(({ place, text }) => [
      line("grid", [[0, place], [1, place]]),
      mark([LEFT - 4, y(place)], [LEFT, y(place)]), label(text, LEFT - 7, Number(y(place)) + 4, "end")]),
    line("axes", [[0, 1], [0, 0], [1, 0]]),
    label("t", x(0.5), BOTTOM + 30, "middle"),
  ];
}

function plot({ steps, bounds, ticks }) {
  const title = "The worst average satisfaction against t; the table has the exact values";
  return h("figure", {},
    h("svg", { viewBox: "0 0 330 186", role: "img", "aria-label": title },
      axes(ticks),
      steps.map((step) => line("measured", step)),
      bounds.map(({ points }, place) => line(`bound bound-${place}`, points))),
    h("figcaption", {},
      h("span.measured", {}, "average"),
      bounds.map(({ name }, place) => h("span", { class: `bound-${place}` }, name))));
}

function table({ headings, rows }) {
  return h("div.table", { tabindex: "0", role: "group", "aria-label": "Exact values" },
    h("table", {},
      h("thead", {}, h("tr", {}, headings.map((heading) => h("th", {}, heading)))),
      h("tbody", {}, rows.map((row) => h("tr", {}, row.map((cell) => h("td", {}, cell)))))));
}

function body(answer) {
  if (!answer) return [h("p.muted", {}, "Measuring…")];
  if (!answer.rows) return [h("p.muted", {}, `Undecided: ${whyNot(answer)}.`)];
  return [
    answer.rows.length > 0 && h("div.beside", {}, plot(answer), table(answer)),
    h("p.muted", {}, answer.notes.join(" ")),
  ];
}

export function degree() {
  const { quick, degree: answer } = state.answers;
  if (!canJudge() || quick?.error) return [];
  return [
    h("h2", {}, "Degree"),
    h("p.muted", {}, "The worst average satisfaction of a t-cohesive group, and the bounds at each row's largest t."),
    ...body(quick?.undecided ? quick : answer),
  ];
}
