// Saving and exporting.

import { ask, axiomsInQuestion, shownAxiom, whyNot } from "./asking.js";
import { h, patch } from "./dom.js";
import { settled } from "./editing.js";
import { change, post, state } from "./state.js";

const OWN_QUEUE = 3;
const dialog = document.getElementById("warning");
for (const choice of dialog.querySelectorAll("button")) choice.onclick = () => dialog.close(choice.value);

export const isUnsaved = () => state.text !== state.savedText;

function accepts(warnings) {
  patch(dialog.querySelector("ul"), warnings.map((warning) => h("li", {}, warning)));
  dialog.returnValue = "cancel";
  dialog.showModal();
  return new Promise((answer) => (dialog.onclose = () => answer(dialog.returnValue === "overwrite")));
}

let saving = false;

export async function save() {
  if (saving) return;
  saving = true;
  await settled();
  const sent = { text: state.text, example: state.example, stamp: state.stamp, confirmed: "" };
  sent.uploaded = Boolean(state.opened?.warnings);
  let reply = await post("save", sent);
  while (reply.warnings && (await accepts(reply.warnings))) {
    reply = await post("save", { ...sent, confirmed: reply.stamp });
  }
  saving = false;
  if (reply.error) change({ notice: `Not saved: ${reply.error.message}` });
  else if (!reply.warnings) {
    const example = state.example === sent.example ? "" : state.example;
    change({ stamp: reply.stamp, savedText: sent.text, example, notice: null });
  }
}

function download(text, ending) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  const name = state.example || state.file || "instance";
  link.download = `${name.replace(/\.[a-z]+$/i, "")}.${ending}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export async function exportYaml() {
  await settled();
  download(state.text, "yaml");
  // Where there is no Save, this is how work is kept.
  if (!state.writable) change({ savedText: state.text });
}

export async function exportCertificate() {
  await settled();
  change({ certificate: "Finding evidence…" });
  // The user's own axioms have no certificate, which is said only if one is chosen.
  const axioms = axiomsInQuestion().filter((axiom) => axiom.queue !== OWN_QUEUE || axiom.name === state.chosenAxiom);
  const answer = await ask("certificate", { axioms: axioms.map(({ name }) => name) });
  if (answer?.text) download(answer.text, "certificate.json");
  const cause = answer ? whyNot(answer) : "the instance changed meanwhile";
  change({ certificate: answer?.notes?.join(" ") ?? `No certificate: ${cause}.` });
}

export async function exportPicture(format) {
  await settled();
  const answer = await ask("picture", { format, axiom: shownAxiom()?.name ?? "" });
  if (answer?.text) download(answer.text, format);
  else change({ notice: `Not exported: ${answer ? whyNot(answer) : "the instance changed meanwhile"}` });
}
