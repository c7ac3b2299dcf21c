// The ranking as a table.

import { withQuery } from "../api.js";
import { h } from "../dom.js";
import { figure, fixed, several, signed, variableName, words } from "../format.js";
import { note } from "../forms/controls.js";
import { pagedTable } from "../tables.js";
import { badge, download, prose, twoLines } from "../widgets.js";
import { stateOf } from "./places.js";

/**
 * @param {string} url The ranking's.
 * @param {Query} filter
 * @param {{link: (item: RankingItem) => string, choose: (change: Query) => void, signal: AbortSignal}} page
 * @returns {Promise<Child[]>}
 */
export async function rankingTable(url, filter, { link, choose, signal }) {
  const [by, isReversed] = [filter.sort ?? "risk", filter.reverse === "true"];
  /** @type {(sort: string) => void} */
  const reorder = (sort) => choose({ sort, reverse: sort === by && !isReversed ? "true" : null });
  const sorting = { by, isReversed, choose: reorder };
  const list = await pagedTable(
    { label: "Ranking", empty: "No asset matches.", url, query: filter, sorting, signal },
    columns(link),
  );
  const outlet = h("div");
  const files = h(
    "div",
    { class: "actions corner" },
    download("CSV", withQuery(url, { ...filter, format: "csv" }), "ranking.csv", outlet),
    download("GeoJSON", withQuery(url, { ...filter, format: "geojson" }), "ranking.geojson", outlet),
  );
  const key =
    "Risk is probability times consequence, and unknown risks come first. Level and β are for any slip, with no period, so a slope at a good level can still miss an annual target. Where a soil varies along the route, the figures are for the whole length.";
  return [files, outlet, list, note(key)];
}

/**
 * @param {(item: RankingItem) => string} link
 * @returns {import("../tables.js").Columns<RankingItem>}
 */
function columns(link) {
  return [
    ["Asset", (item) => twoLines(h("a", { href: link(item) }, item.asset), item.name), "asset"],
    ["Route", (item) => twoLines(item.route, item.chainage), "route"],
    ["#Risk", (item) => figure(item.risk), "risk"],
    ["#Probability", probability],
    ["Target", verdict],
    ["Level", (item) => twoLines(badge(stateOf(item)), item.warnings > 0 && several(item.warnings, "warning"))],
    ["#β", (item) => fixed(item.beta), "beta"],
    ["#Change", (item) => signed(item.beta_change), "beta_change"],
    ["Governed by", cause],
  ];
}

/** @type {(item: {meets_target: boolean | null}) => Child} */
export const verdict = ({ meets_target: meets }) =>
  meets === null ? "unknown" : meets ? "met" : h("strong", { class: "whole" }, "not met");

/**
 * The one that the risk goes by.
 * @param {Figures} item
 * @returns {HTMLElement}
 */
export function probability({ annual_probability: annual, track_probability: track, probability_of_failure: any }) {
  const basis = [annual !== undefined && "in a year", track !== undefined && "at the track"].filter(Boolean);
  return twoLines(figure(annual ?? track ?? any), h("span", { class: "wraps" }, basis.join(", ")));
}

/**
 * @param {RankingItem} item
 * @returns {HTMLElement}
 */
function cause({ error, important_variable, untouched, extrapolated, governing_mode }) {
  if (error) return h("span", {}, ...prose(error));
  if (extrapolated) return twoLines(h("strong", {}, "beyond its curve"), "run a scenario");
  return twoLines(variableName(important_variable), untouched ?? words(governing_mode));
}
