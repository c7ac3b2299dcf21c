// The forms for nails, anchors, sheets and piles.

import { h } from "../dom.js";
import { choice, labelled, note, number, row, tick } from "../forms/controls.js";
import { extras, list } from "../forms/groups.js";
import { axes, points } from "../forms/points.js";
import { quantity } from "../forms/quantity.js";
import { action } from "../widgets.js";
import { pointsOf } from "./ground.js";
import { freeName, nameControl } from "./names.js";

/** @typedef {import("../forms/draft.js").Field} Field */

/**
 * @param {Field} job
 * @param {UnitNames} units
 * @returns {Child[]}
 */
export function reinforcementForms(job, units) {
  const elements = job.at("section", "reinforcement");
  const line = Array.from({ length: 2 }, () => ["", ""]);
  const blank = () => ({ name: freeName(elements, "element"), kind: "nail", line });
  return [
    job.at("section", "ground").isGiven && nailRows(job, units),
    list(elements, { noun: "element", blank }, (element) => [
      row(
        nameControl(job, element),
        choice(element.at("kind"), "Kind", ["nail", "anchor", "geosynthetic", "pile"]),
        number(element.at("spacing"), `Spacing (${units.length})`, "1"),
      ),
      points(element.at("line"), "Ends", axes(units.length), ["head", "far end"]),
      ...capacities(element, units),
    ]),
  ];
}

/**
 * Those of its kind, and any others that it has, so that they can be taken out.
 * @param {Field} element
 * @param {UnitNames} units
 * @returns {Child[]}
 */
function capacities(element, { length, pressure, force }) {
  const kind = element.at("kind").text;
  /** @type {(key: string, isUsual: boolean, label: string, placeholder?: string) => Child} */
  const capacity = (key, isUsual, label, placeholder) =>
    (isUsual || element.at(key).isGiven) && quantity(element.at(key), label, { placeholder });
  /** @type {(field: Field) => Child[]} */
  const grip = (field) => [
    quantity(field.at("adhesion"), `Adhesion (${pressure})`),
    quantity(field.at("friction_angle"), "Friction angle (°)"),
  ];
  /** @type {Record<string, import("../forms/groups.js").Extra>} */
  const others = {
    head: ["Head capacity", "", (field) => [quantity(field, `Plate or connection (${force})`)]],
    bond_length: ["Bonded length", "", (field) => [row(number(field, `At the far end (${length})`))]],
    interface: ["A sheet's interface", { adhesion: 0, friction_angle: "" }, grip],
    interaction: ["A sheet's interaction", "", (field) => [quantity(field, "Share of the soil's strength")]],
    application: ["Active or passive", "passive", (field) => [row(choice(field, "Applied as", ["active", "passive"]))]],
    prestressed: ["Prestress", true, (field) => [tick(field, "It pulls even where the slip would push it")]],
    orientation: [
      "Direction of the force",
      "",
      (field) => [row(choice(field, "Direction", ["axial", "tangent", "bisector", "horizontal"]))],
    ],
  };
  return [
    capacity("tensile", kind !== "pile", `Tensile capacity (${force})`),
    capacity("bond", kind !== "pile", `Pull-out (${force}/${length})`, "unlimited"),
    capacity("shear", kind === "pile", `Shear force (${force})`),
    extras(element, others, "More properties"),
  ];
}

/**
 * A form that sets out rows of nails on the section's tallest face.
 * @param {Field} job
 * @param {UnitNames} units
 * @returns {HTMLElement}
 */
function nailRows(job, { length, force }) {
  const elements = job.at("section", "reinforcement");
  const labels = {
    rows: "Rows",
    size: `Length (${length})`,
    dip: "Dip (°)",
    spacing: `Spacing along (${length})`,
    tensile: `Tensile capacity (${force})`,
    bond: `Pull-out (${force}/${length})`,
  };
  const inputs = Object.entries(labels).map(([name, label]) => {
    const limits = name === "rows" ? { min: 1, max: 100 } : { min: 0, step: "any" };
    return labelled(label, h("input", { name, type: "number", required: true, ...limits }));
  });
  const outlet = h("div");
  const add = async () => {
    const given = (/** @type {string} */ name) => Number(new FormData(form).get(name));
    const face = tallestFace(pointsOf(job.at("section", "ground")));
    const [rows, dip, first] = [given("rows"), (given("dip") * Math.PI) / 180, elements.parts.length + 1];
    const nails = Array.from({ length: rows }, (_, index) => {
      const [x, y] = face.at(1 - (index + 0.5) / rows);
      const end = [x + face.inward * given("size") * Math.cos(dip), y - given("size") * Math.sin(dip)];
      const line = [[x, y], end].map((point) => point.map((value) => Number(value.toFixed(3))));
      const capacities = { spacing: given("spacing"), tensile: given("tensile"), bond: given("bond") };
      return { name: `nail ${first + index}`, kind: "nail", line, ...capacities };
    });
    elements.append(...nails);
  };
  /** @type {HTMLFormElement} */
  const form = h(
    "form",
    { submit: action(outlet, add) },
    note("They are spread evenly up the tallest face. Each can then be moved or changed."),
    row(...inputs),
    h("button", { class: "small", id: "add nails" }, "Add nails"),
    outlet,
  );
  return h("details", { open: elements.parts.length === 0 }, h("summary", {}, "Set out rows of nails"), form);
}

/**
 * The stretch of ground that rises the most without a fall: its point at a share of its height, and the sign of x going
 * into it.
 * @param {Point[]} ground
 * @returns {{at: (share: number) => Point, inward: number}}
 */
function tallestFace(ground) {
  /** @type {Point[][]} */
  const rises = [];
  for (const line of [ground, ground.toReversed()]) {
    rises.push([]);
    for (const point of line) {
      if (point[1] < (rises.at(-1)?.at(-1)?.[1] ?? point[1])) rises.push([]);
      rises.at(-1)?.push(point);
    }
  }
  const height = (/** @type {Point[]} */ line) => (line.at(-1)?.[1] ?? 0) - (line[0]?.[1] ?? 0);
  const face = rises.reduce((most, line) => (height(line) > height(most) ? line : most), []);
  const [foot, top] = [face[0], face.at(-1)];
  if (!foot || !top || height(face) <= 0) throw new Error("The ground has no face to nail.");
  /** @type {(share: number) => Point} */
  const at = (share) => {
    const y = foot[1] + share * height(face);
    const next = face.findIndex((point) => point[1] >= y);
    const [[x0, y0], [x1, y1]] = [face[next - 1] ?? foot, face[next] ?? top];
    return [x0 + ((x1 - x0) * (y - y0)) / (y1 - y0), y];
  };
  return { at, inward: Math.sign(top[0] - foot[0]) || 1 };
}
