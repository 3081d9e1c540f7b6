// Under the source: what became of the selected passage, and a place to correct its reading.

import { byId, element, form, redraw } from "./dom.js";
import { answer, choices } from "./questions.js";
import { change, onReview, openQuestions, review } from "./review.js";
import { onSelect, placeKey, placeName, placesOf, select, selected } from "./selection.js";
import { STATUS } from "./source.js";

const panel = byId("inspector");
const isSelected = (source) => source && placeKey(source) === selected.key;
const isAsked = (finding) => placesOf(finding).includes(selected.key);
const plain = (text) => text.toLowerCase().replace(/\s+/g, " ");
let draft = null;

function draw() {
  if (!selected) {
    redraw(panel, element("p.quiet", {}, "Select a cell to see what was read from it, or to correct it."));
    return;
  }
  const { source, earlier } = selected;
  const account = review.accounts.find((each) => isSelected(each.source));
  const swatch = account && element("span.swatch");
  if (account) swatch.dataset.status = account.status;
  const fate = account ? `${STATUS[account.status]}: ${account.reason}` : earlier ? "Earlier revision" : "Not used";
  const close = element("button.plain", { ariaLabel: "Close", onclick: () => select(null) }, "×");
  const questions = openQuestions().filter(isAsked);
  redraw(
    panel,
    element("div.row", {}, swatch, element("b", {}, fate), element("span.quiet.gap", {}, placeName(source)), close),
    source.text && element("q", {}, source.text),
    questions.map((finding) => element("div.asked", {}, element("p", {}, finding.message), choices(finding))),
    !earlier && (source.row || source.paragraph) && correctionForm(source, account?.read_as),
  );
}

function correctionForm(source, present) {
  const alike = review.accounts.filter((each) => plain(each.source.text) === plain(source.text)).length;
  const words = element("input.gap", {
    name: "read-as",
    required: true,
    autocomplete: "off",
    placeholder: "such as “1 ladder or 1 squad”, or “ignore”",
    value: draft ?? present ?? "",
    oninput: () => (draft = words.value),
  });
  const all = element("input", { type: "checkbox" });
  const answered = present && review.findings.find((finding) => finding.answer === present && isAsked(finding));
  async function save(read_as) {
    const json = { source, read_as, everywhere: all.checked };
    const done = read_as ? "Correction saved in the profile." : "The printed words are read again.";
    if (await (answered ? answer(answered, read_as) : change("corrections", { json }, { done }))) reset();
  }
  return form(
    "row.wrap",
    () => save(words.value),
    element("label.row.gap", {}, "Read as", words),
    alike > 1 && !answered && element("label.row", {}, all, `All ${alike} with these words`),
    element("button", { name: "save" }, "Save"),
    present && element("button", { type: "button", onclick: () => save("") }, "Restore"),
  );
}

function reset() {
  draft = null;
  draw();
}

onReview(draw);
onSelect(reset);
