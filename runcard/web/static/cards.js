// The cards as they were read, and the rest of the plan.

import { arrowKeys, byId, counted, element, fill, tabStop } from "./dom.js";
import { onReview, review } from "./review.js";
import { entry, onSelect, placeKey, selected } from "./selection.js";

const FILTER_FROM_CARDS = 4;
const list = element("div");
const filter = element("input.gap", { type: "search", placeholder: "Find a card or a unit", ariaLabel: "Find", oninput: draw });
const tally = element("span.quiet");
const tools = element("div.row.tools", {}, filter, tally);

function table(headers, rows) {
  // Actions are sentences. In a column of their own they would squeeze the units, so they go under them.
  const columns = headers.length > 2 && headers.at(-1) === "Actions" ? headers.length - 1 : headers.length;
  const head = element("tr", {}, headers.slice(0, columns).map((header) => element("th", { scope: "col" }, header)));
  const body = rows.map(([label, ...cells]) => {
    const units = cells.slice(0, columns - 1);
    const actions = cells[columns - 1] ?? [];
    const lines = [
      (units.flat().length || !actions.length) && units.map((entries) => element("td", {}, entries.map(entry))),
      actions.length && element("td.actions", { colSpan: columns - 1 }, actions.map(entry)),
    ].filter(Boolean);
    const heading = element("th", { scope: "row", rowSpan: lines.length }, label.map(entry));
    return lines.map((line, index) => element("tr", {}, !index && heading, line));
  });
  return element("table", {}, element("thead", {}, head), element("tbody", {}, body));
}

function sheetView({ title, headers, rows, facts, notes }, heading = title) {
  return element(
    "article.sheet",
    {},
    element("h2", {}, heading),
    facts.length && element("div.facts", {}, facts.map(entry)),
    table(headers, rows),
    notes.length && element("div.notes", {}, notes.map(entry)),
  );
}

/** A sheet's first fact is the card's id, which carries its source and its questions. The name takes its place. */
const named = ({ sheet }) => ({ ...sheet.facts[0], text: sheet.title });

function cardView(card) {
  const view = sheetView({ ...card.sheet, facts: card.sheet.facts.slice(1) }, entry(named(card)));
  return Object.assign(view, { className: "sheet levels" });
}

/** Cards of one level each, such as a matrix's, read best as the rows of one table. */
function matrixView(cards) {
  const columns = [...new Set(cards.flatMap(({ sheet }) => sheet.headers.slice(1)))];
  columns.sort((one, other) => (one === "Actions") - (other === "Actions"));
  const rows = cards.map((card) => {
    const { headers, rows: [cells], facts, notes } = card.sheet;
    const name = named(card);
    name.questions = [...name.questions, ...cells[0].flatMap((label) => label.questions)];
    const remarks = [...facts.slice(1).filter(({ text }) => !text.endsWith(`: ${card.category}`)), ...notes];
    return [[name, ...remarks], ...columns.map((column) => cells[headers.indexOf(column)] ?? [])];
  });
  const title = cards[0].category ?? counted(cards.length, "card");
  return Object.assign(sheetView({ title, headers: ["Card", ...columns], rows, facts: [], notes: [] }), { className: "sheet matrix" });
}

function runs(cards) {
  const found = [];
  const isShort = (card) => card.sheet.rows.length === 1;
  for (const card of cards) {
    const last = found.at(-1)?.[0];
    if (last && isShort(last) && isShort(card) && last.category === card.category) found.at(-1).push(card);
    else found.push([card]);
  }
  return found.map((run) => (isShort(run[0]) && (run.length > 1 || run[0].category) ? matrixView(run) : cardView(run[0])));
}

function draw() {
  const wanted = filter.value.toLowerCase().split(/\s+/);
  const matches = ({ title, facts, rows }) => {
    const text = [title, ...[facts, rows].flat(3).map((each) => each.text)].join(" ").toLowerCase();
    return wanted.every((word) => text.includes(word));
  };
  const cards = review.cards.filter((card) => matches(card.sheet));
  const rest = review.reference.filter(matches).map((sheet) => sheetView(sheet));
  tools.hidden = review.cards.length < FILTER_FROM_CARDS && !filter.value;
  tally.textContent = (filter.value ? `${cards.length} of ` : "") + counted(review.cards.length, "card");
  fill(list, runs(cards), rest, !cards.length && !rest.length && element("p.blank", {}, "Nothing has those words."));
  tabStop(list, "button.entry");
}

onReview(draw);
onSelect(() => {
  if (!selected?.fromSource || !filter.value) return;
  const cites = ({ sheet }) => [sheet.facts, sheet.rows].flat(3).some(({ source }) => source && placeKey(source) === selected.key);
  if (list.querySelector(".lit") || !review.cards.some(cites)) return;
  filter.value = ""; // It hides what was read from the cell.
  draw();
});
arrowKeys(list, "button.entry");
fill(byId("cards"), tools, list);
