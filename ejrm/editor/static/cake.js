// A row's cake, and dragging on it. The server snaps; this file only measures pixels.

import { h } from "./dom.js";
import { operate } from "./editing.js";
import { change, post, state } from "./state.js";

const percent = (place) => `${100 * place}%`;
const span = ([start, end]) => ({ left: percent(start), width: percent(end - start) });
// The share of a track that one character of a tick's label needs.
const CHARACTER = 0.028;

let drag = null;

function begin(event, row) {
  if (event.button !== 0 || drag) return;
  const { left, width } = event.currentTarget.getBoundingClientRect();
  const from = Math.round(event.clientX - left);
  drag = { left, operation: { name: "drag", row, from, to: from, width: Math.round(width) } };
  event.currentTarget.setPointerCapture(event.pointerId);
}

async function move(event) {
  if (!drag) return;
  const mine = drag;
  mine.operation.to = Math.round(event.clientX - mine.left);
  if (mine.asking) return;
  mine.asking = true;
  while (drag === mine && mine.shown !== mine.operation.to) {
    mine.shown = mine.operation.to;
    const stroke = await post("stroke", { operation: mine.operation });
    if (drag === mine && !stroke.error) change({ stroke: { ...stroke, row: mine.operation.row } });
  }
  mine.asking = false;
}

async function finish(event) {
  if (!drag) return;
  const operation = { ...drag.operation, to: Math.round(event.clientX - drag.left) };
  drag = null;
  await operate(operation);
  if (!drag) cancelDrag();
}

export function cancelDrag() {
  drag = null;
  if (state.stroke) change({ stroke: null });
}

/** Without `row`, it cannot be edited. */
export function track(bundle, row) {
  const stroke = row != null && state.stroke?.row === row && state.stroke;
  const handlers = row != null && {
    "data-row": String(row), onpointerdown: (event) => begin(event, row),
    onpointermove: move, onpointerup: finish, onpointercancel: cancelDrag,
  };
  return h("div.track", { "aria-hidden": "true", ...handlers },
    h("div", {}, bundle.cake.map((interval) => h("div.piece", { style: span(interval) }))),
    h("div", {}, state.view.ticks.slice(1, -1).map(({ at }) => h("div.cut", { style: { left: percent(at) } }))),
    stroke && h("div.stroke", { class: !stroke.adds && "erasing", style: span(stroke.at) },
      h("span", {}, `${stroke.adds ? "+" : "−"} ${stroke.text}`)));
}

/** The cake's ends, and as many endpoints between them as have room. */
export function ruler() {
  const { ticks } = state.view;
  const shown = [];
  for (const tick of [ticks[0], ticks.at(-1), ...ticks.slice(1, -1)]) {
    const room = (other) => CHARACTER * ((tick.text.length + other.text.length) / 2 + 2);
    if (shown.every((other) => Math.abs(other.at - tick.at) > room(other))) shown.push(tick);
  }
  return h("div.ruler", { "aria-hidden": "true" }, shown.map(({ at, text }) =>
    h("span", { style: { left: percent(at), translate: percent(-at) } }, text)));
}
