// Taking in documents, by button or by dropping them on the page.

import { byId, element, form } from "./dom.js";
import { propose } from "./profile.js";
import { change, review, showError, toast } from "./review.js";
import { documentInView, showNamed } from "./source.js";
import { openTab } from "./tabs.js";

const overlay = byId("drop");

async function add(file, replaces, password) {
  const query = new URLSearchParams({ name: file.name, ...(replaces && { replaces }) });
  const headers = password ? { "Pdf-Password": encodeURIComponent(password) } : {};
  let fault = null;
  const revising = replaces || review.documents.some(({ name }) => name === file.name);
  await change(`documents?${query}`, { body: file, headers }, { done: `Read ${file.name}.`, failed: (error) => (fault = error) });
  if (fault) return fault.message.replace(" Give it with --password.", "");
  showNamed(file.name);
  if (revising && review.documents.some(({ name, earlier }) => name === file.name && earlier)) openTab("changes");
  return null;
}

async function take(files, replaces, password) {
  const isProfile = (file) => /\.toml$/i.test(file.name);
  const faults = [];
  let locked = null;
  for (const file of files.filter((each) => !isProfile(each))) {
    const fault = await add(file, replaces, password);
    if (fault) faults.push(fault);
    if (fault && /password/i.test(fault.replace(file.name, ""))) locked = file;
  }
  if (faults.length) showError(faults.join("\n"), locked && passwordForm(locked, replaces));
  const profile = files.find(isProfile);
  if (profile && !review.documents.length) showError("Add the department's document first, and then its profile.");
  else if (profile) {
    propose(await profile.text());
    openTab("profile");
    toast("Save this profile to use it in place of the present one.");
  }
}

function passwordForm(file, replaces) {
  const input = element("input", { type: "password", required: true, ariaLabel: "Password", placeholder: "Password" });
  return form("row", () => take([file], replaces, input.value), input, element("button", {}, "Open"));
}

function picker(id, replaces) {
  byId(id).onchange = ({ target }) => {
    take([...target.files], replaces());
    target.value = "";
  };
}

picker("add-files", () => null);
picker("revision-file", () => documentInView().id);
byId("add").onclick = byId("choose").onclick = () => byId("add-files").click();

addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  const revised = documentInView();
  byId("drop-revision").hidden = !revised || event.dataTransfer.items.length > 1;
  byId("drop-revision").lastChild.textContent = `Replace ${revised?.name}, and see what changed.`;
  for (const zone of overlay.children) zone.classList.toggle("over", zone.contains(event.target));
  overlay.hidden = false;
});
addEventListener("dragleave", (event) => {
  if (!event.relatedTarget) overlay.hidden = true;
});
addEventListener("drop", (event) => {
  overlay.hidden = true;
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  take([...event.dataTransfer.files], byId("drop-revision").contains(event.target) ? documentInView().id : null);
});
