// A portfolio's ranking: which one is shown and of which assets, in counts, on a map, along the routes and as a table.

import { json, path, withQuery } from "../api.js";
import { fill, h, keepingFocus } from "../dom.js";
import { stateName, time } from "../format.js";
import { labelled, note, row, select } from "../forms/controls.js";
import { card, latest } from "../widgets.js";
import { fromPlaces, fromSummary, levels, tiles } from "./counts.js";
import { forecast } from "./forecast.js";
import { map } from "./map.js";
import { loadPlaces, routeOptions } from "./places.js";
import { runName } from "./runs.js";
import { strips } from "./strips.js";
import { rankingTable } from "./table.js";

const FILTERS = ["run", "at", "route", "performance", "status", "meets_target", "search", "sort", "reverse"];

/** @type {PortfolioView} */
export async function ranking({ portfolio, url, query, signal, address, onRunEnded }) {
  /** @type {Counts} */
  const whole = await json(`${url}/summary`, { signal });
  if (whole.total === 0) {
    const [view, step] =
      portfolio.soils.length > 0 ? ["import", "Import a register"] : ["settings", "Give it its soils"];
    const next = h("a", { href: address({ view }) }, `${step} to begin.`);
    return [h("p", { class: "placeholder" }, "There are no assets yet. ", next)];
  }
  /** @type {Query} */
  const filter = Object.fromEntries(FILTERS.map((name) => [name, query.get(name)]));
  const [figures, bars, plot, along, list] = [h("div"), h("div"), h("div"), h("div"), h("div")];
  const [which, routes, remark, title] = [h("div"), h("div"), h("div"), h("h2")];
  const loaders = new Map([which, figures, bars, plot, along, list].map((part) => [part, latest(part, signal)]));
  /** @type {(item: {asset: string}) => string} */
  const link = ({ asset }) => withQuery(path`#/assets/${asset}`, { run: filter.run });

  /** Every asset is fetched once for a ranking, and filtered here. */
  let fetching = new AbortController();
  /** @type {Promise<Placed[]>} */
  let places = Promise.resolve([]);
  const refetch = () => {
    fetching.abort();
    fetching = new AbortController();
    places = loadPlaces(url, { run: filter.run, at: filter.at }, AbortSignal.any([signal, fetching.signal]));
    places.then((all) => showRoutes(routeOptions(all))).catch(() => {});
  };
  /** @type {(options: [string, string][]) => void} */
  const showRoutes = (options) =>
    keepingFocus(routes, () =>
      fill(
        routes,
        pick("Route", "route", options, (route) => choose({ route })),
      ),
    );
  /** @type {(signal: AbortSignal) => Promise<Child[]>} */
  const runChoice = async (signal) => {
    /** @type {Page<Run>} */
    const { items } = await json(`${url}/runs`, { signal });
    return [pick("Ranking shown", "run", runOptions(items, filter.run), (run) => choose({ run, at: null }))];
  };
  /** @type {(label: string, name: string, options: [string, string][], chosen: (value: string | null) => void) => HTMLElement} */
  const pick = (label, name, options, chosen) =>
    labelled(
      label,
      select(filter[name] ?? "", options, (value) => chosen(value || null), { id: `filter ${name}` }),
    );

  /** @type {(change: Query) => Promise<unknown>} */
  const choose = async (change) => {
    if (signal.aborted) return;
    Object.assign(filter, change);
    history.replaceState(null, "", address(filter));
    const isOfTable = "sort" in change || "search" in change;
    if ("run" in change) refetch();
    slider?.show(filter.at);
    fill(remark, filter.at && h("p", { class: "warnings" }, FORECAST));
    const chosen = filter.performance ?? filter.status;
    fill(title, chosen ? `Ranking: ${stateName(chosen)} only` : "Ranking");
    const rows = loaders.get(list)?.((signal) => rankingTable(`${url}/ranking`, filter, { link, choose, signal }));
    if (isOfTable) return rows;
    const { run, route, at, meets_target } = filter;
    const tally = at
      ? places.then((all) => fromPlaces(all.filter(matcher({ route, meets_target }))))
      : json(withQuery(`${url}/summary`, { run, route, meets_target }), { signal }).then(fromSummary);
    const shown = places.then((all) => all.filter(matcher(filter)));
    void loaders.get(plot)?.(async () => map(await shown, link));
    void loaders.get(along)?.(async () => strips(await shown, link));
    return Promise.all([
      rows,
      "run" in change && loaders.get(which)?.(runChoice),
      loaders.get(bars)?.(async () => [levels(await tally, filter, choose)]),
      loaders.get(figures)?.(async () => {
        /** @type {[import("./counts.js").Tally, Run | null]} */
        const [counts, ofRun] = await Promise.all([tally, run ? json(path`v1/runs/${run}`, { signal }) : null]);
        const isAnnual = portfolio.hazard && !at && !ofRun?.scenario;
        const target = isAnnual ? "annual target" : `target β of ${portfolio.target_beta}`;
        return [tiles(counts, target, isAnnual ? " in a year" : "")];
      }),
    ]);
  };
  const slider = portfolio.hazard && forecast(portfolio.hazard, portfolio.units, (at) => choose({ at, run: null }));
  const search = h("input", { type: "search", value: filter.search ?? "", placeholder: "id, name or route" });
  let typing = 0;
  search.addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(() => choose({ search: search.value.trim() || null }), 350);
  });
  const targets = pick("Target", "meets_target", TARGETS, (meets_target) => choose({ meets_target }));
  showRoutes(routeOptions([]));
  fill(plot, note("Loading…"));
  onRunEnded(() => choose({ run: filter.run }));
  await choose({ run: filter.run });
  return [
    h("div", { class: "card filters" }, row(which, routes, targets), slider?.element),
    remark,
    h(
      "div",
      { class: "overview" },
      h(
        "div",
        { class: "stack" },
        figures,
        card("Assets at each level", bars, note("Choose a level to see only its assets.")),
      ),
      card("Assets by location", plot),
    ),
    card("Along each route", along),
    h("section", { class: "card ranking" }, title, row(labelled("Search this table", search)), list),
  ];
}

const FORECAST =
  "This is a forecast: the risk if that one event came, read from each asset's fragility curve, with no credit for what it has survived. It cannot be compared with a risk in a year.";

/** @type {[string, string][]} */
const TARGETS = [
  ["", "Met or not"],
  ["false", "Not met"],
  ["true", "Met"],
];

/**
 * The same test as the service makes of the table's rows.
 * @param {Query} filter
 * @returns {(place: Placed) => boolean}
 */
function matcher({ route, performance, status, meets_target }) {
  const state = performance ?? status;
  return (place) =>
    (!route || place.route === route) &&
    (!state || place.state === state) &&
    (!meets_target || String(place.meets_target) === meets_target);
}

/**
 * The baseline as it stands, then each recent run.
 * @param {Run[]} runs
 * @param {string | null | undefined} chosen
 * @returns {[string, string][]}
 */
function runOptions(runs, chosen) {
  const names = new Map([["", "Current baseline"]]);
  for (const run of runs) {
    const status = run.status === "succeeded" ? "" : ` (${run.status})`;
    names.set(run.id, `${runName(run)}, ${time(run.created_at)}${status}`);
  }
  if (chosen && !names.has(chosen)) names.set(chosen, "An earlier run");
  return [...names];
}
