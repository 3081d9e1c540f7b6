// The tabs of the right side.

import { arrowKeys, byId } from "./dom.js";
import { onSelect, selected, selectedIn } from "./selection.js";

const tabs = [...document.querySelectorAll("[role=tab]")];
const panelOf = (tab) => byId(tab.getAttribute("aria-controls"));
let open;

export function openTab(name) {
  open = byId(name);
  for (const tab of tabs) {
    const chosen = panelOf(tab) === open;
    Object.assign(tab, { ariaSelected: chosen, tabIndex: chosen ? 0 : -1 });
    panelOf(tab).hidden = !chosen;
  }
  document.body.dataset.tab = name;
  open.dispatchEvent(new Event("opened"));
  selectedIn(open)[0]?.scrollIntoView({ block: "nearest" });
}

for (const tab of tabs) tab.onclick = tab.onfocus = () => panelOf(tab) !== open && openTab(panelOf(tab).id);
arrowKeys(document.querySelector("[role=tablist]"), "[role=tab]");
onSelect(() => {
  // After the other listeners, one of which may redraw the panel.
  if (selected?.fromSource) queueMicrotask(() => selectedIn(open)[0]?.scrollIntoView({ block: "nearest" }));
});
openTab("cards");
