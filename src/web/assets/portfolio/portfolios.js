// The list of portfolios, and the form that creates one.

import { json, path, request } from "../api.js";
import { fill, h } from "../dom.js";
import { time } from "../format.js";
import { labelled, note, row } from "../forms/controls.js";
import { pagedTable } from "../tables.js";
import { action, card, heading } from "../widgets.js";

/** @type {View} */
export async function portfolios(main, { signal }) {
  /** @type {import("../tables.js").Columns<Portfolio>} */
  const columns = [
    ["Portfolio", ({ id }) => h("a", { href: path`#/portfolios/${id}` }, id)],
    ["Name", ({ name }) => name],
    ["#Soils", ({ soils }) => soils.length],
    ["#Target β", ({ target_beta, hazard }) => (hazard ? `${hazard.target_beta} in a year` : target_beta)],
    ["Next scheduled run", ({ next_run_at }) => next_run_at && time(next_run_at)],
  ];
  const empty = "There is no portfolio yet.";
  const list = await pagedTable({ label: "Portfolios", empty, url: "v1/portfolios", signal }, columns);
  fill(
    main,
    heading("Portfolios", "A portfolio is a set of slopes that share their soils, and are ranked together by risk."),
    h("div", { class: "card" }, list),
    card("New portfolio", newPortfolio(signal)),
  );
}

/**
 * @param {AbortSignal} signal
 * @returns {HTMLElement}
 */
function newPortfolio(signal) {
  const [id, name] = [h("input", { required: true, maxlength: 200, autocapitalize: "off" }), h("input")];
  const [isExample, outlet] = [h("input", { type: "checkbox" }), h("div")];
  const create = async () => {
    const chosen = id.value.trim();
    if (await exists(chosen, signal)) throw new Error("A portfolio already has this id. Open it to change its soils.");
    /** @type {JsonObject} */
    const example = isExample.checked ? await json("dashboard/examples/portfolio.json", { signal }) : {};
    const body = JSON.stringify({ ...example, name: name.value.trim() || undefined });
    await request(path`v1/portfolios/${chosen}`, { method: "PUT", body, signal });
    location.hash = path`#/portfolios/${chosen}?view=${isExample.checked ? "import" : "settings"}`;
  };
  return h(
    "form",
    { submit: action(outlet, create) },
    row(labelled("Id", id), labelled("Name", name)),
    h("label", { class: "choice" }, isExample, "Begin with the example's soils, hazard and repairs"),
    note("Those are made up. Replace them with your own before you rely on a ranking."),
    outlet,
    h("p", {}, h("button", { class: "primary" }, "Create portfolio")),
  );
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
