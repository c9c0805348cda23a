// The file's name, and the commands for the whole page.

import { canJudge } from "./asking.js";
import { button, h } from "./dom.js";
import { openExample, redo, undo } from "./editing.js";
import { exportCertificate, exportPicture, exportYaml, isUnsaved, save } from "./files.js";
import { state } from "./state.js";
import { opener } from "./upload.js";

const OFFLINE = "The server has stopped. Your text is still here: export it as YAML to keep it.";

function standing() {
  if (!state.writable) return state.file ? "read only; export to keep changes" : "no file; export to keep it";
  if (isUnsaved()) return "unsaved changes";
  if (state.stamp === "absent") return "new file";
  return state.refusal ? "saved, without the edit that was not applied" : "saved";
}

function examples() {
  const entry = (example) => {
    const open = () => {
      document.getElementById("examples").hidePopover();
      openExample(example);
    };
    return h("button", { onclick: open }, h("b", {}, example.name), " ", h("span.muted", {}, example.summary));
  };
  return h("div.menu", { id: "examples", popover: "auto" },
    state.examples.map(entry),
    h("p.muted", {}, "What is not from the paper, the errata included, is model-derived and not peer-reviewed."));
}

export function toolbar() {
  const notice = state.offline ? OFFLINE : state.notice;
  return [
    h("h1", {}, "ejrm"),
    h("p.file", {}, h("b", {}, state.file), " ", h("span.muted", { id: "standing", role: "status" }, standing())),
    h("div.line", {},
      opener(),
      h("button", { popovertarget: "examples" }, "Examples"),
      examples(),
      button("Undo", undo, { off: !state.past.length, title: "Ctrl+Z" }),
      button("Redo", redo, { off: !state.future.length, title: "Ctrl+Shift+Z" })),
    h("div.line", { role: "group", "aria-label": "Export" },
      h("span.muted", {}, "Export"),
      button("YAML", exportYaml),
      button("SVG", () => exportPicture("svg")),
      button("TikZ", () => exportPicture("tex")),
      button("Certificate", exportCertificate, { off: !canJudge() })),
    state.writable && button("Save", save, { class: "primary", title: "Ctrl+S" }),
    h("p.problem", { role: "alert" }, notice),
  ];
}
