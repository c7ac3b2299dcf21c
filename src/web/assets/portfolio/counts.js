// A ranking in counts: the headline figures, and a bar for each level.

import { h, svg } from "../dom.js";
import { count, figure, stateName } from "../format.js";
import { facts } from "../widgets.js";
import { STATES } from "./places.js";

const LEVELS = STATES.slice(0, STATES.indexOf("high") + 1);

/** @typedef {{total: number, below_target: number, risk: number, carried_risk: number, states: Record<string, number>}} Tally */

/** @type {(summary: Counts) => Tally} */
export const fromSummary = ({ levels, failed, unassessed, stale, no_probability, ...totals }) => ({
  ...totals,
  states: { ...levels, failed, unassessed, stale, no_probability },
});

/**
 * For a forecast, which has no summary.
 * @param {Placed[]} places
 * @returns {Tally}
 */
export function fromPlaces(places) {
  /** @type {Tally} */
  const tally = { total: places.length, below_target: 0, risk: 0, carried_risk: 0, states: {} };
  for (const { state, risk, meets_target } of places) {
    tally.states[state] = (tally.states[state] ?? 0) + 1;
    tally.below_target += Number(meets_target === false);
    tally.risk += risk ?? 0;
  }
  return tally;
}

/**
 * @param {Tally} tally
 * @param {string} target What they are judged by.
 * @param {string} period That of a risk.
 * @returns {HTMLElement}
 */
export function tiles({ total, below_target, risk, carried_risk, states }, target, period) {
  const rated = LEVELS.reduce((sum, level) => sum + (states[level] ?? 0), 0);
  const carried =
    carried_risk > 0 && h("small", {}, `${figure(carried_risk)} of it is the last known of failed analyses`);
  return facts("tiles paired", [
    ["Assets", count(total)],
    [`Below the ${target}`, rated === 0 ? "–" : count(below_target)],
    ["Without a current level", count(total - rated)],
    [`Known risk${period}`, rated === 0 && risk === 0 ? "–" : h("span", {}, figure(risk), carried)],
  ]);
}

/**
 * A bar for each level, and for each reason to have none. Each is a button that filters the ranking.
 * @param {Tally} tally
 * @param {Query} filter
 * @param {(filter: Query) => void} choose
 * @returns {HTMLElement}
 */
export function levels({ states }, filter, choose) {
  const most = Math.max(1, ...Object.values(states));
  const buttons = STATES.filter((state) => LEVELS.includes(state) || states[state]).map((state) => {
    const [isLevel, number] = [LEVELS.includes(state), states[state] ?? 0];
    const isChosen = state === (filter.performance ?? filter.status);
    // An asset that is out of date keeps its last level, but is not counted under it.
    const next = { performance: isLevel ? state : null, status: isLevel ? "current" : state };
    const click = () => choose(isChosen ? { performance: null, status: null } : next);
    const bar = svg("rect", {
      class: `tone outline ${state}`,
      x: 1,
      y: 1,
      height: 16,
      width: `${(99 * number) / most}%`,
    });
    return h(
      "button",
      { id: `level-${state}`, "aria-pressed": String(isChosen), disabled: state === "no_probability", click },
      h("span", {}, stateName(state)),
      h("span", { class: "number" }, count(number)),
      svg("svg", { "aria-hidden": "true" }, bar),
    );
  });
  return h("div", { class: "levels" }, ...buttons);
}
