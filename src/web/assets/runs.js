// Starting and following the runs of a portfolio.

import { follow, json, path } from "./api.js";
import { fill, h } from "./dom.js";
import { count, unitsOf } from "./format.js";
import { action, progress } from "./widgets.js";

/** @type {(run: Run) => string} */
export const runName = ({ scenario }) => (scenario ? scenario.name || "Unnamed scenario" : "Baseline");

/**
 * A button that renews the baseline, and a form that runs a scenario.
 * @param {Portfolio} portfolio
 * @param {(run: Run) => void} started
 * @returns {HTMLElement}
 */
export function runForms(portfolio, started) {
  const { length, rain } = unitsOf(portfolio.units);
  const outlet = h("div");
  /** @type {(scenario?: Scenario) => Promise<void>} */
  const start = async (scenario) =>
    started(
      await json(path`v1/portfolios/${portfolio.id}/runs`, { method: "POST", body: JSON.stringify({ scenario }) }),
    );
  /** @type {(label: string, name: string) => HTMLElement} */
  const field = (label, name) => h("label", {}, label, h("input", { name, type: "number", step: "any" }));
  /** @type {HTMLFormElement} */
  const form = h(
    "form",
    { submit: action(outlet, async () => start(scenarioOf(form, portfolio.units))) },
    h(
      "div",
      { class: "fields" },
      h("label", {}, "Name", h("input", { name: "name", maxlength: 500 })),
      field(`Rain (${rain})`, "intensity"),
      field("Hours of rain", "hours"),
      field(`Water rise (${length})`, "water_rise"),
      field("Earthquake kh", "kh"),
      field("Strength factor", "strength_factor"),
    ),
    h("p", {}, h("button", {}, "Run scenario")),
  );
  return h(
    "div",
    {},
    h(
      "p",
      { class: "note" },
      "A run assesses every asset. A scenario gets a ranking of its own, and leaves the baseline as it is.",
    ),
    h("p", {}, h("button", { class: "primary", click: action(outlet, () => start()) }, "Assess all assets")),
    h("details", {}, h("summary", {}, "Scenario"), form),
    outlet,
  );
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
  const ended = await follow(
    url,
    run,
    (now, trouble) => move(now.progress, trouble ?? `${runName(now)}: ${tally(now)}`),
    signal,
  );
  box.setAttribute("role", "status");
  fill(box, `${runName(ended)} ${ended.status === "succeeded" ? "finished" : ended.status}: ${tally(ended)}.`);
  return ended;
}
