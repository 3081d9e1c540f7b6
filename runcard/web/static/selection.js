// The one passage that is selected. Its cell lights up on the left, and all that was read from it on the right.

import { element } from "./dom.js";

export let selected = null;
const listeners = [];

export const onSelect = (listener) => listeners.push(listener);

/** Equal for two sources that mean one passage. The server has the same rule. */
export function placeKey({ file, page, line, sheet, table, row, col, paragraph }, earlier = false) {
  return JSON.stringify([earlier, file, page, line, sheet, table, row, col, paragraph]);
}

/** The passages that a finding is about: its own, and the others that have the same words. */
export function placesOf({ source, related }) {
  return source ? [source, ...related.filter(({ text }) => text === source.text)].map((each) => placeKey(each)) : [];
}

export function placeName({ page, line, sheet, table, row, col, paragraph }) {
  const within = line ? `line ${line}` : row ? `${sheet || page ? "" : `table ${table}, `}row ${row}` : "";
  const parts = [sheet && `sheet “${sheet}”`, page && `page ${page}`, within, col && `column ${col}`];
  return parts.filter(Boolean).join(", ") || (paragraph ? `paragraph ${paragraph}` : "");
}

export function select(source, { earlier = false, fromSource = false } = {}) {
  selected = source && { source, earlier, fromSource, key: placeKey(source, earlier) };
  light();
  for (const listener of listeners) listener();
}

export function light() {
  for (const node of document.querySelectorAll(".lit")) node.classList.remove("lit");
  for (const node of selectedIn(document)) node.classList.add("lit");
}

export const selectedIn = (root) => (selected ? [...root.querySelectorAll(`[data-place="${CSS.escape(selected.key)}"]`)] : []);

/** A button that selects `source`. */
export function link(name, source, how, ...children) {
  const node = element(`button.${name}`, { type: "button", onclick: () => select(source, how) }, children);
  node.dataset.place = placeKey(source, how.earlier);
  node.classList.toggle("lit", node.dataset.place === selected?.key);
  return node;
}

/** One line of a card: a link where it has a source, and marked where a question hangs over it. */
export function entry({ text, source, questions = [] }) {
  const doubt = questions.length && element("span.doubt", { title: "An open question could change this" }, "?");
  if (!source) return element("span.entry", {}, text, doubt);
  return Object.assign(link("entry", source, {}, text, doubt), { tabIndex: -1 });
}

/** A passage's words and place. */
export function quote(source, { earlier = false, label = "" } = {}) {
  const place = [label, source.file, placeName(source)].filter(Boolean).join(" · ");
  return link("quote", source, { earlier }, source.text && element("q", {}, source.text), element("small", {}, place));
}
