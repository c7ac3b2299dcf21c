// A portfolio's ranking: the count at each level, the assets by location, and the table.

import { json, path, withQuery } from "./api.js";
import { locationPlot } from "./charts.js";
import { h, svg } from "./dom.js";
import { count, figure, fixed, signed, words } from "./format.js";
import { badge, card, download, facts, pagedTable } from "./widgets.js";

const MOST_PLOTTED = 1000;

/** @type {Record<string, string>} */
const STATES = {
  stale: "out of date",
  failed: "analysis failed",
  unassessed: "not assessed",
  no_probability: "no probability",
};

/** Its level only if that can be relied on. @type {(item: RankingItem) => string} */
const stateOf = (item) => (item.status === "current" ? (item.performance ?? "no_probability") : item.status);

/** @type {(state: string) => string} */
const labelOf = (state) => STATES[state] ?? words(state);

/** @typedef {{run: string | null, performance: string | null, status: string | null}} Filter */

/**
 * @param {Portfolio} portfolio
 * @param {Filter} filter
 * @param {(filter: Filter) => void} choose
 * @param {AbortSignal} signal
 * @returns {Promise<Child[]>}
 */
export async function ranking(portfolio, filter, choose, signal) {
  const base = path`v1/portfolios/${portfolio.id}`;
  const url = `${base}/ranking`;
  /** @type {(item: RankingItem) => string} */
  const link = ({ asset, job }) => withQuery(path`#/assets/${asset}`, { job: filter.run && job });
  /** @type {[Counts, Page<RankingItem>, HTMLElement]} */
  const [counts, worst, list] = await Promise.all([
    json(withQuery(`${base}/summary`, { run: filter.run }), { signal }),
    json(withQuery(url, { ...filter, limit: String(MOST_PLOTTED) }), { signal }),
    pagedTable({ label: "Ranking", empty: "No asset matches.", url, query: filter, signal }, columns(link)),
  ]);
  if (counts.total === 0) return [h("p", { class: "placeholder" }, "There are no assets yet. Import a register.")];

  const marks = worst.items.map((item) => {
    const state = stateOf(item);
    return { item, state, href: link(item), title: `${item.asset} ${item.name ?? ""}: ${labelOf(state)}` };
  });
  const caption = `Circles grow with risk. Squares have no current level.${worst.next_cursor ? ` The worst ${count(MOST_PLOTTED)} are shown.` : ""}`;
  const unknown = counts.stale + counts.failed + counts.unassessed + counts.no_probability;
  const isAnnual = worst.items.some((item) => item.annual_probability !== undefined);
  const target = isAnnual ? "annual target" : `target β of ${portfolio.target_beta}`;
  const chosen = filter.performance ?? filter.status;
  const outlet = h("div");
  const actions = h(
    "p",
    { class: "actions" },
    download("CSV", withQuery(url, { ...filter, format: "csv" }), "ranking.csv", outlet),
    download("GeoJSON", withQuery(url, { ...filter, format: "geojson" }), "ranking.geojson", outlet),
    h(
      "span",
      { class: "note" },
      "Risk is probability times consequence. Level and β are for any slip, with no period. Assets of unknown risk come first.",
    ),
  );
  return [
    facts("tiles", [
      ["Assets", count(counts.total)],
      [`Below the ${target}`, unknown === counts.total ? "–" : count(counts.below_target)],
      ["Without a current level", count(unknown)],
      ["Sum of the known risks", counts.failed + counts.unassessed === counts.total ? "–" : figure(counts.risk)],
    ]),
    h(
      "div",
      { class: "columns" },
      card(
        "Assets at each level",
        levels(counts, filter, choose),
        h("p", { class: "note" }, "Choose a level to see only its assets."),
      ),
      card("Assets by location", locationPlot(marks), h("p", { class: "note" }, caption)),
    ),
    card(chosen ? `Ranking by risk: ${labelOf(chosen)} only` : "Ranking by risk", actions, outlet, list),
  ];
}

/**
 * @param {(item: RankingItem) => string} link
 * @returns {import("./widgets.js").Columns<RankingItem>}
 */
function columns(link) {
  /** @type {(main: Child, detail: Child) => Child} */
  const twoLines = (main, detail) => h("div", {}, main, h("div", { class: "note" }, detail));
  return [
    ["Asset", (item) => twoLines(h("a", { href: link(item) }, item.asset), item.name)],
    [
      "Level",
      (item) =>
        twoLines(badge(stateOf(item), labelOf(stateOf(item))), item.warnings > 0 && `warnings: ${item.warnings}`),
    ],
    ["#Risk", (item) => figure(item.risk)],
    [
      "#Probability",
      (item) => {
        const { annual_probability: annual, track_probability: track } = item;
        const basis = [annual !== undefined && "in a year", track !== undefined && "at the track"].filter(Boolean);
        return twoLines(figure(annual ?? track ?? item.probability_of_failure), basis.join(", "));
      },
    ],
    ["#β", (item) => fixed(item.beta)],
    ["#Change", (item) => signed(item.beta_change)],
    [
      "Target",
      (item) => (item.meets_target === null ? "unknown" : item.meets_target ? "met" : h("strong", {}, "not met")),
    ],
    [
      "Governed by",
      (item) => item.error ?? twoLines(item.important_variable, item.untouched ?? words(item.governing_mode)),
    ],
  ];
}

/**
 * A bar for each level, and for each reason to have none. Each is a button that filters the ranking.
 * @param {Counts} counts
 * @param {Filter} filter
 * @param {(filter: Filter) => void} choose
 * @returns {HTMLElement}
 */
function levels(counts, filter, choose) {
  const { failed, unassessed, stale, no_probability } = counts;
  const others = Object.entries({ failed, unassessed, stale, no_probability }).filter(([, number]) => number > 0);
  const rows = [...others, ...Object.entries(counts.levels)];
  const most = Math.max(...rows.map(([, number]) => number));
  const buttons = rows.map(([state, number]) => {
    const isChosen = state === (filter.performance ?? filter.status);
    const next = {
      run: filter.run,
      performance: null,
      status: null,
      ...(!isChosen && { [state in STATES ? "status" : "performance"]: state }),
    };
    return h(
      "button",
      {
        id: `level-${state}`,
        "aria-pressed": String(isChosen),
        disabled: state === "no_probability",
        click: () => choose(next),
      },
      h("span", {}, labelOf(state)),
      h("span", { class: "number" }, count(number)),
      svg(
        "svg",
        { "aria-hidden": "true" },
        svg("rect", { class: `mark ${state}`, x: 1, y: 1, height: 16, width: `${(99 * number) / most}%` }),
      ),
    );
  });
  return h("div", { class: "levels" }, ...buttons);
}
