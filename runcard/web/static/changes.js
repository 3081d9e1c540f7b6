// What the next revision changes in dispatch.

import { blank, byId, counted, element, fill } from "./dom.js";
import { ask, onReview, review, whileBusy } from "./review.js";
import { quote } from "./selection.js";

const panel = byId("changes");
const SIGNS = { added: "+", removed: "−", changed: "→", renamed: "→" };
let drawn = null;

const chooser = (name, label) => element(name, { onclick: () => byId("revision-file").click() }, label);

function changeView({ kind, card, level, place, summary, also_at, carries_into, old_source, new_source }) {
  const where = [card, level, place].filter(Boolean).join(" · ");
  const sources = [old_source && quote(old_source, { earlier: true, label: "Before" }), new_source && quote(new_source, { label: "Now" })];
  return element(
    "article.finding",
    {},
    element("div.row", {}, element(`span.tag.${kind}`, {}, `${SIGNS[kind]} ${kind}`), element("span.quiet.gap", {}, where)),
    element("p", {}, element("b", {}, summary)),
    also_at.length && element("p.quiet", {}, `Also at: ${also_at.join("; ")}`),
    carries_into.length && element("p.quiet", {}, `Carries into: ${carries_into.join(", ")}`),
    (old_source || new_source) && element("div.pair", {}, sources),
  );
}

function comparisonView({ changes, notes }, revised) {
  const before = revised.map(({ name, earlier }) => (earlier.name === name ? `the earlier ${name}` : earlier.name));
  const headline = changes.length ? `${counted(changes.length, "change")} in dispatch` : "No change in dispatch";
  const title = element("div.gap", {}, element("h2", {}, headline), element("p.quiet", {}, `Since ${before.join(", ")}`));
  const others = element("ul", {}, notes.map((note) => element("li", {}, note)));
  return [
    element("div.row.tools", {}, title, chooser("button", "Next revision")),
    changes.map(changeView),
    notes.length && element("article.finding", {}, element("h3", {}, "Other differences"), others),
  ];
}

/** Only when the tab is open, since the earlier revision may have to be read again. */
async function draw() {
  const { version, documents } = review;
  if (panel.hidden || drawn === version) return;
  drawn = version;
  const revised = documents.filter(({ earlier }) => earlier);
  if (!revised.length) {
    const invitation = "Drop the next revision on this page to see what changes in dispatch. Your answers carry over.";
    fill(panel, blank("One revision so far", invitation, chooser("button.primary", "Choose the next revision")));
    return;
  }
  fill(panel, blank("Comparing the revisions"));
  const comparison = await whileBusy(ask("changes")).catch((error) => error);
  if (drawn !== version) return;
  if (comparison instanceof Error) {
    drawn = null;
    fill(panel, blank("The revisions were not compared", comparison.message, element("button", { onclick: draw }, "Try again")));
  } else fill(panel, comparisonView(comparison, revised));
}

onReview(draw);
panel.addEventListener("opened", draw);
