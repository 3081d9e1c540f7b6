// The open questions, then the answered ones, the warnings and the notes.

import { blank, byId, element, fill, form } from "./dom.js";
import { change, onReview, openQuestions, review } from "./review.js";
import { placeKey, placesOf, quote, select, selected } from "./selection.js";
import { closeUp } from "./source.js";

const RELATED_SHOWN = 2;
const panel = byId("questions");
const drafts = new Map();

export async function answer(finding, words) {
  const position = openQuestions().findIndex(({ id }) => id === finding.id);
  const working = panel.contains(document.activeElement);
  const done = words ? "Answer saved in the profile." : "The question is open again.";
  const saved = await change("answers", { json: { finding: finding.id, answer: words } }, { done });
  if (saved) drafts.delete(finding.id);
  if (working) {
    const open = [...panel.querySelectorAll(".finding.question")];
    (open[position] ?? open.at(-1) ?? byId("tab-questions")).focus();
  }
  return saved;
}

export function choices(finding) {
  const button = (words, ...label) => element("button", { type: "button", onclick: () => answer(finding, words) }, label);
  const [inUse, ...others] = finding.candidates.filter((words) => words !== "ignore" && words !== "as read");
  return element(
    "div.row.wrap",
    {},
    inUse && button(inUse, inUse, element("small", {}, " in use")),
    !inUse && finding.takes.includes("as read") && button("as read", "Accept as read"),
    others.map((words) => button(words, words)),
    finding.takes.includes("ignore") && button("ignore", "Ignore it"),
  );
}

function ownWords(finding) {
  const words = element("input.gap", {
    required: true,
    ariaLabel: "Answer in your own words",
    placeholder: "Or say what it means, in plain words",
    value: drafts.get(finding.id) ?? "",
    oninput: () => drafts.set(finding.id, words.value),
  });
  return form("row", () => answer(finding, words.value), words, element("button", {}, "Save"));
}

function findingView(finding) {
  const { severity, message, source, related, advice } = finding;
  const reopen = element("button", { onclick: () => answer(finding, "") }, "Reopen");
  const node = element(
    `article.finding.${severity}`,
    { tabIndex: -1 },
    element("p.message", {}, message),
    severity === "question" && source && closeUp(source),
    [source, ...related.slice(0, RELATED_SHOWN)].filter(Boolean).map((each) => quote(each)),
    related.length > RELATED_SHOWN && section("More places", related.slice(RELATED_SHOWN).map((each) => quote(each)), false),
    advice && !finding.answer && element("p.quiet", {}, advice),
    severity === "question" && [choices(finding), finding.takes.includes("plain words") && ownWords(finding)],
    finding.answer && element("div.row", {}, element("span.gap", {}, "Answer: ", element("b", {}, finding.answer)), reopen),
  );
  node.addEventListener("focusin", ({ target }) => {
    if (source && !target.matches(".quote") && placeKey(source) !== selected?.key) select(source);
  });
  return node;
}

function correctionView({ source, read_as }) {
  return element("article.finding", {}, quote(source), element("p", {}, "Read as: ", element("b", {}, read_as)));
}

function section(title, views, open = true) {
  const summary = element("summary", {}, `${title} `, element("span.quiet", {}, `${views.length}`));
  return views.length && element("details", { open }, summary, views);
}

onReview(() => {
  const having = (test) => review.findings.filter(test).map(findingView);
  const open = openQuestions().map(findingView);
  const answered = new Set(review.findings.filter((each) => each.answer).flatMap(placesOf));
  const corrected = review.accounts.filter((each) => each.read_as && !answered.has(placeKey(each.source)));
  fill(
    panel,
    open.length ? open : blank("No open questions", "Compare the cards with the source before you sign them off."),
    section("Warnings", having((each) => each.severity === "warning")),
    section("Answered", having((each) => each.answer)),
    section("Corrections", corrected.map(correctionView)),
    section("Notes", having((each) => each.severity === "note" && !each.answer), false),
  );
});
