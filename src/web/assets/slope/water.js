// The forms for groundwater and rain.

import { h } from "../dom.js";
import { note, number, row, tick } from "../forms/controls.js";
import { extras, list, named, topic } from "../forms/groups.js";
import { axes, boundary, points } from "../forms/points.js";
import { quantity } from "../forms/quantity.js";
import { spanOf } from "./ground.js";
import { renumbering } from "./names.js";

/** @typedef {import("../forms/draft.js").Field} Field */

/**
 * @param {Field} job
 * @param {UnitNames} units
 * @returns {Child[]}
 */
export function waterForms(job, units) {
  const section = job.at("section");
  const [rainfall, span] = [section.at("rainfall"), spanOf(section)];
  const spell = { noun: "spell of rain", blank: () => ({ intensity: "", hours: "" }), removing: renumbering(job) };
  return [
    h("div", {}, !section.at("water").isGiven && note("There is no groundwater, unless a soil has its own ru.")),
    extras(section, { water: ["Groundwater", { table: "" }, (water) => groundwater(water, units, span)] }),
    topic(
      rainfall,
      "Rain",
      note("Spells in order. Each soil at the ground then needs its infiltration."),
      list(rainfall, spell, (rain) => [
        quantity(rain.at("intensity"), `Intensity (${units.rain})`),
        row(number(rain.at("hours"), "Hours")),
      ]),
      extras(section, {
        wetting_front: [
          "Wetting front",
          {},
          (front) => [
            quantity(front.at("depth"), `Depth (${units.length})`, { placeholder: "from the rain" }),
            quantity(front.at("suction"), `Suction left above it (${units.pressure})`, { placeholder: "0" }),
            quantity(front.at("saturation"), "Share of its depth full of water", { placeholder: "0" }),
          ],
        ],
      }),
    ),
  ];
}

/**
 * @param {Field} water
 * @param {UnitNames} units
 * @param {number[]} span
 * @returns {Child[]}
 */
function groundwater(water, { length, pressure, weight }, span) {
  /** @type {(table: Field) => Child[]} */
  const table = (table) => [
    boundary(table, "Table", length, span),
    tick(water.at("ponds"), "Water above the ground is a pond, and loads it", true),
    tick(water.at("phreatic_correction"), "Correct the head for flow along a sloping table"),
  ];
  const ends = Array.from({ length: 2 }, () => ["", ""]);
  /** @type {(seepage: Field) => Child[]} */
  const seepage = (seepage) => [
    note("In place of the table. Every soil needs its permeability."),
    quantity(seepage.at("left"), `Level at the left (${length})`, { placeholder: "closed" }),
    quantity(seepage.at("right"), `Level at the right (${length})`, { placeholder: "closed" }),
    row(number(seepage.at("element_size"), `Element size (${length})`, "automatic")),
    tick(seepage.at("closed_ends"), "Water enters and leaves only through the ground"),
    list(seepage.at("drains"), { noun: "drain", blank: () => ends }, (drain) => [points(drain, "Drain", axes(length))]),
  ];
  return [
    extras(water, {
      table: ["Water table", "", table],
      offset: ["Uncertain level", { mean: 0, sd: "" }, (field) => [quantity(field, `Rise of the water (${length})`)]],
      seepage: ["Steady seepage", {}, seepage],
      lines: [
        "Piezometric lines",
        {},
        (lines) => [named(lines, "line", "", (line) => [boundary(line, "Line", length, span)])],
      ],
      pore_pressures: [
        "Measured pore pressures",
        [["", "", ""]],
        (field) => [points(field, "Pore pressures", [...axes(length), `u (${pressure})`])],
      ],
      drawdown_to: ["Rapid drawdown", "", (field) => [row(number(field, `To elevation (${length})`))]],
      reference_table: ["Table for POP or OCR", "", (field) => [boundary(field, "Reference table", length, span)]],
      specific_yield: ["Rise under rain", "", (field) => [quantity(field, "Specific yield")]],
      cap_at_total_stress: ["Uplift", true, (field) => [tick(field, "Hold the pore pressure to the total stress")]],
      unit_weight: ["Weight of water", "", (field) => [row(number(field, `Unit weight (${weight})`))]],
    }),
  ];
}
