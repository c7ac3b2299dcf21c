// Starting and following the runs of a portfolio.

import { follow, path, withQuery } from "../api.js";
import { fill, h } from "../dom.js";
import { count, several, time, unitsOf } from "../format.js";
import { labelled, note, row } from "../forms/controls.js";
import { pagedTable } from "../tables.js";
import { action, badge, card, latest, progress } from "../widgets.js";

/** A worker is on no run for a moment between two batches, which is no wait to speak of. In milliseconds. */
const PAUSE = 3000;

/** @type {(run: Run) => string} */
export const runName = ({ scenario, route, repairs }) =>
  (scenario ? scenario.name || "Unnamed scenario" : "Baseline") +
  (repairs ? " and repairs" : "") +
  (route ? ` of ${route}` : "");

/** @type {(run: Run) => string} */
const rankingOf = ({ portfolio, id }) => withQuery(path`#/portfolios/${portfolio}`, { run: id });

/** @type {import("../tables.js").Columns<Run>} */
const COLUMNS = [
  ["Run", (run) => h("a", { href: rankingOf(run) }, runName(run))],
  ["Started", (run) => time(run.created_at)],
  ["Status", (run) => badge(run.status)],
  ["#Assets", (run) => count(run.total)],
  ["#Assessed", (run) => count(run.succeeded)],
  ["#Failed", (run) => count(run.failed)],
  ["#Not acted on", (run) => count(run.untouched)],
];

/** @type {PortfolioView} */
export async function runs({ portfolio, url, signal, start, onRunEnded }) {
  const list = h("div");
  const show = latest(list, signal);
  const empty = "There has been no run yet.";
  const load = () =>
    show(async (signal) => [await pagedTable({ label: "Runs", empty, url: `${url}/runs`, signal }, COLUMNS)]);
  onRunEnded(load);
  await load();
  return [card("Run a scenario", scenarioForm(portfolio.units, start)), card("Runs", list)];
}

/**
 * @param {Units} units
 * @param {PortfolioPage["start"]} start
 * @returns {HTMLElement}
 */
function scenarioForm(units, start) {
  const [{ length, rain }, outlet] = [unitsOf(units), h("div")];
  /** @type {(label: string, name: string) => HTMLElement} */
  const field = (label, name) => labelled(label, h("input", { name, type: "number", step: "any" }));
  /** @type {HTMLFormElement} */
  const form = h(
    "form",
    { submit: action(outlet, async () => start({ scenario: scenarioOf(form, units) })) },
    note(
      "One event, analysed in full for every asset. It gets a ranking of its own, and leaves the baseline as it is.",
    ),
    row(
      labelled("Name", h("input", { name: "name", maxlength: 500 })),
      field(`Rain (${rain})`, "intensity"),
      field("Hours of rain", "hours"),
      field(`Water rise (${length})`, "water_rise"),
      field("Earthquake kh", "kh"),
      field("Strength factor", "strength_factor"),
    ),
    h("button", {}, "Run scenario"),
    outlet,
  );
  return form;
}

/**
 * The fields that are filled in. With no name given, they are its name.
 * @param {HTMLFormElement} form
 * @param {Units} units
 * @returns {Scenario}
 */
function scenarioOf(form, units) {
  const data = new FormData(form);
  const [intensity, hours, water_rise, kh, strength_factor] = [
    "intensity",
    "hours",
    "water_rise",
    "kh",
    "strength_factor",
  ].map((name) => (data.get(name) ? Number(data.get(name)) : undefined));
  const rainfall = intensity !== undefined && hours !== undefined ? [{ intensity, hours }] : undefined;
  if (!rainfall && (intensity ?? hours) !== undefined) throw new Error("Rain needs both its intensity and its hours.");
  const parts = [
    rainfall && `${intensity} ${unitsOf(units).rain} for ${hours} h`,
    water_rise !== undefined && `water rise ${water_rise} ${unitsOf(units).length}`,
    kh !== undefined && `kh ${kh}`,
    strength_factor !== undefined && `strength × ${strength_factor}`,
  ].filter(Boolean);
  if (parts.length === 0) throw new Error("Give the scenario rain, a water rise, an earthquake or a strength factor.");
  return { name: String(data.get("name")).trim() || parts.join(", "), rainfall, water_rise, kh, strength_factor };
}

/**
 * Shows a run's progress at the end of `outlet` until the run ends.
 * @param {Run} run
 * @param {HTMLElement} outlet
 * @param {AbortSignal} signal
 * @returns {Promise<Run>}
 */
export async function watchRun(run, outlet, signal) {
  const url = path`v1/runs/${run.id}`;
  const [bar, move] = progress(url);
  const box = outlet.appendChild(h("div", { class: "card" }, bar));
  /** @type {(run: Run) => string} */
  const tally = ({ succeeded, failed, total }) =>
    `${count(succeeded)} of ${count(total)} assessed, ${count(failed)} failed`;
  let workedAt = Date.now();
  /** @type {(run: Run, trouble?: string) => void} */
  const show = (now, trouble) => {
    if (!now.waiting_for) workedAt = Date.now();
    const isWaiting = now.waiting_for?.length || Date.now() - workedAt > PAUSE;
    move(now.progress, trouble ?? `${runName(now)}: ${tally(now)}. ${isWaiting ? waitOf(now) : ""}`);
  };
  const ended = await follow(url, run, show, signal);
  box.setAttribute("role", "status");
  const outcome = ended.status === "succeeded" ? "finished" : ended.status;
  const link = ended.scenario && h("a", { href: rankingOf(ended) }, "See its ranking");
  const cause = ended.scenario ? "scenario, or a part of it," : "hazard";
  const untouched = ended.untouched > 0 && `The ${cause} could not act on ${several(ended.untouched, "asset")}. `;
  fill(box, `${runName(ended)} ${outcome}: ${tally(ended)}. `, untouched, link);
  return ended;
}

/**
 * @param {Run} run
 * @returns {string}
 */
function waitOf({ waiting_for: ahead = [], portfolio }) {
  if (ahead.length === 0)
    return "Waiting for a worker: none is taking runs. Ask whoever runs the service to start one.";
  const each = ahead.map(
    (run) =>
      `${run.portfolio === portfolio ? "another run of this portfolio" : `a run of ${run.portfolio}`}, which has ${several(run.remaining, "asset")} left`,
  );
  return `Waiting its turn: the workers are on ${each.join("; and ")}.`;
}
