// Looking for an allocation that meets the ticked axioms.

import { ask, isInstance, whyNot } from "./asking.js";
import { button, h } from "./dom.js";
import { operate, settled } from "./editing.js";
import { change, state } from "./state.js";

const ticked = () => state.view.axioms.map(({ name }) => name).filter((name) => state.wanted.has(name));

async function look() {
  await settled();
  const search = { status: "due", text: "Looking…" };
  change({ search });
  const answer = await ask("satisfy", { axioms: ticked() });
  if (!answer || state.search !== search) return;
  if (answer.bundle) operate({ name: "set-allocation", bundle: answer.bundle }, null, { rule: "", search: answer });
  else change({ search: answer.status ? answer : { status: "undecided", text: `Undecided: ${whyNot(answer)}.` } });
}

function box({ name, title }) {
  const tick = (event) => {
    state.wanted[event.target.checked ? "add" : "delete"](name);
    change({ search: null });
  };
  return h("label", { key: name },
    h("input", { type: "checkbox", checked: state.wanted.has(name), onchange: tick }), title);
}

export function find() {
  if (!isInstance()) return [];
  return [
    h("h2", { id: "wanted" }, "Axioms to meet"),
    h("div.boxes", { role: "group", "aria-labelledby": "wanted" }, state.view.axioms.map(box)),
    button("Find an allocation", look, { off: !ticked().length || state.search?.status === "due" }),
    h("p", { id: "found", role: "status", "data-status": state.search?.status }, state.search?.text),
    state.search?.demands?.length > 0 && h("ol", { id: "demands" }, state.search.demands.map((text) => h("li", {}, text))),
  ];
}
