// The parts of a result that are about the whole slope.

import { lineChart } from "../charts.js";
import { h } from "../dom.js";
import { figure, fixed, words } from "../format.js";
import { table } from "../tables.js";
import { badge, card, facts } from "../widgets.js";

/**
 * @param {Result} result
 * @returns {HTMLElement}
 */
export function headline({ system, deterministic, modes, annual, analysis }) {
  /** @type {[string, Child]} */
  const safety = [
    analysis.partial_factors ? "Lowest overdesign factor" : "Lowest F at the means",
    fixed(deterministic.factor_of_safety),
  ];
  /** @type {(value: number, remark: string) => HTMLElement} */
  const remarked = (value, remark) => h("span", {}, figure(value), h("small", {}, remark));
  /** @type {[string, Child][]} */
  const wider = [];
  if (annual)
    wider.push(["In one year", remarked(annual.probability_of_failure, `β ${fixed(annual.beta)}, for any slip`)]);
  /** @type {(name: string, chance: Chance | undefined) => void} */
  const along = (name, chance) =>
    void (chance && wider.push([name, remarked(chance.probability_of_failure, `β ${fixed(chance.beta)}`)]));
  along("Anywhere along its length", system?.over_length);
  along("Along its length, in one year", annual?.over_length);
  const none = h("span", {}, "No random variable", h("small", {}, "Give a soil's property a distribution"));
  if (!system) return facts("tiles", [safety, ["Probability of failure", none], ...wider]);
  const isBound = system.simulation?.is_upper_bound;
  const cov = system.cov ?? system.simulation?.cov ?? null;
  const estimate = h(
    "span",
    {},
    figure(system.probability_of_failure),
    cov !== null && h("small", {}, `cov ${fixed(cov, 3)}`),
    breakdown(system, modes),
  );
  return facts("tiles", [
    [`Probability of failure${isBound ? ", at most" : ""}`, estimate],
    [`System β${isBound ? ", at least" : ""}`, fixed(system.beta)],
    ["Performance level", h("span", {}, badge(system.performance), annual && h("small", {}, "Without the hazard"))],
    ...wider,
    safety,
  ]);
}

/**
 * The likeliest mode and what the other surfaces add, so that the printed figures sum to the system's.
 * @param {NonNullable<Result["system"]>} system
 * @param {Mode[]} modes
 * @returns {Child}
 */
function breakdown(system, modes) {
  const [likeliest] = [...modes].sort((a, b) => (b.corrected_probability ?? -1) - (a.corrected_probability ?? -1));
  if (likeliest?.corrected_probability === undefined || system.beta === null) return null;
  /** @type {(value: number) => number} */
  const printed = (value) => Number(value.toPrecision(3));
  const others = printed(system.probability_of_failure) - printed(likeliest.corrected_probability);
  const bound = system.simulation?.is_upper_bound ? "at most " : "";
  const rest = others < 0 ? "the simulation gave less" : `other surfaces add ${bound}${figure(others)}`;
  return h("small", {}, `Mode ${likeliest.rank}, corrected, ${figure(likeliest.corrected_probability)}; ${rest}`);
}

/**
 * @param {Result} result
 * @returns {Child}
 */
export function zones({ zones, annual }) {
  if (!zones?.length) return null;
  /** @type {import("../tables.js").Columns<ZoneResult>} */
  const columns = [
    ["Zone", (zone) => zone.name],
    ["#Probability that a slip reaches it", (zone) => figure(zone.probability_of_failure)],
    ["#β", (zone) => fixed(zone.beta)],
    ["#Lowest F", (zone) => fixed(zone.factor_of_safety)],
  ];
  /** @type {(zone: ZoneResult) => AnnualZone | undefined} */
  const yearly = ({ name }) => annual?.zones?.find((zone) => zone.name === name);
  /** @type {Record<string, (zone: ZoneResult) => Chance | undefined>} */
  const wider = {
    "#In one year": yearly,
    "#Along its length": (zone) => zone.over_length,
    "#Along its length, in one year": (zone) => yearly(zone)?.over_length,
  };
  for (const [name, chance] of Object.entries(wider))
    if (zones.some(chance)) columns.push([name, (zone) => figure(chance(zone)?.probability_of_failure ?? null)]);
  return card("Zones", table("Zones", columns, zones));
}

/**
 * @param {Result} result
 * @returns {Child}
 */
export function fragility({ annual, analysis }) {
  if (!annual) return null;
  const points = annual.fragility.map((point) => ({ x: point.value, y: point.probability_of_failure }));
  const chart = lineChart(points, { across: analysis.hazard?.variable ?? "Hazard", up: "Probability of failure" });
  const figures = facts("record", [
    ["In one year", figure(annual.probability_of_failure)],
    ["With no credit for survival", figure(annual.without_survival)],
    ["That it stood, by the model", figure(annual.probability_of_standing ?? null)],
  ]);
  return card("Under the hazard", h("div", { class: "columns" }, chart, figures));
}

/**
 * @param {Result} result
 * @returns {Child}
 */
export function sweep({ sweep, analysis }) {
  if (!sweep || !analysis.sweep) return null;
  const { variable } = analysis.sweep;
  const isRandom = sweep.some((point) => point.beta !== null);
  const points = sweep.map((point) => ({ x: point.value, y: isRandom ? point.beta : point.factor_of_safety }));
  /** @type {import("../tables.js").Columns<SweepPoint>} */
  const columns = [
    [`#${variable}`, (point) => point.value],
    ["#System β", (point) => fixed(point.beta)],
    ["#Probability", (point) => figure(point.probability_of_failure)],
    ["#Lowest F", (point) => fixed(point.factor_of_safety)],
    ["First mode", (point) => words(point.first_mode_kind)],
  ];
  const chart = lineChart(points, { across: variable, up: isRandom ? "System β" : "Lowest F" });
  return card("Sweep", h("div", { class: "columns" }, chart, table("Sweep", columns, sweep)));
}

/**
 * @param {Result} result
 * @returns {Child}
 */
export function correlation({ correlation, modes }) {
  if (!correlation || correlation.length < 2) return null;
  const ranks = modes.filter((mode) => mode.beta !== null).map((mode) => mode.rank);
  /** @type {import("../tables.js").Columns<number>} */
  const columns = ranks.map((column) => [`#${column}`, (row) => fixed(correlation[row - 1]?.[column - 1] ?? null)]);
  const matrix = table("Correlation", [["Mode", String], ...columns], ranks);
  matrix.classList.add("matrix");
  return card("Correlation between the modes", matrix);
}
