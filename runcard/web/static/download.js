// Downloading the plan, the profile and the exports.

import { byId, counted, element, fill } from "./dom.js";
import { append } from "./profile.js";
import { ask, call, onReview, openQuestions, toast, whileBusy } from "./review.js";
import { openTab } from "./tabs.js";

const KEEP_URL_MS = 60_000;
const OWN_FILES = [
  { path: "plan", title: "Plan", about: "Everything that was read, with its sources, as JSON." },
  { path: "profile", title: "Profile", about: "Your answers and corrections. Keep it for the next revision." },
];
const EXPORTS = [
  { path: "exports/html", title: "Run card book", about: "One web page, to print or sign off.", hasTotals: true },
  { path: "exports/xlsx", title: "Workbook", about: "The cards in Excel.", hasTotals: true },
  { path: "exports/csv", title: "CSV tables", about: "To load into a CAD or a database.", hasTotals: true },
  { path: "exports/resgrid", title: "Resgrid", about: "Run cards for Resgrid. It needs your ids in the profile.", guarded: true },
  { path: "exports/neris", title: "NERIS", about: "Units and incident types for NERIS." },
];

const [totals, force] = [0, 1].map(() => element("input", { type: "checkbox" }));
const warning = element("p.notice");
const forcing = element("label.row", {}, force, "Export although a question is open");

async function save(response) {
  const download = /filename="(.+)"/.exec(response.headers.get("Content-Disposition"))[1];
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
  toast(`Downloaded ${download}.`);
}

async function download(file, outcome) {
  fill(outcome);
  const query = `?totals=${Boolean(file.hasTotals && totals.checked)}&force=${force.checked}`;
  try {
    if (file.guarded && openQuestions().length && !force.checked) {
      throw new Error(`${file.title} would dispatch on a guess. Answer the open questions, or tick the box.`);
    }
    const lost = EXPORTS.includes(file) ? await whileBusy(ask(`${file.path}/lost${query}`)) : [];
    await save(await whileBusy(call(file.path + query)));
    fill(outcome, lost.length && lossesView(lost));
  } catch (error) {
    fill(outcome, refusalView(error));
  }
}

function lossesView(lost) {
  const summary = element("summary", {}, `This format leaves out ${counted(lost.length, "thing")}`);
  return element("details.notice", { open: true }, summary, element("ul", {}, lost.map((line) => element("li", {}, line))));
}

function refusalView({ message, profile_lines }) {
  const onclick = () => {
    openTab("profile");
    append(profile_lines);
  };
  const lines = profile_lines && [element("pre", {}, profile_lines.trim()), element("button", { onclick }, "Put these lines in the profile")];
  return element("div.notice", {}, element("p", {}, message), lines);
}

function fileView(file) {
  const outcome = element("div.report", { role: "status" });
  const words = element("div.gap", {}, element("b", {}, file.title), element("p.quiet", {}, file.about), file.guarded && forcing);
  const button = element("button", { ariaLabel: `Download ${file.title}`, onclick: () => download(file, outcome) }, "Download");
  return element("div.file", {}, element("div.row", {}, words, button), outcome);
}

onReview(() => {
  const open = openQuestions().length;
  warning.textContent = `${counted(open, "question")} still open. Until you answer, the files hold the reading in use.`;
  warning.hidden = forcing.hidden = !open;
  force.checked = false;
  for (const outcome of byId("download").querySelectorAll(".report")) fill(outcome);
});
const totalsChoice = element("label.row", {}, totals, "Levels as running totals (book, workbook and CSV)");
fill(
  byId("download"),
  warning,
  element("article.sheet", {}, element("h2", {}, "Your work"), OWN_FILES.map(fileView)),
  element("article.sheet", {}, element("div.row.wrap.heading", {}, element("h2.gap", {}, "Exports"), totalsChoice), EXPORTS.map(fileView)),
);
