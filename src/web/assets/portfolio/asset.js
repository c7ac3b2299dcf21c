// One asset: what is known of it, its latest drawing, and its history.

import { json, path, withQuery } from "../api.js";
import { lineChart } from "../charts.js";
import { fill, h } from "../dom.js";
import { Drawing } from "../drawing.js";
import { amount, figure, fixed, several, time, variableName } from "../format.js";
import { note } from "../forms/controls.js";
import { savingForm } from "../forms/saving.js";
import { pagedTable, table } from "../tables.js";
import { action, badge, card, facts, failure, heading, prose, reportLink } from "../widgets.js";
import { stateOf } from "./places.js";
import { assetTabs, record } from "./record.js";
import { probability, verdict } from "./table.js";

/** @type {import("../tables.js").Columns<Assessment>} */
const HISTORY = [
  ["Assessed", (entry) => h("a", { href: path`#/jobs/${entry.id}` }, time(entry.created_at))],
  ["Case", (entry) => entry.scenario ?? "Baseline"],
  ["Level", (entry) => badge(entry.performance ?? entry.status)],
  ["#β", (entry) => fixed(entry.beta)],
  ["#Probability", probability],
  ["#F", (entry) => fixed(entry.factor_of_safety)],
  ["Governed by", (entry) => h("span", {}, ...prose(entry.error ?? variableName(entry.important_variable)))],
];

/** @type {import("../tables.js").Columns<AssetRepair>} */
const REPAIRS = [
  ["Repair", (repair) => repair.name],
  ["#Cost", (repair) => amount(repair.cost)],
  ["#Risk after", (repair) => figure(repair.risk)],
  ["Target after", ({ error, meets_target }) => h("span", {}, ...prose(error ?? (meets_target ? "met" : "not met")))],
];

const STALE =
  "The asset, its soils or the engine have changed since it was assessed. These figures are the last known.";

/** @type {View} */
export async function asset(main, { id, query, signal }) {
  const [url, address] = [path`v1/assets/${id}`, path`#/assets/${id}`];
  /** @type {Asset} */
  const asset = await json(url, { signal });
  /** @type {Portfolio} */
  const portfolio = await json(path`v1/portfolios/${asset.portfolio}`, { signal });
  const owner = h("a", { href: path`#/portfolios/${portfolio.id}` }, portfolio.name || portfolio.id);
  const title = heading(asset.name || id, `Asset ${id} of `, owner);
  if (query.has("edit")) {
    const resource = {
      url,
      subject: "Asset",
      stored: { ...asset, id: undefined },
      saved: () => location.assign(address),
      signal,
    };
    const back = h("a", { class: "button", href: address }, "Back to the asset");
    return fill(
      main,
      h("div", { class: "banner" }, title, back),
      savingForm(resource, (root) => assetTabs(root, portfolio)),
    );
  }
  const empty = "It has not been assessed yet.";
  /** @type {[Page<Assessment>, RankingItem, AssetRepairs, HTMLElement]} */
  const [history, standing, repairs, list] = await Promise.all([
    json(withQuery(`${url}/assessments`, { limit: "1000" }), { signal }),
    json(`${url}/standing`, { signal }),
    json(`${url}/repairs`, { signal }),
    pagedTable({ label: "History", empty, url: `${url}/assessments`, signal }, HISTORY),
  ]);
  const baseline = history.items.filter((entry) => entry.scenario === null);
  const ended = baseline.find(({ status }) => status === "succeeded" || status === "failed");
  const isAsked = (/** @type {Assessment} */ { id, run }) =>
    id === query.get("job") || (run && run === query.get("run"));
  const shown = history.items.find(isAsked) ?? ended;
  const outlet = h("div");
  const assess = async () => {
    /** @type {Job} */
    const job = await json(`${url}/assessments`, { method: "POST", signal });
    location.hash = path`#/jobs/${job.id}`;
  };
  const commands = h(
    "div",
    { class: "actions" },
    h("a", { class: "button", href: `${address}?edit` }, "Edit"),
    h("button", { class: "primary", click: action(outlet, assess) }, "Assess now"),
  );
  const points = baseline.map((entry) => ({ x: Date.parse(entry.created_at), y: entry.beta }));
  // Under a hazard the target is for the annual probability, and says nothing of this β.
  const target = portfolio.hazard || asset.hazard ? undefined : portfolio.target_beta;
  const chart =
    baseline.length > 1 && lineChart(points, { across: "Baseline assessments", up: "System β", target, isTime: true });
  const options = repairs.assessed && [
    note(`The risk now is ${figure(repairs.risk_before)}.`),
    table("Repairs", REPAIRS, repairs.items),
  ];
  fill(
    main,
    h("div", { class: "banner" }, title, commands),
    outlet,
    standing.status === "stale" && h("p", { class: "warnings" }, STALE),
    facts("tiles", [
      ["Risk, in the baseline", figure(standing.risk)],
      ["Probability", probability(standing)],
      ["Target", verdict(standing)],
      ["Level", badge(stateOf(standing))],
    ]),
    h(
      "div",
      { class: "overview reversed" },
      shown ? await assessment(shown, signal) : h("p", { class: "placeholder" }, empty),
      card("As recorded now", record(asset, portfolio.units)),
    ),
    h("div", { class: "columns" }, options && card("Repairs", ...options), chart && card("β over time", chart)),
    card("History", list),
  );
}

/**
 * @param {Assessment} entry
 * @param {AbortSignal} signal
 * @returns {Promise<HTMLElement>}
 */
async function assessment({ id, scenario, created_at, error, status, warnings }, signal) {
  const [url, outlet] = [path`v1/jobs/${id}`, h("div")];
  return card(
    `${scenario ?? "Baseline"}, as assessed ${time(created_at)}`,
    error === null ? (await Drawing.from(`${url}/section.svg`, signal)).element : failure(error),
    h(
      "p",
      { class: "actions" },
      h("a", { class: "button", href: path`#/jobs/${id}` }, "Full result"),
      status === "succeeded" && reportLink(`${url}/report`, outlet),
      warnings > 0 && h("strong", {}, several(warnings, "warning")),
    ),
    outlet,
  );
}
