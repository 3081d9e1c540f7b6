// The left side: a document's pages or tables, with what became of each passage.

import { arrowKeys, blank, byId, element, fill, tabStop } from "./dom.js";
import { ask, change, onReview, review } from "./review.js";
import { link, onSelect, placeKey, placesOf, select, selected, selectedIn } from "./selection.js";

export const STATUS = { used: "Used", set_aside: "Set aside", unread: "Unread", question: "In question" };
const CLOSE_UP_ZOOM = 2;
const LEAST_FIT = 0.75;
const ZOOMS = [0.5, 0.75, 1, 1.25, 1.5, 2, 3];

const paper = byId("paper");
let shown = null;
let drawing = Promise.resolve();
let zoom = ZOOMS.indexOf(1);

/** The documents under review, then the revisions that they replaced. */
function allDocuments() {
  const earlier = review.documents.flatMap((each) => (each.earlier ? [{ ...each.earlier, isEarlier: true }] : []));
  return [...review.documents, ...earlier].map((each) => ({ ...each, key: `${Boolean(each.isEarlier)} ${each.id}` }));
}

export function documentInView() {
  const matches = (each) => (shown?.isEarlier ? each.earlier?.id : each.id) === shown?.id;
  return review.documents.find(matches) ?? review.documents[0];
}

export function showNamed(name) {
  const found = allDocuments().find((each) => each.name === name);
  if (found) show(found);
}

function show(document) {
  byId("documents").value = document.key;
  byId("remove").hidden = Boolean(document.isEarlier);
  if (shown?.key !== document.key) {
    shown = document;
    drawing = draw(document);
  }
  return drawing;
}

async function draw(document) {
  fill(paper);
  let content;
  try {
    if (review.problem) throw new Error(review.problem);
    const { pages, blocks } = await ask(`documents/${document.id}`);
    content = pages ? drawPages(document, pages, blocks) : drawFlow(document, blocks);
  } catch (error) {
    content = blank("Nothing to show", review.problem ? "The document shows here once it is read." : error.message);
  }
  if (shown !== document) return;
  fill(paper, content);
  fitWidth();
  byId("desk").scrollTo(0, 0);
  tabStop(paper, ".passage");
  paint();
}

/** Makes the type smaller, within reason, so that a wide table shows whole at 100%. */
function fitWidth() {
  paper.style.setProperty("--fit", 1);
  const needed = paper.querySelector(".flow")?.offsetWidth;
  if (ZOOMS[zoom] === 1 && needed > paper.clientWidth) paper.style.setProperty("--fit", Math.max(LEAST_FIT, (0.97 * paper.clientWidth) / needed));
}

function passage(document, source, ...children) {
  const node = link("passage", source, { earlier: Boolean(document.isEarlier), fromSource: true }, children);
  return Object.assign(node, { tabIndex: -1, source });
}

const pagePicture = (document, page, alt) => element("img", { loading: "lazy", src: `/api/documents/${document.id}/pages/${page}`, alt });

function atBox(node, box) {
  const [left, top, right, bottom] = box.map((fraction) => 100 * fraction);
  node.style.inset = `${top}% ${100 - right}% ${100 - bottom}% ${left}%`;
  return node;
}

/** A passage and its neighbours, enlarged from the page's picture. */
export function closeUp({ file, page, box }) {
  const document = review.documents.find(({ name }) => name === file);
  if (!document || !page || !box) return null;
  const [left, top, right, bottom] = box;
  const sheet = element("div", {}, pagePicture(document, page, ""), atBox(element("span"), box));
  const pagesAcross = Math.max(1, Math.min(CLOSE_UP_ZOOM, 0.9 / (right - left)));
  const margin = 0.5 / pagesAcross;
  const middle = Math.max(margin, Math.min(1 - margin, (left + right) / 2));
  sheet.style.width = `${100 * pagesAcross}%`;
  sheet.style.translate = `${-100 * middle}% ${-50 * (top + bottom)}%`;
  return element("div.close-up", {}, sheet);
}

function drawPages(document, count, blocks) {
  const pages = Array.from({ length: count }, (_, index) => {
    const picture = pagePicture(document, index + 1, `Page ${index + 1}`);
    const page = element("div.page.waiting", {}, picture);
    page.dataset.note = `Drawing page ${index + 1}`;
    picture.onload = () => page.classList.remove("waiting");
    picture.onerror = () => (page.dataset.note = `Page ${index + 1} could not be drawn.`);
    return page;
  });
  for (const { source } of blocks.flatMap((block) => block.passages)) {
    if (!source.box || !source.page) continue;
    const node = atBox(passage(document, source), source.box);
    node.classList.toggle("paragraph", !source.row);
    node.ariaLabel = source.text || "Empty cell";
    pages[source.page - 1].append(node);
  }
  return pages;
}

function drawFlow(document, blocks) {
  const words = ({ source, struck }, marker) =>
    passage(document, source, marker && `${marker} `, source.text, struck && element("s", {}, ` ${struck}`));
  const drawn = blocks.map(({ kind, marker, passages }) =>
    kind === "table" ? drawTable(passages, words) : element(`div.${kind}`, {}, words(passages[0], marker)),
  );
  return element("div.flow", {}, drawn);
}

/** The outline of a row or a column, which shows where its empty cells are. */
function band(gridArea) {
  const node = element("span");
  node.style.gridArea = gridArea;
  return node;
}

/** A grid, since a table may leave out its empty cells. Rows and columns with nothing in them take no room. */
function drawTable(cells, words) {
  const lines = (edges) => new Map([...new Set(edges)].sort((a, b) => a - b).map((edge, index) => [edge, index + 1]));
  const rows = lines(cells.flatMap((cell) => [cell.row, cell.row + cell.rowspan]));
  const cols = lines(cells.flatMap((cell) => [cell.col, cell.col + cell.colspan]));
  const drawn = cells.map((cell) => {
    const node = words(cell);
    const { row, col, rowspan, colspan } = cell;
    node.style.gridArea = [rows.get(row), cols.get(col), rows.get(row + rowspan), cols.get(col + colspan)].join("/");
    return node;
  });
  const ruled = Array.from({ length: rows.size - 1 }, (_, row) => band(`${row + 1}/1/auto/${cols.size}`));
  ruled.push(Array.from({ length: cols.size - 1 }, (_, col) => band(`1/${col + 1}/${rows.size}/auto`)));
  const sheet = cells[0]?.source.sheet;
  return [sheet && element("div.quiet", {}, `Sheet “${sheet}”`), element("div.grid", {}, ruled, drawn)];
}

function paint() {
  const accounts = new Map(review.accounts.map((account) => [placeKey(account.source), account]));
  const asked = review.findings.filter((finding) => finding.severity === "question" && finding.source);
  const doubted = new Set(asked.flatMap(placesOf));
  const groups = Object.fromEntries(Object.keys(STATUS).map((status) => [status, []]));
  for (const node of paper.querySelectorAll(".passage")) {
    const account = accounts.get(node.dataset.place);
    const inQuestion = doubted.has(node.dataset.place) && account?.status !== "unread";
    const status = inQuestion ? "question" : node.source.text || account?.status === "unread" ? account?.status : "";
    node.dataset.status = status ?? "";
    node.classList.toggle("corrected", Boolean(account?.read_as));
    node.title = status ? [STATUS[status], account?.reason].filter(Boolean).join(": ") : "";
    groups[status]?.push(node);
  }
  const keys = Object.entries(groups).map(([status, nodes]) => legendKey(status, nodes));
  fill(byId("legend"), shown.isEarlier ? "The earlier revision. It is no longer in the plan." : keys);
}

function legendKey(status, nodes) {
  const swatch = element("span.swatch");
  swatch.dataset.status = status;
  const onclick = () => select(nodes[(nodes.findIndex((node) => node.matches(".lit")) + 1) % nodes.length].source);
  const properties = { onclick, disabled: !nodes.length, title: "Go to the next one" };
  return element("button.plain", properties, swatch, `${STATUS[status]} `, element("b", {}, `${nodes.length}`));
}

async function reveal() {
  const wanted = selected;
  if (!wanted) return;
  const { source, earlier } = wanted;
  const documents = allDocuments().filter((each) => each.name === source.file);
  const document = documents.find((each) => Boolean(each.isEarlier) === earlier) ?? documents[0];
  if (!document) return;
  await show(document);
  const node = selectedIn(paper)[0] ?? paper.querySelectorAll(".page")[source.page - 1];
  const picture = node?.closest(".page.waiting")?.querySelector("img");
  if (picture) {
    picture.loading = "eager";
    await picture.decode().catch(() => {}); // The page's shape is known only now.
  }
  if (!node || wanted !== selected) return;
  if (node.source) tabStop(paper, ".passage", node);
  const [box, desk] = [node, byId("desk")].map((each) => each.getBoundingClientRect());
  const inView = box.top >= desk.top && box.bottom <= desk.bottom;
  node.scrollIntoView({ block: inView || wanted.fromSource ? "nearest" : "center", inline: "nearest" });
}

function setZoom(index) {
  const desk = byId("desk");
  const position = desk.scrollTop / desk.scrollHeight;
  zoom = Math.max(0, Math.min(ZOOMS.length - 1, index));
  paper.style.setProperty("--zoom", ZOOMS[zoom]);
  byId("zoom-fit").textContent = `${100 * ZOOMS[zoom]}%`;
  desk.scrollTop = position * desk.scrollHeight;
  selectedIn(paper)[0]?.scrollIntoView({ block: "center", inline: "center" });
}

onReview(() => {
  const documents = allDocuments();
  const name = (each) => each.name + (each.isEarlier ? " (earlier)" : "");
  fill(byId("documents"), documents.map((each) => element("option", { value: each.key }, name(each))));
  const kept = documents.find((each) => each.key === shown?.key);
  if (!kept) select(null);
  if (!kept || paper.querySelector(".blank")) shown = null;
  byId("remove").disabled = !documents.length;
  if (!documents.length) return fill(paper);
  show(kept ?? documents[0]);
  paint();
});
onSelect(reveal);
arrowKeys(paper, ".passage");
byId("documents").onchange = ({ target }) => {
  select(null);
  show(allDocuments().find((each) => each.key === target.value));
};
byId("remove").onclick = () => change(`documents/${shown.id}`, { method: "DELETE" }, { done: `Removed ${shown.name}.` });
byId("zoom-in").onclick = () => setZoom(zoom + 1);
byId("zoom-out").onclick = () => setZoom(zoom - 1);
byId("zoom-fit").onclick = () => setZoom(ZOOMS.indexOf(1));
