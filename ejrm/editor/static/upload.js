// Opening a file from the page. Its content is sent; the server is never told where it lies.

import { button, h } from "./dom.js";
import { replaceBy } from "./editing.js";
import { change, post, state } from "./state.js";

// In base64, this stays within the server's limit on a request.
const MOST_BYTES = 750_000;

function open(file, options) {
  return replaceBy(async () => {
    const { name, data } = file;
    const reply = await post("upload", { name, data, options, text: "" });
    const refused = reply.error ? [reply.error.message] : reply.refused;
    change({ upload: { file, options, refused } });
    return refused ? null : { ...reply, title: name };
  });
}

function chosen({ target }) {
  const [file] = target.files;
  // So that choosing the same file again reads it again.
  target.value = "";
  if (!file) return;
  if (file.size > MOST_BYTES) {
    change({ notice: `${file.name} has more than 750 kB; name it on the command line: ejrm edit FILE` });
    return;
  }
  const reader = new FileReader();
  reader.onload = () => open({ name: file.name, data: reader.result.split("base64,")[1] ?? "" }, "");
  reader.onerror = () => change({ notice: `${file.name} cannot be read.` });
  reader.readAsDataURL(file);
}

export function opener() {
  return h("span", {},
    button("Open", () => document.getElementById("upload").click()),
    h("input", { id: "upload", type: "file", hidden: true, onchange: chosen }));
}

/** What the reader said about the file, and the options with which to read it again. */
export function reading() {
  const { file, options, refused } = state.upload ?? {};
  const { title, warnings } = state.opened ?? {};
  if (!file || !(refused || (warnings && title === file.name))) return null;
  const again = () => open(file, document.getElementById("options").value);
  return h("div.claim", { id: "reading" },
    h("p", {}, h("b", {}, file.name), refused ? " was not opened." : " was opened as a copy."),
    refused && h("div.problem", { role: "alert" }, refused.map((line) => h("p", {}, line))),
    !refused && h("div", { role: "status" }, warnings.map((warning) => h("p", {}, `Warning: ${warning}`))),
    h("div.settings", {},
      h("input", {
        id: "options", key: file.name, value: options, "data-shown": options, style: { flex: "1", "min-width": "12rem" },
        "aria-label": "Reading options", placeholder: "Reading options, such as --maybe yes",
        spellcheck: "false", autocapitalize: "off", autocomplete: "off",
        onkeydown: (event) => event.key === "Enter" && again(),
      }),
      button("Read again", again),
      button("Close", () => change({ upload: null }))));
}
