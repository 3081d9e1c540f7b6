// The frame of the page. Each imported part draws itself whenever the review changes.

import "./cards.js";
import "./changes.js";
import "./dispatch.js";
import "./download.js";
import "./files.js";
import "./inspector.js";
import { byId, counted, element } from "./dom.js";
import { change, onReview, openQuestions, refresh, review, showError } from "./review.js";
import { select } from "./selection.js";
import { openTab } from "./tabs.js";

function undo() {
  if (review.undo) change("undo", {}, { done: `Undone: ${review.undo}.` });
}

function tryAgain() {
  byId("error").hidden = true;
  refresh().then(() => review.problem && showProblem());
}

function showProblem() {
  showError(review.problem, element("button", { onclick: tryAgain }, "Try again"));
  openTab("profile");
}

function standing(open, warnings) {
  const questions = open ? counted(open, "open question") : "No open questions";
  return warnings ? `${questions} · ${counted(warnings, "warning")}` : open ? questions : `✓ ${questions}`;
}

onReview(() => {
  const { documents, department, problem } = review;
  const open = openQuestions().length;
  const warnings = review.findings.filter(({ severity }) => severity === "warning").length;
  byId("welcome").hidden = Boolean(documents.length || problem);
  document.querySelector("main").hidden = !byId("welcome").hidden;
  byId("folder").textContent = review.folder;
  byId("department").textContent = department ?? documents[0]?.name ?? "";
  document.title = [byId("department").textContent, "runcard"].filter(Boolean).join(" · ");
  Object.assign(byId("standing"), {
    hidden: !documents.length || problem,
    className: open || warnings ? "open" : "settled",
    textContent: standing(open, warnings),
  });
  Object.assign(byId("open-count"), { hidden: !open, textContent: open });
  Object.assign(byId("undo"), { disabled: !review.undo, title: review.undo ? `Undo: ${review.undo} (Ctrl+Z)` : "" });
  // With no plan, an empty list of questions would look like good news.
  for (const tab of document.querySelectorAll("[role=tab]:not(#tab-profile)")) tab.disabled = Boolean(problem);
  if (problem) showProblem();
});

byId("undo").onclick = undo;
byId("standing").onclick = () => openTab("questions");
addEventListener("keydown", (event) => {
  if (event.key === "Escape") select(null);
  const typing = event.target.matches("textarea, input:not([type=checkbox])");
  if (event.key === "z" && (event.ctrlKey || event.metaKey) && !typing) undo();
});
// Another tab, or a text editor, may have changed the profile meanwhile.
addEventListener("focus", () => review && !review.problem && refresh());
refresh();
