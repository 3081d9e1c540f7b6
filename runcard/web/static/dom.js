// Building elements, and moving among them by keyboard.

export const byId = (id) => document.getElementById(id);

/** Strings become text nodes. Nothing on this page is ever parsed as HTML, so a document's markup stays text. */
export function element(name, properties = {}, ...children) {
  const [tag, ...classes] = name.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  Object.assign(node, properties);
  return fill(node, children);
}

export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return node;
}

export const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

export function blank(title, ...more) {
  return element("div.blank", {}, element("h2", {}, title), more.map((each) => element("p", {}, each)));
}

export function form(name, submit, ...children) {
  const onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  return element(`form.${name}`, { onsubmit }, children);
}

/** Redraws `node`, and gives the focus back to the control of the same name. */
export function redraw(node, ...children) {
  const focused = node.contains(document.activeElement) && document.activeElement.name;
  fill(node, children);
  if (focused) node.querySelector(`[name="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
}

const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const SIDEWAYS_COST = 4;

/** Arrow keys move to the nearest match of `selector`, so that hundreds of cells are one stop for Tab. */
export function arrowKeys(container, selector) {
  container.addEventListener("focusin", ({ target }) => {
    if (target.matches(selector)) tabStop(container, selector, target);
  });
  container.addEventListener("keydown", (event) => {
    const direction = DIRECTIONS[event.key];
    if (!direction || !event.target.matches(selector)) return;
    event.preventDefault();
    nearest(event.target, container.querySelectorAll(selector), direction)?.focus();
  });
}

export function tabStop(container, selector, stop = container.querySelector(selector)) {
  for (const other of container.querySelectorAll(`${selector}[tabindex="0"]`)) other.tabIndex = -1;
  if (stop) stop.tabIndex = 0;
}

function nearest(start, nodes, [dx, dy]) {
  const from = start.getBoundingClientRect();
  let best = null;
  let least = Infinity;
  for (const node of nodes) {
    const to = node.getBoundingClientRect();
    const across = Math.max(to.left - from.right, from.left - to.right);
    const down = Math.max(to.top - from.bottom, from.top - to.bottom);
    const [ahead, aside] = dx ? [across, down] : [down, across];
    const onward = dx * (to.left - from.left) + dy * (to.top - from.top);
    if (!to.width || onward <= 0 || ahead < -2) continue;
    const offset = Math.abs(dx ? to.top - from.top : to.left - from.left);
    const cost = ahead + SIDEWAYS_COST * Math.max(aside + 2, 0) + offset / 100;
    if (cost < least) [best, least] = [node, cost];
  }
  return best;
}
