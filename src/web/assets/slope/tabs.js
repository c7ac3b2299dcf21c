// All the forms of a job, by tab.

import { h } from "../dom.js";
import { unitsOf } from "../format.js";
import { choice, command, note, row, text } from "../forms/controls.js";
import { ownSettingsForms, settingsForms, uncertaintyForms } from "./analysis.js";
import { groundForms } from "./ground.js";
import { hazardForms, zoneForms } from "./hazard.js";
import { loadForms } from "./loads.js";
import { reinforcementForms } from "./reinforcement.js";
import { soilForms } from "./soils.js";
import { waterForms } from "./water.js";

/** @type {import("../forms/controls.js").Options} */
export const UNIT_SYSTEMS = [
  ["si", "m, kPa, kN/m³"],
  ["us", "ft, psf, pcf"],
];

/**
 * @param {import("../forms/draft.js").Field} job
 * @param {Portfolio} [portfolio] That of the asset whose job it is.
 * @returns {import("../forms/workbench.js").Tabs}
 */
export function jobTabs(job, portfolio) {
  const units = unitsOf(job.at("units").text);
  const shared = portfolio?.soils.map((soil) => soil.name) ?? [];
  const analysis = job.at("analysis");
  // Any one setting of an asset's own would put the defaults in place of all its portfolio's others.
  const hasSettings = !portfolio || analysis.isGiven;
  const source = hasSettings
    ? command(analysis, "Use the portfolio's settings", () => analysis.replace(undefined))
    : command(analysis, "Give it settings of its own", () => analysis.replace(portfolio.analysis));
  return {
    Ground: [
      row(text(job.at("name"), "Name of the slope"), choice(job.at("units"), "Its numbers are in", UNIT_SYSTEMS, "si")),
      ...groundForms(job, units, shared),
    ],
    Soils: [
      note(
        "A probability of failure needs at least one property with a distribution. A cov is a fraction, such as 0.3.",
      ),
      soilForms(job.at("section", "materials"), job, units),
    ],
    Water: waterForms(job, units),
    Loads: loadForms(job, units),
    Reinforcement: reinforcementForms(job, units),
    Hazard: [zoneForms(job, units), hasSettings && hazardForms(job)],
    Analysis: [
      portfolio && h("p", { class: "below" }, source),
      ...(hasSettings ? [...settingsForms(analysis, units), ...ownSettingsForms(job, units)] : []),
      uncertaintyForms(job),
    ],
  };
}
