// The review as the server last gave it, and the calls that change it.

import { byId, element, fill } from "./dom.js";

const BUSY_AFTER_MS = 250;
const POLL_MS = 600;
const TOAST_MS = 4000;
const CHANGED_ELSEWHERE = 412;

export let review = null;
const listeners = [];
let changing = false;
let waiting = 0;
let toastTimer;

export const onReview = (listener) => listeners.push(listener);
export const openQuestions = () => review.findings.filter((finding) => finding.severity === "question");

/** Resolves to the response, or throws an Error with the server's own words. */
export async function call(path, { method = "GET", json, body, headers = {} } = {}) {
  if (json) [body, headers] = [JSON.stringify(json), { ...headers, "Content-Type": "application/json" }];
  const response = await fetch(`/api/${path}`, { method, body, headers }).catch(() => {
    throw new Error("runcard is not answering. Start it again with “runcard serve”: your saved work is kept.");
  });
  if (response.ok) return response;
  const failure = await response.json().catch(() => ({ error: `The server answered with error ${response.status}.` }));
  throw Object.assign(new Error(failure.error), failure, { status: response.status });
}

export const ask = async (path, options) => (await call(path, options)).json();

function accept(next) {
  const same = review?.version === next.version && review.problem === next.problem;
  review = next;
  if (!same) for (const listener of listeners) listener();
}

export async function refresh() {
  if (changing) return;
  const before = review;
  try {
    const next = await whileBusy(ask("review"));
    if (review === before) accept(next); // Otherwise a change overtook this call.
  } catch (error) {
    showError(error.message);
  }
}

/** Resolves to whether the change was saved. */
export async function change(path, options, { done, version = review.version, failed } = {}) {
  if (changing) {
    toast("Wait for the last change to finish.");
    return false;
  }
  changing = true;
  byId("error").hidden = true;
  try {
    accept(await whileBusy(ask(path, { method: "POST", ...options, headers: { ...options.headers, "If-Match": version } })));
    toast(done);
    return true;
  } catch (error) {
    changing = false;
    if (error.status === CHANGED_ELSEWHERE) await refresh();
    if (failed) failed(error);
    else showError(error.message);
    return false;
  } finally {
    changing = false;
  }
}

export async function whileBusy(work) {
  const busy = byId("busy");
  const [bar, label, stop] = busy.children;
  let finished = false;
  async function poll() {
    const { reading, pages_done, pages } = await ask("activity").catch(() => ({}));
    if (finished) return;
    label.textContent = reading ? `Reading ${reading}${pages > 1 ? `: ${pages_done} of ${pages} pages` : ""}` : "Working";
    if (pages > 1) bar.value = pages_done / pages;
    else bar.removeAttribute("value");
    stop.hidden = !reading;
    stop.onclick = () => call("stop", { method: "POST" });
    busy.hidden = false;
    timer = setTimeout(poll, POLL_MS);
  }
  let timer = setTimeout(poll, BUSY_AFTER_MS);
  waiting += 1;
  try {
    return await work;
  } finally {
    finished = true;
    clearTimeout(timer);
    waiting -= 1;
    if (!waiting) busy.hidden = true;
  }
}

export function showError(message, ...controls) {
  const banner = byId("error");
  const dismiss = element("button.plain", { onclick: () => (banner.hidden = true) }, "Dismiss");
  fill(banner, element("p", {}, message), controls, dismiss).hidden = false;
}

export function toast(message) {
  clearTimeout(toastTimer);
  fill(byId("toast"), message && element("span", {}, message));
  toastTimer = setTimeout(() => fill(byId("toast")), TOAST_MS);
}
