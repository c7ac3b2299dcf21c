// The list of portfolios, and the form that creates or changes one.

import { json, path, request } from "./api.js";
import { fill, h } from "./dom.js";
import { editor } from "./editor.js";
import { time } from "./format.js";
import { action, card, heading, pagedTable } from "./widgets.js";

/** @type {View} */
export async function portfolios(main, { signal }) {
  /** @type {import("./widgets.js").Columns<Portfolio>} */
  const columns = [
    ["Portfolio", ({ id }) => h("a", { href: path`#/portfolios/${id}` }, id)],
    ["Name", ({ name }) => name],
    ["#Soils", ({ soils }) => soils.length],
    ["#Target β", ({ target_beta }) => target_beta],
    ["Next scheduled run", ({ next_run_at }) => next_run_at && time(next_run_at)],
  ];
  const [list, example] = await Promise.all([
    pagedTable({ label: "Portfolios", empty: "There is no portfolio yet.", url: "v1/portfolios", signal }, columns),
    request("dashboard/examples/portfolio.json", { signal }).then((response) => response.text()),
  ]);
  const id = h("input", { required: true, maxlength: 200, autocapitalize: "off" });
  /** @type {(body: string) => Promise<void>} */
  const create = async (body) => {
    const name = id.value.trim();
    if (await exists(name, signal)) throw new Error("A portfolio already has this id. Open it to change its soils.");
    await request(path`v1/portfolios/${name}`, { method: "PUT", body, signal });
    location.hash = path`#/portfolios/${name}`;
  };
  fill(
    main,
    heading("Portfolios", "A portfolio is a set of slopes that share their soils, and are ranked together by risk."),
    h("div", { class: "card" }, list),
    card(
      "New portfolio",
      h("p", { class: "note" }, "The soils below are made up. Replace them with your own."),
      settingsForm(example, "Create portfolio", create, h("div", { class: "fields" }, h("label", {}, "Id", id))),
    ),
  );
}

/**
 * The form for a portfolio's soils and settings.
 * @param {string} text
 * @param {string} label
 * @param {(text: string) => Promise<void>} save
 * @param {Child} above
 * @returns {HTMLElement}
 */
export function settingsForm(text, label, save, above = null) {
  const [area, explain] = editor("Soils and settings, as JSON", text);
  const outlet = h("div");
  const submit = action(outlet, () => save(area.value), explain);
  return h("form", { submit }, above, area, outlet, h("p", {}, h("button", { class: "primary" }, label)));
}

/**
 * A PUT would silently replace a portfolio of the same id.
 * @param {string} id
 * @param {AbortSignal} signal
 * @returns {Promise<boolean>}
 */
async function exists(id, signal) {
  for (let query = ""; ; ) {
    /** @type {Page<Portfolio>} */
    const page = await json(`v1/portfolios${query}`, { signal });
    if (page.items.some((portfolio) => portfolio.id === id)) return true;
    if (!page.next_cursor) return false;
    query = path`?cursor=${page.next_cursor}`;
  }
}
