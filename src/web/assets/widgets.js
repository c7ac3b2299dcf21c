// The pieces that several pages use.

import { Problem, request } from "./api.js";
import { fill, h, keepingFocus } from "./dom.js";
import { count, stateName } from "./format.js";
import { currentKey } from "./key.js";

const MOST_FAULTS = 200;

/**
 * Names the page, in its heading and in the browser's tab.
 * @param {string} title
 * @param {Child[]} remarks
 * @returns {HTMLElement}
 */
export function heading(title, ...remarks) {
  document.title = `${title} – Slipfield`;
  return h("div", { class: "heading" }, h("h1", { tabindex: -1 }, title), h("p", { class: "note" }, ...remarks));
}

/** @type {(title: string, ...content: Child[]) => HTMLElement} */
export const card = (title, ...content) => h("section", { class: "card" }, h("h2", {}, title), ...content);

/** @type {(state: string) => HTMLElement} */
export const badge = (state) => h("span", { class: `badge ${state}` }, stateName(state));

/** @type {(main: Child, detail: Child) => HTMLElement} */
export const twoLines = (main, detail) => h("div", {}, main, h("div", { class: "note" }, detail));

/** The service's words, with what it puts between backticks set as code. @type {(message: string) => Child[]} */
export const prose = (message) =>
  message.split(/`([^`]*)`/).map((part, index) => (index % 2 ? h("code", {}, part) : part));

/** @type {(kind: string, pairs: [string, Child][]) => HTMLElement} */
export const facts = (kind, pairs) =>
  h("dl", { class: kind }, ...pairs.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))));

/** @type {(list: Warning[]) => Child} */
export const warnings = (list) =>
  list.length > 0 &&
  h(
    "ul",
    { class: "warnings" },
    ...list.map(({ mode, message }) => h("li", {}, mode ? `Mode ${mode}: ` : null, ...prose(message))),
  );

/**
 * What went wrong, with each fault.
 * @param {unknown} error
 * @returns {HTMLElement}
 */
export function failure(error) {
  if (error instanceof Problem && error.faults.length > 0) return faultList(error.faults);
  return h(
    "div",
    { class: "failure", role: "alert" },
    ...prose(error instanceof Error ? error.message : String(error)),
  );
}

/** @type {(faults: Fault[], place?: (fault: Fault) => Child[]) => HTMLElement} */
export const faultList = (faults, place) =>
  h(
    "div",
    { class: "failure", role: "alert" },
    h(
      "ul",
      {},
      ...faults
        .slice(0, MOST_FAULTS)
        .map((fault) => h("li", {}, ...(place?.(fault) ?? []), " ", ...prose(fault.detail))),
    ),
    faults.length > MOST_FAULTS && `And ${count(faults.length - MOST_FAULTS)} more.`,
  );

/**
 * A listener that does one piece of work at a time, and shows in `outlet` why it failed.
 * @param {HTMLElement} outlet
 * @param {(event: Event) => Promise<unknown>} work
 * @param {(error: unknown) => Child} explain
 * @returns {(event: Event) => Promise<void>}
 */
export function action(outlet, work, explain = failure) {
  let busy = false;
  return async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    try {
      fill(outlet);
      await work(event);
    } catch (error) {
      if (!(error instanceof DOMException && error.name === "AbortError")) fill(outlet, explain(error));
    } finally {
      busy = false;
    }
  };
}

/**
 * @param {Blob} content
 * @param {string} name
 * @returns {void}
 */
export function saveFile(content, name) {
  const href = URL.createObjectURL(content);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {HTMLElement} area
 * @param {(file: File, event: Event) => unknown} dropped
 * @returns {void}
 */
export function onDrop(area, dropped) {
  area.addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  area.addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    dropped(file, event);
  });
}

/**
 * A button that saves a file. A plain link could not send the key.
 * @param {string} label
 * @param {string} url
 * @param {string} name
 * @param {HTMLElement} outlet
 * @returns {HTMLElement}
 */
export function download(label, url, name, outlet) {
  const save = async () => saveFile(await (await request(url)).blob(), name);
  return h("button", { click: action(outlet, save) }, label);
}

/**
 * A job's calculation report: a link, or a file to save if it needs a key.
 * @param {string} url
 * @param {HTMLElement} outlet
 * @returns {HTMLElement}
 */
export function reportLink(url, outlet) {
  if (currentKey()) return download("Calculation report", url, "report.html", outlet);
  return h("a", { class: "button", href: url, target: "_blank" }, "Calculation report");
}

/**
 * Shows the latest of several loads, dims what is there meanwhile, and gives up the earlier ones.
 * @param {HTMLElement} outlet
 * @param {AbortSignal} signal
 * @returns {(load: (signal: AbortSignal) => Promise<Child[]>) => Promise<void>}
 */
export function latest(outlet, signal) {
  let loading = new AbortController();
  return async (load) => {
    loading.abort();
    loading = new AbortController();
    const either = AbortSignal.any([signal, loading.signal]);
    outlet.ariaBusy = "true";
    const content = await load(either).catch((error) => [failure(error)]);
    if (either.aborted) return;
    keepingFocus(outlet, () => fill(outlet, ...content));
    outlet.ariaBusy = null;
  };
}

/**
 * A progress bar with a button that cancels the work at `url`, and the function that moves the bar.
 * @param {string} url
 * @returns {[HTMLElement, (share: number, text: string) => void]}
 */
export function progress(url) {
  const [bar, words, outlet] = [h("progress", { max: 1, "aria-label": "Progress" }), h("span"), h("div")];
  const cancel = h("button", { click: action(outlet, () => request(`${url}/cancel`, { method: "POST" })) }, "Cancel");
  return [
    h("div", {}, h("p", { class: "actions" }, bar, cancel, words), outlet),
    (share, text) => {
      bar.value = share;
      words.textContent = text;
    },
  ];
}
