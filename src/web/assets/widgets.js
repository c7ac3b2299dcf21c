// The pieces that several pages use.

import { json, Problem, request, withQuery } from "./api.js";
import { fill, h } from "./dom.js";
import { count, words } from "./format.js";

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

/** @type {(state: string, label?: string) => HTMLElement} */
export const badge = (state, label = words(state)) => h("span", { class: `badge ${state}` }, label);

/** @type {(kind: string, pairs: [string, Child][]) => HTMLElement} */
export const facts = (kind, pairs) =>
  h("dl", { class: kind }, ...pairs.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))));

/** @type {(list: Warning[]) => Child} */
export const warnings = (list) =>
  list.length > 0 &&
  h(
    "ul",
    { class: "warnings" },
    ...list.map(({ mode, message }) => h("li", {}, mode ? `Mode ${mode}: ` : null, message)),
  );

/**
 * What went wrong, with each fault.
 * @param {unknown} error
 * @param {(fault: Fault) => Child[]} describe
 * @returns {HTMLElement}
 */
export function failure(error, describe = detailOf) {
  if (error instanceof Problem && error.faults.length > 0) return faultList(error.faults, describe);
  return h("div", { class: "failure", role: "alert" }, error instanceof Error ? error.message : String(error));
}

/** @type {(fault: Fault) => Child[]} */
const detailOf = (fault) => [fault.detail];

/** @type {(faults: Fault[], describe?: (fault: Fault) => Child[]) => HTMLElement} */
export const faultList = (faults, describe = detailOf) =>
  h(
    "div",
    { class: "failure", role: "alert" },
    h("ul", {}, ...faults.slice(0, MOST_FAULTS).map((fault) => h("li", {}, ...describe(fault)))),
    faults.length > MOST_FAULTS && `And ${count(faults.length - MOST_FAULTS)} more.`,
  );

/**
 * A listener that does one piece of work at a time, and shows in `outlet` why it failed.
 * @param {HTMLElement} outlet
 * @param {(event: Event) => Promise<unknown>} work
 * @param {(error: unknown) => HTMLElement} explain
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
 * A heading that starts with "#" is of numbers, which align right.
 * @template T
 * @typedef {[heading: string, cell: (item: T) => Child][]} Columns
 */

/**
 * @template T
 * @param {string} label
 * @param {Columns<T>} columns
 * @param {T[]} items
 * @returns {HTMLElement}
 */
export function table(label, columns, items) {
  const headings = columns.map(([name]) => h("th", { scope: "col", class: alignment(name) }, name.replace(/^#/, "")));
  const content = h("table", {}, h("thead", {}, h("tr", {}, ...headings)), h("tbody", {}, ...rows(columns, items)));
  return h("div", { class: "scroll", role: "region", "aria-label": label, tabindex: 0 }, content);
}

/** @type {(heading: string) => string | undefined} */
const alignment = (heading) => (heading.startsWith("#") ? "number" : undefined);

/** @type {<T>(columns: Columns<T>, items: T[]) => HTMLElement[]} */
const rows = (columns, items) =>
  items.map((item) => h("tr", {}, ...columns.map(([name, cell]) => h("td", { class: alignment(name) }, cell(item)))));

/**
 * A table of one of the API's lists, which grows a page at a time.
 * @template T
 * @param {{label: string, empty: string, url: string, query?: Record<string, string | null>, signal: AbortSignal}} list
 * @param {Columns<T>} columns
 * @returns {Promise<HTMLElement>}
 */
export async function pagedTable({ label, empty, url, query, signal }, columns) {
  /** @type {(cursor: string | null) => Promise<Page<T>>} */
  const load = (cursor) => json(withQuery(url, { limit: "50", ...query, cursor }), { signal });
  let page = await load(null);
  if (page.items.length === 0) return h("p", { class: "note" }, empty);
  const [shown, outlet] = [table(label, columns, page.items), h("div")];
  const extend = async () => {
    page = await load(page.next_cursor);
    const added = rows(columns, page.items);
    shown.querySelector("tbody")?.append(...added);
    added[0]?.querySelector("a")?.focus();
    more.hidden = !page.next_cursor;
  };
  const more = h("button", { class: "more", hidden: !page.next_cursor, click: action(outlet, extend) }, "Show more");
  return h("div", {}, shown, more, outlet);
}

/**
 * A drawing from the service. It is an image, in which nothing can run.
 * @param {string} url
 * @param {RequestInit} options
 * @returns {Promise<HTMLElement>}
 */
export async function drawing(url, options) {
  const src = URL.createObjectURL(await (await request(url, options)).blob());
  return h("img", { class: "drawing", src, alt: "Drawing of the section", load: () => URL.revokeObjectURL(src) });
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
  const save = async () => {
    const href = URL.createObjectURL(await (await request(url)).blob());
    h("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  return h("button", { click: action(outlet, save) }, label);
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
