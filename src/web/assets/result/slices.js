// A mode's table of slices, and the sum that gives its F.

import { json } from "../api.js";
import { h } from "../dom.js";
import { fixed, several, unitsOf } from "../format.js";
import { table } from "../tables.js";
import { download } from "../widgets.js";

/** @type {[heading: string, field: SliceFigure, decimals: number][]} */
const COLUMNS = [
  ["x", "x", 2],
  ["y", "y", 2],
  ["Width b", "width", 3],
  ["Angle α", "base_angle", 2],
  ["Length l", "base_length", 3],
  ["Weight W", "weight", 2],
  ["Load down V", "vertical_load", 2],
  ["Load out H", "horizontal_load", 2],
  ["Held up Rv", "reinforcement_vertical", 2],
  ["Held back Rh", "reinforcement_horizontal", 2],
  ["Moment M", "moment", 2],
  ["Water u", "pore_pressure", 2],
  ["c", "cohesion", 2],
  ["φ", "friction_angle", 2],
  ["Normal N′", "normal_force", 2],
  ["Strength S", "shear_strength", 2],
  ["Side E", "interslice_normal", 1],
  ["Side X", "interslice_shear", 1],
  ["Resists", "resisting", 2],
  ["Drives", "driving", 2],
];

/**
 * @param {string} url
 * @param {Units} units
 * @param {AbortSignal} signal
 * @returns {Promise<Child[]>}
 */
export async function slices(url, units, signal) {
  /** @type {SliceTable} */
  const { items, factor_of_safety, balance, center, correction, model_factor } = await json(url, { signal });
  const { length, pressure, force } = unitsOf(units);
  const used = COLUMNS.filter(([, field]) => items.some((slice) => Math.abs(slice[field]) >= 5e-4));
  /** @type {import("../tables.js").Columns<Slice>} */
  const columns = used.map(([name, field, decimals]) => [`#${name}`, (slice) => fixed(slice[field], decimals)]);
  const shown = table("Slices", [["Soil", (slice) => slice.material], ...columns], items);
  shown.classList.add("dense");

  /** @type {(field: SliceFigure) => string} */
  const total = (field) => fixed(items.reduce((sum, slice) => sum + slice[field], 0));
  const factors = Object.entries({ "Janbu's correction": correction, "the model factor": model_factor });
  const times = factors.flatMap(([name, factor]) => (factor === 1 ? [] : [` × ${fixed(factor, 4)} (${name})`]));
  const terms = center
    ? `Moments are about (${center.map((part) => fixed(part, 3)).join(", ")}), with the middle of a base a toward the crest from there and d below. A slice resists with S (d cos α + a sin α), and drives with (W + V − Rv) a + (H − Rh) d − M − N (a cos α − d sin α).`
    : balance === "thrusts"
      ? "On the bar, a slice resists with S and drives with H − Rh. On an arc, its terms are their moments about the arc's centre, over the height of that centre above the thrust on the bar."
      : "The forces are horizontal: a slice resists with S cos α, and drives with N sin α + H − Rh.";
  const outlet = h("div");
  return [
    h(
      "p",
      { class: "actions spread" },
      h(
        "strong",
        {},
        `F = ${total("resisting")} / ${total("driving")}`,
        ...times,
        ` = ${fixed(factor_of_safety, 3)}`,
        h("span", { class: "note" }, ` summed over ${several(items.length, "slice")}`),
      ),
      download("Slices (CSV)", `${url}?format=csv`, "slices.csv", outlet),
    ),
    outlet,
    shown,
    h("p", { class: "note" }, `At the means, S = c l + N′ tan φ and N = N′ + u l. ${terms}`),
    h(
      "p",
      { class: "note" },
      `Units are ${length}, ${pressure}, ${force}/${length} and degrees. α is positive where the base rises toward the crest, and E and X act on that side. A column that is zero throughout is left out.`,
    ),
  ];
}
