// Tables of items, whole or a page at a time.

import { json, withQuery } from "./api.js";
import { h } from "./dom.js";
import { action } from "./widgets.js";

const PAGE = 50;

/**
 * A heading that starts with "#" is of numbers, which align right. `order` names the order that a click on it asks for.
 * @template T
 * @typedef {[heading: string, cell: (item: T) => Child, order?: string][]} Columns
 */

/** @typedef {{by: string, isReversed: boolean, choose: (order: string) => void}} Sorting */

/**
 * @template T
 * @param {string} label
 * @param {Columns<T>} columns
 * @param {T[]} items
 * @param {Sorting} [sorting]
 * @returns {HTMLElement}
 */
export function table(label, columns, items, sorting) {
  const headings = columns.map(([name, , order]) => {
    const [title, attributes] = [name.replace(/^#/, ""), { scope: "col", class: alignment(name) }];
    if (!sorting || !order) return h("th", attributes, title);
    const direction = order === sorting.by && (sorting.isReversed ? "descending" : "ascending");
    const button = h("button", { id: `sort ${order}`, class: "sort", click: () => sorting.choose(order) }, title);
    return h("th", { ...attributes, "aria-sort": direction }, button);
  });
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
 * @param {{label: string, empty: string, url: string, query?: Query, sorting?: Sorting, signal: AbortSignal}} list
 * @param {Columns<T>} columns
 * @returns {Promise<HTMLElement>}
 */
export function pagedTable({ url, query, signal, ...list }, columns) {
  /** @type {(cursor: string | null) => Promise<Page<T>>} */
  const load = async (cursor) => {
    /** @type {Page<T> & {has_more?: boolean}} */
    const page = await json(withQuery(url, { limit: String(PAGE), ...query, cursor }), { signal });
    return page.has_more === false ? { items: page.items, next_cursor: null } : page;
  };
  return growingTable(list, columns, load);
}

/**
 * The same, of a list that is at hand.
 * @template T
 * @param {{label: string, empty: string}} list
 * @param {Columns<T>} columns
 * @param {T[]} items
 * @returns {Promise<HTMLElement>}
 */
export function longTable(list, columns, items) {
  return growingTable(list, columns, async (cursor) => {
    const end = Number(cursor) + PAGE;
    return { items: items.slice(end - PAGE, end), next_cursor: end < items.length ? String(end) : null };
  });
}

/**
 * @template T
 * @param {{label: string, empty: string, sorting?: Sorting}} list
 * @param {Columns<T>} columns
 * @param {(cursor: string | null) => Promise<Page<T>>} load
 * @returns {Promise<HTMLElement>}
 */
async function growingTable({ label, empty, sorting }, columns, load) {
  let page = await load(null);
  if (page.items.length === 0) return h("p", { class: "note" }, empty);
  const [shown, outlet] = [table(label, columns, page.items, sorting), h("div")];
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
