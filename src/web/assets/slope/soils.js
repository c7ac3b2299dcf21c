// The forms for soils, of a job or of a portfolio.

import { choice, note, number, row, tick, variant } from "../forms/controls.js";
import { isObject } from "../forms/draft.js";
import { extras, list } from "../forms/groups.js";
import { points } from "../forms/points.js";
import { quantity } from "../forms/quantity.js";
import { asOptions, freeName, nameControl } from "./names.js";

/** @typedef {import("../forms/draft.js").Field} Field */
/** The controls of a quantity that can be a random field. @typedef {(field: Field, label: string) => HTMLElement} Varying */

/** The keys that each model of strength starts with. @type {Record<string, JsonObject>} */
const MODELS = {
  "Mohr-Coulomb": {},
  SHANSEP: { shansep: { ratio: "", exponent: "", pop: "" } },
  "Power curve": { power_curve: { a: "", b: "", c: 0 } },
  "Envelope of points": { envelope: { points: [[0, 0]] } },
};
const STRENGTHS = ["cohesion", "friction_angle", "tan_friction_angle", "shansep", "power_curve", "envelope"];

/**
 * @param {Field} soils
 * @param {Field} job That whose other parts may refer to them.
 * @param {UnitNames} units
 * @returns {HTMLElement}
 */
export function soilForms(soils, job, units) {
  const section = job.at("section");
  const geometries = [section, ...section.at("stages").parts];
  const parts = geometries.flatMap((one) => [...one.at("layers").parts, ...one.at("regions").parts]);
  const users = parts.map((part) => part.at("material"));
  const lines = section.at("water", "lines").parts.map((line) => line.key);
  /** @type {Varying} */
  const varying = (field, label) => quantity(field, label, { lengthUnit: units.length });
  return list(soils, { noun: "soil", blank: () => ({ name: freeName(soils, "soil") }) }, (soil) => [
    row(nameControl(job, soil, users), modelChoice(soil), tick(soil.at("impenetrable"), "No slip enters it")),
    varying(soil.at("unit_weight"), `Unit weight (${units.weight})`),
    ...strength(soil, units, varying),
    extras(soil, { ...otherStrengths(units), ...water(units, lines) }, "More properties"),
  ]);
}

/**
 * @param {Field} soil
 * @returns {HTMLElement}
 */
function modelChoice(soil) {
  const models = Object.entries(MODELS);
  const now = models.findLast(([, keys]) => Object.keys(keys).every((key) => soil.at(key).isGiven))?.[0] ?? "";
  return variant(soil, "Strength", now, () =>
    Object.fromEntries(models.map(([name, keys]) => [name, STRENGTHS.map((key) => [soil.at(key), keys[key]])])),
  );
}

/**
 * @param {Field} soil
 * @param {UnitNames} units
 * @param {Varying} varying
 * @returns {Child[]}
 */
function strength(soil, { pressure }, varying) {
  const [shansep, curve, envelope] = [soil.at("shansep"), soil.at("power_curve"), soil.at("envelope")];
  if (envelope.isGiven) {
    return [
      points(envelope.at("points"), "Envelope", [`σ′n (${pressure})`, `Strength (${pressure})`]),
      quantity(envelope.at("factor"), "Factor on the strength"),
    ];
  }
  if (curve.isGiven) {
    return [
      note("The strength is a (σ′n + d)^b + c."),
      ...["a", "b", "c"].map((key) => quantity(curve.at(key), key)),
      row(number(curve.at("d"), "d", "0")),
    ];
  }
  if (shansep.isGiven) {
    const [pop, ocr] = [shansep.at("pop"), shansep.at("ocr")];
    const history = variant(shansep, "Stress history", ocr.isGiven ? "OCR" : "POP", () => ({
      POP: [
        [ocr, undefined],
        [pop, ""],
      ],
      OCR: [
        [pop, undefined],
        [ocr, ""],
      ],
    }));
    return [
      varying(shansep.at("ratio"), "Strength ratio S"),
      quantity(shansep.at("exponent"), "Exponent m"),
      row(history, number(shansep.at("minimum"), `Least strength (${pressure})`, "0")),
      ocr.isGiven ? quantity(ocr, "OCR") : quantity(pop, `POP (${pressure})`),
    ];
  }
  const tangent = soil.at("tan_friction_angle");
  return [
    varying(soil.at("cohesion"), `Cohesion (${pressure})`),
    tangent.isGiven ? varying(tangent, "tan φ") : varying(soil.at("friction_angle"), "Friction angle (°)"),
  ];
}

/**
 * @param {UnitNames} units
 * @returns {Record<string, import("../forms/groups.js").Extra>}
 */
function otherStrengths({ length, pressure }) {
  /** @type {(field: Field) => Child[]} */
  const pair = (field) => [
    quantity(field.at("cohesion"), `Cohesion (${pressure})`),
    quantity(field.at("friction_angle"), "Friction angle (°)"),
  ];
  return {
    cohesion_gradient: [
      "Cohesion rising with depth",
      { rate: "", datum: "" },
      (field) => [
        quantity(field.at("rate"), `Rate (${pressure}/${length})`),
        row(number(field.at("datum"), `Below elevation (${length})`)),
      ],
    ],
    above_water: [
      "Another strength above the water",
      { cohesion: "", friction_angle: "" },
      (field) => [
        ...pair(field),
        row(number(field.at("dilatancy_angle"), "Dilatancy angle (°)", "the friction angle")),
      ],
    ],
    rapid_drawdown: ["R envelope, for rapid drawdown", { cohesion: "", friction_angle: "" }, pair],
    dilatancy_angle: ["Dilatancy", "", (field) => [row(number(field, "Dilatancy angle (°)"))]],
  };
}

/**
 * @param {UnitNames} units
 * @param {string[]} lines The names of the piezometric lines.
 * @returns {Record<string, import("../forms/groups.js").Extra>}
 */
function water({ length, pressure, weight }, lines) {
  /** @type {(field: Field) => Child[]} */
  const line = (field) => {
    const isPair = isObject(field.value);
    const form = variant(field, "Its head follows", isPair ? "two lines" : "one line", () => ({
      "one line": [[field, field.at("top").text]],
      "two lines": [[field, { top: field.text, bottom: "" }]],
    }));
    /** @type {(place: Field, label: string) => HTMLElement} */
    const pick = (place, label) => choice(place, label, asOptions(lines));
    const picks = isPair
      ? [pick(field.at("top"), "At its top"), pick(field.at("bottom"), "At its bottom")]
      : [pick(field, "Line")];
    return [row(form, ...picks), lines.length === 0 && note("A section's piezometric lines are under Water.")];
  };
  return {
    saturated_unit_weight: ["Saturated weight", "", (field) => [quantity(field, `Unit weight (${weight})`)]],
    ru: ["Pore pressure ratio", "", (field) => [quantity(field, "ru, in place of the water table")]],
    piezometric_line: ["Piezometric line", "", line],
    permeability: [
      "Permeability, for seepage",
      { k: "" },
      (field) => [
        row(
          number(field.at("k"), `Horizontal (${length}/s)`),
          number(field.at("ratio"), "Vertical over horizontal", "1"),
        ),
      ],
    ],
    suction_friction_angle: ["Strength from suction", "", (field) => [quantity(field, "φb (°)")]],
    max_suction: ["Greatest suction", "", (field) => [quantity(field, `Suction (${pressure})`)]],
    infiltration: [
      "Infiltration, for rain",
      { conductivity: "", moisture_deficit: "", suction_head: "" },
      (field) => [
        quantity(field.at("conductivity"), `Conductivity (${length}/s)`),
        quantity(field.at("moisture_deficit"), "Moisture deficit (0 to 1)"),
        quantity(field.at("suction_head"), `Suction head (${length})`),
      ],
    ],
  };
}
