// Every asset of a ranking in brief, and what the map and the strips share.

import { json, withQuery } from "../api.js";
import { h } from "../dom.js";
import { figure, several, stateName } from "../format.js";

/** Worst first, and then the reasons to have no level. */
export const STATES = [
  ...["hazardous", "unsatisfactory", "poor", "below_average", "above_average", "good", "high"],
  ...["failed", "unassessed", "stale", "no_probability"],
];

/**
 * Its level only if that can be relied on.
 * @type {(item: {status: string, performance: Level | null}) => string}
 */
export const stateOf = (item) => (item.status === "current" ? (item.performance ?? "no_probability") : item.status);

/**
 * In the ranking's order.
 * @param {string} url The portfolio's.
 * @param {Query} query
 * @param {AbortSignal} signal
 * @returns {Promise<Placed[]>}
 */
export async function loadPlaces(url, query, signal) {
  /** @type {Places} */
  const all = await json(withQuery(`${url}/places`, query), { signal });
  return all.asset.map((asset, index) => ({
    asset,
    name: all.name[index] ?? null,
    state: stateOf({ status: all.status[index] ?? "", performance: all.performance[index] ?? null }),
    meets_target: all.meets_target[index] ?? null,
    risk: all.risk[index] ?? null,
    lat: all.lat[index] ?? null,
    lon: all.lon[index] ?? null,
    route: all.route[index] ?? null,
    chainage: all.chainage[index] ?? null,
    distance: all.distance[index] ?? null,
  }));
}

/** @type {(places: Placed[]) => [string, string][]} */
export const routeOptions = (places) => [
  ["", "All routes"],
  ...[...new Set(places.flatMap(({ route }) => route ?? []))]
    .sort(new Intl.Collator("en", { numeric: true }).compare)
    .map((route) => /** @type {[string, string]} */ ([route, route])),
];

/** Assets that are drawn as one mark. The first is the worst. */
export class Cluster {
  count = 0;
  risk = 0;
  /** @type {Map<string, number>} */
  states = new Map();

  /** @param {Placed} first */
  constructor(first) {
    this.first = first;
  }

  /**
   * @param {Placed} place
   * @returns {void}
   */
  add({ state, risk }) {
    this.count++;
    this.risk += risk ?? 0;
    this.states.set(state, (this.states.get(state) ?? 0) + 1);
  }

  /** Each state that it has, with where its share starts and ends. @returns {[string, number, number][]} */
  get shares() {
    let before = 0;
    return STATES.filter((state) => this.states.has(state)).map((state) => {
      const from = before;
      before += this.states.get(state) ?? 0;
      return [state, from / this.count, before / this.count];
    });
  }

  /** @returns {string} */
  get title() {
    const { asset, name, state, risk, chainage } = this.first;
    const own = `${asset} ${name ?? ""}${chainage === null ? "" : ` at ${chainage}`}: ${stateName(state)}, risk ${figure(risk)}`;
    return this.count === 1 ? own : `${several(this.count, "asset")}, known risk ${figure(this.risk)}. First: ${own}`;
  }
}

/** The colour of each state that these have. @type {(places: Placed[]) => HTMLElement} */
export function legend(places) {
  const present = new Set(places.map(({ state }) => state));
  const keys = STATES.filter((state) => present.has(state));
  return h("p", { class: "legend" }, ...keys.map((state) => h("span", { class: state }, stateName(state))));
}

/**
 * Draws at most once in a frame.
 * @param {() => void} draw
 * @returns {() => void}
 */
export function eachFrame(draw) {
  let asked = 0;
  return () => {
    cancelAnimationFrame(asked);
    asked = requestAnimationFrame(draw);
  };
}
