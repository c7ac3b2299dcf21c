// The forms for a section's shape: its ground, its layers and its regions.

import { choice, note, number, row } from "../forms/controls.js";
import { extras, list, topic } from "../forms/groups.js";
import { axes, boundary, points } from "../forms/points.js";
import { afterRemoval, asOptions, regionNumbers, renumbering } from "./names.js";

/** @typedef {import("../forms/draft.js").Field} Field */

/** Those that are numbers. @type {(line: Field) => Point[]} */
export const pointsOf = (line) =>
  line.parts.flatMap((point) => {
    const [x, y] = [point.at(0).number, point.at(1).number];
    return Number.isNaN(x + y) ? [] : [[x, y]];
  });

/**
 * The least and the greatest x.
 * @param {Field} section
 * @returns {Point}
 */
export function spanOf(section) {
  const outlines = [section.at("ground"), ...section.at("regions").parts.map((region) => region.at("polygon"))];
  const xs = outlines.flatMap(pointsOf).map(([x]) => x);
  return xs.length > 0 ? [Math.min(...xs), Math.max(...xs)] : [0, 10];
}

/**
 * @param {Field} job
 * @param {UnitNames} units
 * @param {string[]} shared The names of soils that it may use besides its own.
 * @returns {Child[]}
 */
export function groundForms(job, { length }, shared) {
  const section = job.at("section");
  const [layers, regions] = [section.at("layers"), section.at("regions")];
  const soils = [...section.at("materials").parts.map((soil) => soil.at("name").text), ...shared];
  const unused = () => soils.find((soil) => layers.parts.every((layer) => layer.at("material").text !== soil)) ?? "";
  /** @type {(part: Field) => HTMLElement} */
  const soil = (part) => choice(part.at("material"), "Soil", asOptions(soils));
  const [span, removing] = [spanOf(section), renumbering(job)];
  const corners = Array.from({ length: 3 }, () => ["", ""]);
  const measured = regionNumbers(section);
  /** @type {import("../forms/groups.js").Kind} */
  const outline = {
    noun: "region",
    blank: () => ({ material: "", polygon: corners }),
    removing: (gone) => measured.map((place) => [place, afterRemoval(place.number, gone)]),
    isOrdered: measured.length === 0,
  };
  return [
    topic(
      section.at("ground"),
      "Ground",
      note(
        section.at("ground").isGiven
          ? "Type the points, paste two columns over the first row, or drag them in the drawing."
          : "With no points of its own, the ground is the upper outline of the regions.",
      ),
      points(section.at("ground"), "Ground", axes(length)),
    ),
    topic(
      layers,
      "Layers",
      note("From the top down. The last bottom is the hard base."),
      list(
        layers,
        { noun: "layer", blank: () => ({ material: unused(), bottom: "" }), removing, isOrdered: true },
        (layer) => [boundary(layer.at("bottom"), "Bottom", length, span, soil(layer))],
      ),
    ),
    topic(
      regions,
      "Regions",
      note("Closed outlines, such as a core or a lens. They override the layers, later over earlier."),
      list(regions, outline, (region) => [row(soil(region)), points(region.at("polygon"), "Outline", axes(length))]),
    ),
    extras(section, {
      tension_crack: [
        "Tension crack",
        { depth: "" },
        (crack) => [
          row(
            number(crack.at("depth"), `Depth (${length})`),
            number(crack.at("water_fraction"), "Share full of water", "1"),
          ),
        ],
      ],
      length: ["Length of the earthwork", "", (field) => [row(number(field, `Along the route (${length})`))]],
    }),
  ];
}
