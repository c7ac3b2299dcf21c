// What a register can say of one slope.

import { choice, number } from "../forms/controls.js";
import { asOptions } from "../slope/names.js";

/**
 * The label of each column, in groups.
 * @param {UnitNames} units
 * @returns {Record<string, Record<string, string>>}
 */
export const slopeColumns = ({ length, pressure, weight, force }) => ({
  Shape: {
    type: "Type",
    height: `Height (${length})`,
    angle: "Angle (°)",
    length: `Length (${length})`,
    crest_width: `Crest width (${length})`,
    setback: `Track's setback (${length})`,
    surcharge: `Surcharge (${pressure})`,
  },
  Soil: {
    soil: "Soil",
    foundation_soil: "Foundation soil",
    cohesion: `Own cohesion (${pressure})`,
    friction_angle: "Own friction angle (°)",
    unit_weight: `Own unit weight (${weight})`,
  },
  Water: {
    water_depth: `Water below the toe (${length})`,
    water_depth_crest: `Water below the crest (${length})`,
    ru: "Pore pressure ratio ru",
    specific_yield: "Specific yield",
    front_saturation: "Saturation in rain",
  },
  "Berm and nails": {
    berm_height: `Berm height (${length})`,
    berm_width: `Berm width (${length})`,
    nail_length: `Nail length (${length})`,
    nail_spacing: `Nail spacing (${length})`,
    nail_bond: `Nail pull-out (${force}/${length})`,
    nail_tensile: `Nail capacity (${force})`,
  },
});

/** @type {(units: UnitNames) => Record<string, string>} */
export const columnLabels = (units) => Object.assign({}, ...Object.values(slopeColumns(units)));

/**
 * The words that a column takes, unless it takes a number.
 * @param {string} column
 * @param {string[]} soils
 * @returns {[string, string][] | undefined}
 */
export function wordsOf(column, soils) {
  if (column === "type") return asOptions(["cutting", "embankment"]);
  return column.endsWith("soil") ? asOptions(soils) : undefined;
}

/**
 * @param {import("../forms/draft.js").Field} field Its key is the column.
 * @param {string} label
 * @param {string[]} soils
 * @returns {HTMLElement}
 */
export function columnControl(field, label, soils) {
  const options = wordsOf(field.key, soils);
  return options ? choice(field, label, [["", "–"], ...options]) : number(field, label);
}
