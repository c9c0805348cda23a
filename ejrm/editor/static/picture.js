// The picture that is the editor: a row for each agent, one for the allocation, and one for what is marked.

import { shownAxiom, verdictOf } from "./asking.js";
import { ruler, track } from "./cake.js";
import { button, h, sentence } from "./dom.js";
import { operate } from "./editing.js";
import { field, refusal } from "./fields.js";
import { state } from "./state.js";

const NOTHING = { goods: [], cake: [], intervals: "", text: "", utilities: [], size: "…" };
// In pixels, for the cake and all other columns but the goods.
const ROOM_FOR_CAKE = 530;
const ARROWS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

/** The allocation to draw, and the step or the violation to mark. */
function scene() {
  const outcome = state.answers.quick?.outcome;
  const step = outcome?.steps[state.step];
  if (step) return { ...step, mark: { ...step, label: `step ${state.step + 1}`, colour: "step" } };
  const axiom = shownAxiom();
  const witness = axiom && verdictOf(axiom)?.witness;
  return {
    allocation: state.rule ? (outcome?.allocation ?? NOTHING) : state.view.allocation,
    mark: witness && { ...witness, colour: "violation" },
  };
}

function remover(label, operation, nextFocus) {
  const remove = (event) => {
    // The second click of a double click would hit whatever has moved up.
    if (event.detail > 1) return;
    document.getElementById(nextFocus).focus({ preventScroll: true });
    operate(operation);
  };
  return button("×", remove, { class: "remove", "aria-label": label, title: label });
}

function walk(event, line, good) {
  if (!ARROWS[event.key]) return;
  event.preventDefault();
  const [down, right] = ARROWS[event.key];
  document.getElementById(`cell-${line + down}-${good + right}`)?.focus();
}

/** A bundle's goods and cake. With `row` they can be edited, and `verb` begins their labels. */
function cells(bundle, row, verb) {
  const { goods, agents, hasCake } = state.view;
  const line = row === "allocation" ? agents.length : row;
  const dot = ({ name, title }, good) =>
    row == null
      ? h("span.dot", { class: bundle.goods[good] && "on" })
      : h("button.dot", {
          id: `cell-${line}-${good}`, class: bundle.goods[good] && "on",
          title: title || null, "aria-label": `${verb} ${name}`, "aria-pressed": String(bundle.goods[good]),
          onclick: () => operate({ name: "toggle-good", row, good }),
          onkeydown: (event) => walk(event, line, good),
        });
  const intervals = row == null
    ? h("span.intervals", { title: bundle.intervals }, bundle.brief)
    : field(`${verb} cake`, bundle.intervals, { name: "set-intervals", row },
        { class: "intervals", placeholder: "drag, or type 0..1/2" });
  return [
    h("div.goods", row == null ? { role: "img", "aria-label": bundle.text } : {}, goods.map(dot)),
    h("div.cake", {}, hasCake && track(bundle, row), hasCake && intervals),
  ];
}

function headings(column) {
  const { goods, hasCake } = state.view;
  const heading = ({ name, size, title }, good) => h("div.good", {},
    remover(`Remove good ${name}`, { name: "remove-good", good }, "add-good"),
    field(`Name of good ${good + 1}`, name, { name: "rename-good", good }, { title: title || name }),
    field(`Size of ${name}`, size, { name: "set-size", good }, { class: "size" }));
  return [
    goods.length > 0 && h("div.row.headings.of-goods", { key: "goods" },
      h("div.who", {}, h("span", {}, "good"), h("span", {}, "size")),
      h("div.goods", {}, goods.map(heading)),
      refusal(/^(rename-good|set-size)/)),
    h("div.row.headings", { key: "headings" },
      h("div.who", {}, h("span", {}, "agent"), h("span", {}, "count")),
      h("div.goods", {}),
      h("div.cake", {}, hasCake && ruler()),
      h("span.note", {}, column?.heading ?? "utility")),
  ].filter(Boolean);
}

function agentRow(agent, row, { allocation, mark, column }) {
  const member = mark?.members[row];
  return h("div.row.agent", { key: row, class: member != null && `marked ${mark.colour}` },
    h("div.who", {},
      field(`Name of agent ${row + 1}`, agent.name, { name: "rename-agent", row }),
      field(`Count of agent ${agent.name}`, agent.count, { name: "set-count", row }, { class: "count" })),
    cells(agent, row, `Agent ${agent.name} approves`),
    h("span.note", {}, (column?.values ?? allocation.utilities)[row], h("small", {}, member)),
    remover(`Remove agent ${agent.name}`, { name: "remove-agent", row }, "add-agent"),
    refusal(new RegExp(`^(rename-agent|set-count|set-intervals)-${row}$`)));
}

function rows() {
  const { view, rule } = state;
  const shown = scene();
  const { allocation, mark, column } = shown;
  const tooLarge = !rule && view.problem?.field === "allocation";
  return [
    ...headings(column),
    ...view.agents.map((agent, row) => agentRow(agent, row, shown)),
    h("div.row.allocation", { key: "allocation" },
      h("b.who", {}, rule ? (state.step === null ? "outcome" : "so far") : "allocation"),
      cells(allocation, rule ? null : "allocation", "The allocation has"),
      h("span.note", { class: tooLarge && "bad" }, `size ${allocation.size}`),
      refusal(/^set-intervals-allocation/)),
    h("div.row.mark", { key: "mark", class: mark ? mark.colour : "absent" },
      h("b.who", {}, mark?.label), cells(mark ?? NOTHING), h("span.note", {}, mark?.note)),
  ];
}

/** The cake gets a line of its own where it has no room beside the goods. Widths are in pixels. */
function layout() {
  const { goods, hasCake } = state.view;
  const longest = Math.max(0, ...goods.map(({ name, size }) => Math.max(name.length, size.length)));
  const good = Math.max(40, 9 * Math.min(longest, 12) + 16);
  const room = document.getElementById("picture").clientWidth - goods.length * good;
  return {
    class: !hasCake ? "no-cake" : room < ROOM_FOR_CAKE && "stacked",
    style: { "--goods": String(goods.length), "--good": `${good}px` },
  };
}

/** The names of a city's projects, which are too long to head the columns. */
function projects() {
  const titled = state.view.goods.filter(({ title }) => title);
  const style = { columns: "18rem", margin: "4px 0", padding: "0 8px", "list-style": "none", "overflow-wrap": "anywhere" };
  return titled.length > 0 && h("ul.projects", { "aria-label": "Projects", style },
    titled.map(({ name, title }) =>
      h("li", { style: { "break-inside": "avoid" } }, h("b", {}, name), " ", h("bdi", {}, title))));
}

function hint() {
  const { view, rule } = state;
  const values = Object.entries(view.parameters).map(([name, value]) => `${name} = ${value}`).join(", ");
  if (values) return `This is the family's member at ${values}. Edit the family in its YAML.`;
  return [
    view.goods.length > 0 && `Click a circle to approve${rule ? "" : " or select"} a good.`,
    view.hasCake && "Drag on the cake to add or erase.",
    rule && "The blue row follows the rule.",
  ].filter(Boolean).join(" ");
}

export function picture() {
  const { view, unreadable, rule } = state;
  if (!view) return [h("p.muted", {}, unreadable && "The picture appears once the YAML can be read.")];
  const problem = !(rule && view.problem?.field === "allocation") && view.problem;
  const add = (what) => button(`+ ${what}`, () => operate({ name: `add-${what}` }),
    { id: `add-${what}`, "aria-label": `Add ${what}` });
  return [
    // A picture of an older text must not be edited: that would overwrite what was typed.
    h("div", { inert: Boolean(unreadable) },
      h("div.line.settings", {},
        add("agent"), add("good"),
        h("label", {}, "cake length", field("Cake length", view.cake, { name: "set-cake" })),
        h("label", {}, "alpha",
          field("Alpha", view.alpha, { name: "set-alpha" }, { wrong: problem?.field === "alpha" })),
        h("span.muted.summary", {}, view.summary)),
      refusal(/^(set-cake|set-alpha|)$/),
      projects(),
      h("div.scroll", {}, h("div.rows", layout(), rows()))),
    h("p", { id: "problem", role: "status", class: unreadable || problem?.field ? "problem" : "muted" },
      unreadable ? "The YAML cannot be read, so this picture is of an earlier text. Correct it, or undo."
      : problem ? sentence(problem.message) : hint()),
  ];
}
