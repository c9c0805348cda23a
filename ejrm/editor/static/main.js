// Start here: each part of the page is a function of the state, and is drawn again at every change.

import { canJudge } from "./asking.js";
import { cancelDrag } from "./cake.js";
import { degree } from "./degree.js";
import { patch } from "./dom.js";
import { redo, reread, undo } from "./editing.js";
import { askRanges } from "./family.js";
import { isUnsaved, save } from "./files.js";
import { find } from "./find.js";
import { picture } from "./picture.js";
import { source } from "./source.js";
import { change, drawWith, post, state } from "./state.js";
import { toolbar } from "./toolbar.js";
import { reading } from "./upload.js";
import { verdicts } from "./verdicts.js";

const PARTS = { toolbar, picture: () => [reading(), ...picture()], verdicts, source, find, degree };

/** A part keeps its height while its answer is due, so that the page does not jump. */
function hold(id, due) {
  const part = document.getElementById(id);
  part.style.minHeight = due && canJudge() ? `${part.offsetHeight}px` : "";
}

drawWith(() => {
  const { quick, degree: measured } = state.answers;
  askRanges();
  hold("verdicts", !quick);
  hold("degree", !quick || (quick.verdicts && !measured));
  for (const [id, part] of Object.entries(PARTS)) patch(document.getElementById(id), part());
  document.title = `${isUnsaved() ? "• " : ""}${state.file || "New instance"} – ejrm edit`;
});

const isBeingTyped = (element) => element.dataset?.shown !== undefined && element.value !== element.dataset.shown;

addEventListener("keydown", (event) => {
  if (event.key === "Escape") cancelDrag();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || document.querySelector("dialog[open]")) return;
  const key = event.key.toLowerCase();
  if (key === "s" && state.writable) {
    if (isBeingTyped(event.target)) event.target.dispatchEvent(new Event("change"));
    save();
  } else if ((key === "z" || key === "y") && !isBeingTyped(event.target)) {
    (key === "y" || event.shiftKey ? redo : undo)();
  } else return;
  event.preventDefault();
});

addEventListener("resize", () => change());

addEventListener("beforeunload", (event) => {
  const { value, dataset } = document.activeElement;
  const typing = dataset.shown !== undefined && value !== dataset.shown;
  if (isUnsaved() || typing) event.preventDefault();
});

const { error, ...opened } = await post("open");
if (error) change({ notice: error.message });
else reread({ ...opened, savedText: opened.text, wanted: new Set(opened.wanted) });
