// Describing elements, and changing the page to match. Elements are kept, so focus, typing and drags survive
// a redraw. Strings only ever become text nodes or attribute values.

const SVG = "http://www.w3.org/2000/svg";
const described = new WeakMap();

/** h("button.primary", {onclick}, "Save"). False and null children hold their place, and show nothing. */
export function h(selector, properties, ...children) {
  const [tag, ...classes] = selector.split(".");
  const names = [...classes, properties.class].filter(Boolean).join(" ");
  return { tag, properties: { ...properties, class: names || null }, children: children.flat() };
}

export function patch(parent, children) {
  const wanted = children.map((child) => (child?.tag || typeof child === "string" ? child : ""));
  const keys = new Set(wanted.map((child) => child.properties?.key));
  for (const node of [...parent.childNodes]) {
    const key = described.get(node)?.key;
    if (key !== undefined && !keys.has(key)) node.remove();
  }
  wanted.forEach((child, place) => {
    let node = parent.childNodes[place];
    if (!fits(node, child)) {
      const made = make(parent, child);
      if (node && child.properties?.key === undefined && described.get(node)?.key === undefined) {
        node.replaceWith(made);
      } else parent.insertBefore(made, node ?? null);
      node = made;
    }
    if (child.tag) update(node, child);
    else if (node.data !== child) node.data = child;
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

function fits(node, child) {
  if (!node || !child.tag) return node?.nodeType === Node.TEXT_NODE;
  return node.localName === child.tag && described.get(node)?.key === child.properties.key;
}

function make(parent, child) {
  if (!child.tag) return document.createTextNode(child);
  return document.createElementNS(child.tag === "svg" ? SVG : parent.namespaceURI, child.tag);
}

function update(node, { properties, children }) {
  const before = described.get(node) ?? {};
  described.set(node, properties);
  patch(node, children);
  for (const name of Object.keys({ ...before, ...properties })) {
    const value = properties[name];
    if (name === "key" || value === before[name]) continue;
    if (name === "style") {
      for (const each of Object.keys({ ...before.style, ...value })) {
        node.style.setProperty(each, value?.[each] ?? null);
      }
    } else if (name.startsWith("on")) node[name] = value ?? null;
    else if (name === "value" || name === "checked") {
      if (node[name] !== value || node.localName === "option") node[name] = value ?? "";
    } else if (value === false || value == null) node.removeAttribute(name);
    else node.setAttribute(name, value === true ? "" : value);
  }
}

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1).replace(/(?<![.?])$/, ".");

/** It stays focusable while it is off, so that pressing it for the last time does not lose the focus. */
export function button(label, action, { off = false, ...properties } = {}) {
  return h("button", { "aria-disabled": off && "true", onclick: off ? null : action, ...properties }, label);
}
