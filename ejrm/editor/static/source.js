// The YAML, with numbered lines and its message.

import { h } from "./dom.js";
import { type } from "./editing.js";
import { state } from "./state.js";

export function source() {
  const lines = state.text.split("\n").length;
  const numbers = Array.from({ length: lines }, (_, place) =>
    h("span", { class: state.unreadable?.line === place + 1 && "bad" }, String(place + 1)));
  return [
    h("h2", {}, h("label", { for: "yaml" }, "YAML")),
    h("div.code", {},
      h("div.numbers", { "aria-hidden": "true" }, numbers),
      h("textarea", {
        id: "yaml", value: state.text, rows: String(Math.max(lines + 1, 10)), wrap: "off",
        spellcheck: "false", autocapitalize: "off", autocomplete: "off",
        "aria-invalid": state.unreadable && "true", "aria-describedby": "yaml-problem",
        oninput: (event) => type(event.target.value),
      })),
    h("p.problem", { id: "yaml-problem", role: "alert" }, state.unreadable?.message),
  ];
}
