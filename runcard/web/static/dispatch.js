// Trying a dispatch. This only words the question: the server's resolver picks the card and the units.

import { arrowKeys, blank, byId, counted, element, fill, redraw, tabStop } from "./dom.js";
import { ask, onReview, review } from "./review.js";
import { entry, quote } from "./selection.js";

const [controls, steps, outcome] = [element("div.controls"), element("div.steps"), element("div.outcome")];
const asked = { incident: "", area: "", code: "", out: "", level: "", when: new Set() };
let card = null;
let climbed = [];
let latest = 0;

const distinct = (values) => [...new Set(values.filter(Boolean))];
const areas = () => new Map(review.cards.filter((each) => each.area).map((each) => [each.area_key, each.area]));

function set(name, value) {
  asked[name] = value;
  if (name === "incident" || name === "area") Object.assign(asked, { level: "", when: new Set() });
  resolve();
}

function menu(label, name, options, none) {
  const onchange = ({ target }) => set(name, target.value);
  const items = [["", none], ...options].map(([value, text]) => element("option", { value, selected: value === asked[name] }, text));
  return options.length && element("label", {}, label, element("select", { name, onchange }, items));
}

function field(label, name, placeholder, suggestions = []) {
  const input = element("input", { name, placeholder, value: asked[name], onchange: () => set(name, input.value) });
  input.setAttribute("list", `${name}-list`);
  const list = element("datalist", { id: `${name}-list` }, suggestions.map((value) => element("option", { value })));
  return element("label", {}, label, input, list);
}

function tick(words) {
  const onchange = ({ target }) => {
    asked.when[target.checked ? "add" : "delete"](words);
    resolve();
  };
  const box = element("input", { type: "checkbox", name: `when ${words}`, checked: asked.when.has(words), onchange });
  return element("label.row", {}, box, words);
}

const conditions = element("fieldset");

function drawControls() {
  const incidents = distinct(review.cards.map((each) => each.incident));
  fill(
    controls,
    menu("Incident", "incident", incidents.map((name) => [name, name]), "Not given"),
    menu("Area", "area", [...areas()], "Not given"),
    review.codes.length && field("Code", "code", "priority or determinant", review.codes),
    review.cards.length && field("Out of service", "out", "units or agencies"),
    conditions,
  );
}

function drawChoices() {
  const possible = review.cards.filter(({ incident }) => !asked.incident || !incident || incident === asked.incident);
  const offered = distinct([...possible.flatMap((each) => each.conditions), ...(card?.extras ?? []), ...asked.when]);
  redraw(conditions, element("legend", {}, "Conditions and requests"), offered.map(tick));
  conditions.hidden = !offered.length;
  const levels = card?.levels ?? [];
  const step = (name) => {
    const reached = name === (asked.level || levels[0]);
    const properties = { name, ariaPressed: reached, tabIndex: reached ? 0 : -1, onclick: () => set("level", name) };
    return element(climbed.includes(name) ? "button.passed" : "button", properties, name);
  };
  redraw(steps, levels.length > 1 && levels.map(step));
}

async function resolve() {
  const ticket = ++latest;
  const { incident, area, code, level } = asked;
  const unavailable = distinct(asked.out.split(",").map((name) => name.trim()));
  const json = { incident: incident || null, area: area || null, code: code || null, level: level || null, when: [...asked.when], unavailable };
  outcome.ariaBusy = true;
  const answer = await ask("dispatch", { method: "POST", json }).catch((error) => error);
  if (ticket !== latest) return;
  outcome.ariaBusy = false;
  if (answer instanceof Error) {
    if (!level) card = null;
    fill(outcome, refusal(answer));
  } else {
    card = review.cards.find(({ id }) => id === answer.dispatch.card);
    climbed = answer.levels;
    fill(outcome, summary(answer.dispatch), answer.groups.map(group));
    tabStop(outcome, "button.entry");
  }
  drawChoices();
}

function refusal({ message, choices = [], status }) {
  const untouched = status && !asked.incident && !asked.area && !asked.code && !asked.out;
  if (untouched) return blank(review.cards.length ? "Pick an incident or an area" : "Enter a code", "The units show here.");
  const list = choices.length && element("ul", {}, choices.map((choice) => element("li", {}, choice)));
  return element("div.notice", {}, element("p", {}, message.split(" Choices: ")[0]), list);
}

function summary({ level, staffing, modes, unmatched, needs_review, findings }) {
  const facts = [staffing && `Minimum staffing ${staffing}`, modes && `First due ${modes.first_due}, all others ${modes.others}`];
  const doubts = findings.map(({ message, source }) => [element("p", {}, message), source && quote(source)]);
  const headline = `Needs review: ${counted(findings.length, "open question")} could change these units`;
  return [
    card && element("h2", {}, card.sheet.title, card.levels.length > 1 && element("span.quiet", {}, ` · ${level}`)),
    facts.filter(Boolean).map((fact) => element("p", {}, fact)),
    unmatched.length && element("p.notice", {}, `This answer does not depend on: ${unmatched.join(", ")}.`),
    needs_review && element("details.notice", {}, element("summary", {}, headline), doubts),
  ];
}

function group({ title, lines }) {
  const row = ({ entry: unit, level }) => element("tr", {}, element("td", {}, entry(unit)), element("td.called", {}, card?.levels.length > 1 && level));
  const name = title.startsWith("Shortfall") ? "article.sheet.short" : "article.sheet";
  return element(name, { ariaLabel: title }, element("h3", {}, title), element("table", {}, element("tbody", {}, lines.map(row))));
}

onReview(() => {
  if (!review.cards.some((each) => each.incident === asked.incident)) asked.incident = "";
  if (!areas().has(asked.area)) asked.area = "";
  if (!review.codes.length) asked.code = "";
  if (!review.cards.some((each) => each.id === card?.id && each.levels.includes(asked.level))) asked.level = "";
  drawControls();
  if (review.cards.length || review.codes.length) resolve();
  else fill(outcome, blank("There are no cards to try"));
});
arrowKeys(steps, "button");
arrowKeys(outcome, "button.entry");
steps.addEventListener("keyup", ({ key, target }) => key.startsWith("Arrow") && target.click());
fill(byId("dispatch"), controls, steps, outcome);
