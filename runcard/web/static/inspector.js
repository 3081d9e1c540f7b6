// Under the source: what became of the selected passage, and a place to correct its reading.

import { byId, element, form, redraw } from "./dom.js";
import { answer, choices } from "./questions.js";
import { change, onReview, openQuestions, review } from "./review.js";
import { onSelect, placeKey, placeName, placesOf, select, selected } from "./selection.js";
import { STATUS } from "./source.js";

const MOST_ROWS = 4;
const ROW_LETTERS = 60;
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
  const correctable = !earlier && (source.row || source.paragraph);
  redraw(
    panel,
    element("div.row", {}, swatch, element("b", {}, fate), element("span.quiet.gap", {}, placeName(source)), close),
    source.text && (!correctable || account?.read_as) && element("q", {}, source.text),
    questions.map((finding) => element("div.asked", {}, element("p", {}, finding.message), choices(finding))),
    correctable && correctionForm(source, account?.read_as),
  );
}

function correctionForm(source, present) {
  const alike = review.accounts.filter((each) => plain(each.source.text) === plain(source.text)).length;
  const inUse = present ?? source.text;
  const words = element("textarea.gap", {
    name: "read-as",
    required: true,
    spellcheck: false,
    ariaLabel: "Read as",
    title: "Say what it means, such as “1 ladder or 1 squad”, or “ignore”. Shift+Enter starts a new line.",
    value: draft ?? inUse,
    oninput: update,
    onkeydown(event) {
      if (event.key !== "Enter" || event.shiftKey) return;
      event.preventDefault();
      saveButton.click();
    },
  });
  const saveButton = element("button", { name: "save" }, "Save");
  function update() {
    draft = words.value === inUse ? null : words.value;
    words.rows = Math.min(MOST_ROWS, Math.max(words.value.split("\n").length, Math.ceil(words.value.length / ROW_LETTERS)));
    saveButton.disabled = draft === null && !all.checked;
  }
  const all = element("input", { type: "checkbox", onchange: update });
  update();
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
    saveButton,
    present && element("button", { type: "button", onclick: () => save("") }, "Restore"),
  );
}

function reset() {
  draft = null;
  draw();
}

onReview(draw);
onSelect(reset);
