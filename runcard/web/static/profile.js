// The profile as text, for what has no question: names, local words, the roster and a CAD's ids.

import { byId, element, fill } from "./dom.js";
import { change, onReview, review } from "./review.js";

const editor = element("textarea", { spellcheck: false, ariaLabel: "Profile", oninput: update });
const where = element("p.quiet");
const fault = element("p.notice", { role: "alert", hidden: true });
const saveButton = element("button.primary", { onclick: save }, "Save the profile");
const discard = element("button", { onclick: () => load() }, "Discard my edits");
/** The review that the editor's text came from. Saving is refused if the profile has changed since. */
let base = null;

const edited = () => base !== null && editor.value !== base.profile;

function update() {
  saveButton.disabled = discard.disabled = !edited();
}

function load() {
  base = review;
  editor.value = base.profile;
  fault.hidden = true;
  update();
}

async function save() {
  const options = { method: "PUT", json: { text: editor.value } };
  if (await change("profile", options, { done: "Profile saved.", version: base.version, failed })) load();
}

function failed({ message }) {
  const overtaken = base.profile !== review.profile;
  fault.textContent = overtaken ? "The profile has changed since you began. Copy your edits, discard them, and put them in again." : message;
  fault.hidden = false;
  const line = Number(/, line (\d+):/.exec(message)?.[1]);
  if (!line) return;
  const lines = editor.value.split("\n");
  const end = lines.slice(0, line).join("\n").length;
  editor.setSelectionRange(end - lines[line - 1].length, end);
  editor.focus();
}

/** Puts a dropped profile in the editor, where it can be read before it replaces the present one. */
export function propose(text) {
  editor.value = text;
  update();
}

/** Adds lines that the user must fill in, and goes to them. */
export function append(lines) {
  if (!editor.value.includes(lines.trim())) propose(`${editor.value.trimEnd()}\n\n${lines.trim()}\n`);
  editor.focus();
  editor.scrollTop = editor.scrollHeight;
}

onReview(() => {
  fill(where, "Your answers and corrections are kept here, in ", element("code", {}, review.profile_path));
  if (!edited()) load();
  else if (base.profile === review.profile) base = review;
});
addEventListener("beforeunload", (event) => edited() && event.preventDefault());
fill(byId("profile"), where, editor, fault, element("div.row", {}, saveButton, discard));
