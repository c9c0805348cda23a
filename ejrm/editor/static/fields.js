// Inputs for exact numbers and names. Enter or leaving applies one, and Escape takes it back.

import { h } from "./dom.js";
import { operate } from "./editing.js";
import { change, state } from "./state.js";

export function field(label, value, operation, properties = {}) {
  const id = [operation.name, operation.row, operation.good].filter((part) => part != null).join("-");
  const shown = state.typed[id] ?? value;
  const refused = state.refusal?.field === id;
  const takeBack = (event) => {
    event.target.value = value;
    delete state.typed[id];
    change({ refusal: refused ? null : state.refusal });
  };
  const apply = (event) => operate({ ...operation, value: event.target.value }, id);
  const press = (event) => {
    if (event.key === "Escape") takeBack(event);
    // Another edit may have made the same text acceptable.
    else if (event.key === "Enter" && refused && event.target.value === shown) apply(event);
  };
  const { wrong, ...others } = properties;
  return h("input", {
    id, value: shown, title: shown, "data-shown": shown, "aria-label": label,
    "aria-invalid": (refused || wrong) && "true", "aria-describedby": refused && "refusal",
    spellcheck: "false", autocapitalize: "off", autocomplete: "off", enterkeyhint: "done",
    onchange: apply, onkeydown: press, ...others,
  });
}

/** The message of a refused edit, if it was typed in a field whose id matches. */
export function refusal(pattern) {
  if (!state.refusal || !pattern.test(state.refusal.field ?? "")) return null;
  return h("p.problem", { id: "refusal", role: "alert" }, `Not applied: ${state.refusal.message}`);
}
