// The form for the hazard of a portfolio, or of one asset.

import { choice, note, number, row } from "../forms/controls.js";
import { extras } from "../forms/groups.js";
import { curve, RETURN_PERIODS } from "../slope/hazard.js";

/** @type {(units: UnitNames) => Record<string, string>} */
export const hazardLabels = ({ length, rain }) => ({
  water_rise: `Rise of the water (${length})`,
  rain: `Rain (${rain})`,
  kh: "Earthquake kh",
});

/**
 * @param {import("../forms/draft.js").Field} owner
 * @param {UnitNames} units
 * @returns {HTMLElement}
 */
export function hazardForm(owner, units) {
  const labels = hazardLabels(units);
  /** @type {(hazard: import("../forms/draft.js").Field) => Child[]} */
  const controls = (hazard) => {
    const [kind, hours] = [hazard.at("kind"), hazard.at("hours")];
    return [
      row(
        choice(kind, "Kind", Object.entries(labels)),
        (kind.text === "rain" || hours.isGiven) && number(hours, "Hours of rain"),
        number(hazard.at("target_beta"), "Target β in a year", "4.7"),
      ),
      note("The value that is passed once in so many years."),
      ...curve(hazard, labels[kind.text] ?? "Value"),
    ];
  };
  return extras(owner, { hazard: ["Hazard", { kind: "water_rise", return_periods: RETURN_PERIODS }, controls] });
}
