// One asset: what is known of it, its latest drawing, and its history.

import { json, path, withQuery } from "./api.js";
import { lineChart } from "./charts.js";
import { fill, h } from "./dom.js";
import { count, figure, fixed, time, unitsOf, words } from "./format.js";
import { action, badge, card, drawing, facts, failure, heading, pagedTable } from "./widgets.js";

/** @type {import("./widgets.js").Columns<Assessment>} */
const HISTORY = [
  ["Assessed", (entry) => h("a", { href: path`#/jobs/${entry.id}` }, time(entry.created_at))],
  ["Case", (entry) => entry.scenario ?? "Baseline"],
  ["Level", (entry) => badge(entry.performance ?? entry.status)],
  ["#β", (entry) => fixed(entry.beta)],
  ["#Probability", (entry) => figure(entry.probability_of_failure)],
  ["#F", (entry) => fixed(entry.factor_of_safety)],
  ["Governed by", (entry) => entry.error ?? entry.important_variable],
];

/** @type {View} */
export async function asset(main, { id, query, signal }) {
  const url = path`v1/assets/${id}`;
  /** @type {Asset} */
  const asset = await json(url, { signal });
  /** @type {[Portfolio, Page<Assessment>, HTMLElement]} */
  const [portfolio, history, list] = await Promise.all([
    json(path`v1/portfolios/${asset.portfolio}`, { signal }),
    json(withQuery(`${url}/assessments`, { limit: "1000" }), { signal }),
    pagedTable(
      { label: "History", empty: "It has not been assessed yet.", url: `${url}/assessments`, signal },
      HISTORY,
    ),
  ]);
  const baseline = history.items.filter((entry) => entry.scenario === null);
  const ended = baseline.find(({ status }) => status === "succeeded" || status === "failed");
  const shown = history.items.find((entry) => entry.id === query.get("job")) ?? ended;
  const outlet = h("div");
  const assess = async () => {
    /** @type {Job} */
    const job = await json(`${url}/assessments`, { method: "POST", signal });
    location.hash = path`#/jobs/${job.id}`;
  };
  const points = baseline.map((entry) => ({ x: Date.parse(entry.created_at), y: entry.beta }));
  const chart = lineChart(points, {
    across: "Baseline assessments",
    up: "System β",
    target: portfolio.target_beta,
    isTime: true,
  });
  const latest = shown && (await assessment(shown, signal));
  fill(
    main,
    heading(
      asset.name || id,
      `Asset ${id} of `,
      h("a", { href: path`#/portfolios/${portfolio.id}` }, portfolio.name || portfolio.id),
    ),
    latest,
    h(
      "div",
      { class: "columns" },
      card(
        "As recorded now",
        facts("record", record(asset, portfolio.units)),
        h("p", {}, h("button", { click: action(outlet, assess) }, "Assess now")),
        outlet,
      ),
      card("β over time", chart ?? h("p", { class: "note" }, "There is no β yet.")),
    ),
    card("History", list),
  );
}

/**
 * @param {Assessment} entry
 * @param {AbortSignal} signal
 * @returns {Promise<HTMLElement>}
 */
async function assessment(entry, signal) {
  return card(
    `${entry.scenario ?? "Baseline"}, as assessed ${time(entry.created_at)}`,
    entry.error === null ? await drawing(path`v1/jobs/${entry.id}/section.svg`, { signal }) : failure(entry.error),
    h(
      "p",
      {},
      h("a", { href: path`#/jobs/${entry.id}` }, "Full result and report"),
      entry.warnings > 0 && ` (warnings: ${entry.warnings})`,
    ),
  );
}

/**
 * @param {Asset} asset
 * @param {Units} units
 * @returns {[string, Child][]}
 */
function record({ slope, consequence, consequence_unknown, location, route, chainage, tags }, units) {
  const { length, pressure } = unitsOf(units);
  /** @type {Record<string, string>} */
  const suffixes = {
    height: ` ${length}`,
    angle: "°",
    water_depth: ` ${length} below the toe`,
    water_depth_crest: ` ${length} below the crest`,
    surcharge: ` ${pressure}`,
    cohesion: ` ${pressure}`,
    friction_angle: "°",
    unit_weight: units === "us" ? " pcf" : " kN/m³",
  };
  /** @type {[string, Child][]} */
  const row = Object.entries(slope ?? { section: "its own job" }).map(([name, value]) => [
    words(name),
    `${typeof value === "number" ? count(value) : value}${suffixes[name] ?? ""}`,
  ]);
  const place = location && `${location.lat}, ${location.lon}`;
  const cost = consequence < 1 ? consequence : count(consequence);
  const rest = Object.entries({
    consequence: consequence_unknown && consequence === 1 ? "unknown" : cost,
    location: place,
    route,
    chainage,
  });
  return [...row, ...rest.filter(([, value]) => value !== undefined), ...Object.entries(tags ?? {})];
}
