// The forms for how a slope is analysed.

import { METHODS } from "../format.js";
import { choice, input, labelled, note, number, numberOrText, row, tick, variant } from "../forms/controls.js";
import { isObject } from "../forms/draft.js";
import { extras, list } from "../forms/groups.js";
import { axes, points } from "../forms/points.js";
import { quantity } from "../forms/quantity.js";
import { settable } from "./hazard.js";
import { asOptions, variables } from "./names.js";

/** @typedef {import("../forms/draft.js").Field} Field */

/** @type {import("../forms/controls.js").Options} */
const RELIABILITIES = [
  ["form", "FORM"],
  ["form_polar", "FORM, polar"],
  ["fosm", "FOSM"],
  ["monte_carlo", "Monte Carlo"],
  ["pseudo_monte_carlo", "pseudo Monte Carlo"],
];

/**
 * The settings that a portfolio can have too.
 * @param {Field} analysis
 * @param {UnitNames} units
 * @returns {Child[]}
 */
export function settingsForms(analysis, { length }) {
  const [search, limit] = [analysis.at("search"), analysis.at("limit_normal_force")];
  const algorithms = ["auto", "slips", "lips", "pso", "mpso", "harmony", "genetic"];
  /** @type {(simulation: Field) => Child[]} */
  const simulation = (simulation) => [
    row(
      choice(simulation.at("method"), "Sampler", ["auto", "monte_carlo", "importance", "subset"], "auto"),
      number(simulation.at("target_cov"), "Target cov", "0.05"),
      number(simulation.at("max_samples"), "Most samples", "1000000"),
    ),
  ];
  return [
    row(
      choice(analysis.at("method"), "Method", Object.entries(METHODS), "spencer"),
      choice(analysis.at("shape"), "Slips", [
        ["", "as suits the method"],
        "circular",
        "non_circular",
        "planar",
        ["uplift_van", "two arcs and a bar"],
      ]),
      number(analysis.at("slices"), "Slices", "50"),
    ),
    row(
      choice(analysis.at("reliability"), "Reliability", RELIABILITIES, "form"),
      choice(analysis.at("fs_distribution"), "F, if not by FORM", ["normal", "lognormal"], "normal"),
      number(analysis.at("samples"), "Monte Carlo samples", "20000"),
    ),
    row(
      number(search.at("min_depth"), `Least depth (${length})`, "automatic"),
      number(search.at("min_area"), `Least area (${length}²)`, "automatic"),
      number(search.at("max_modes"), "Modes to list", "10"),
    ),
    row(
      choice(search.at("algorithm"), "Search", algorithms, "auto"),
      number(search.at("effort"), "Effort", "1"),
      number(analysis.at("seed"), "Seed", "0"),
    ),
    (analysis.at("method").text === "bishop" || limit.isGiven) &&
      tick(limit, "Limit normal forces, as D-Stability does"),
    extras(analysis, {
      simulation: ["Simulation", {}, simulation],
      partial_factors: ["Partial factors", "ec7_da1_c2", partialFactors],
    }),
  ];
}

/**
 * @param {Field} factors
 * @returns {Child[]}
 */
function partialFactors(factors) {
  const [code, isOwn] = ["Eurocode 7, DA1 C2", isObject(factors.value)];
  const form = variant(factors, "Factors", isOwn ? "your own" : code, () => ({
    [code]: [[factors, "ec7_da1_c2"]],
    "your own": [[factors, {}]],
  }));
  if (!isOwn) form.setAttribute("data-pointer", factors.pointer);
  const labels = { cohesion: "Cohesion", tan_friction_angle: "tan φ", undrained: "Undrained", loads: "Loads" };
  const own = Object.entries(isOwn ? labels : {}).map(([key, label]) => number(factors.at(key), label, "1"));
  return [note("Every F is then the overdesign factor."), row(form, ...own)];
}

/**
 * The settings that belong to one section alone.
 * @param {Field} job
 * @param {UnitNames} units
 * @returns {Child[]}
 */
export function ownSettingsForms(job, { length }) {
  /** @type {(range: Field) => Child[]} */
  const range = (range) => [numbers(range, `Least and greatest x (${length})`)];
  const circle = { circle: { center: ["", ""], radius: "" } };
  /** @type {(surface: Field) => Child[]} */
  const surface = (surface) => [
    extras(surface, {
      circle: [
        "Circle",
        circle.circle,
        (own) => [numbers(own.at("center"), "Centre: x and elevation"), row(number(own.at("radius"), "Radius"))],
      ],
      points: ["Points", [["", ""]], (own) => [points(own, "Surface", axes(length))]],
    }),
  ];
  return [
    extras(job.at("analysis", "search"), {
      min_radius: ["Least radius", "", (field) => [row(number(field, `Radius (${length})`))]],
      min_length: ["Least length", "", (field) => [row(number(field, `Between the ends (${length})`))]],
      toe_range: ["Range of the toe", [], range],
      crest_range: ["Range of the crest", [], range],
    }),
    extras(job.at("analysis"), {
      surfaces: ["Given surfaces", [circle], (all) => [list(all, { noun: "surface", blank: () => circle }, surface)]],
      sweep: [
        "Sweep",
        { variable: "", values: [] },
        (sweep) => [
          row(choice(sweep.at("variable"), "Variable", settable(job))),
          numbers(sweep.at("values"), "Values"),
        ],
      ],
    }),
  ];
}

/**
 * @param {Field} job
 * @returns {HTMLElement}
 */
export function uncertaintyForms(job) {
  const random = asOptions([...variables(job)].flatMap(([name, isRandom]) => (isRandom ? [name] : [])));
  /** @type {(pair: Field) => Child[]} */
  const correlation = (pair) => [
    row(
      choice(pair.at("between", 0), "Between", random),
      choice(pair.at("between", 1), "And", random),
      number(pair.at("rho"), "Coefficient ρ"),
    ),
  ];
  const blank = () => ({ between: ["", ""], rho: "" });
  return extras(job.at("section"), {
    correlations: ["Correlations", [blank()], (all) => [list(all, { noun: "correlation", blank }, correlation)]],
    model_factor: ["Model factor", 1, (field) => [quantity(field, "It multiplies F")]],
  });
}

/**
 * A short list of numbers in one box.
 * @param {Field} field
 * @param {string} label
 * @returns {HTMLElement}
 */
function numbers(field, label) {
  /** @type {(text: string) => void} */
  const typed = (text) =>
    field.type(text.split(/[\s;]+/).flatMap((part) => (part ? [numberOrText(part.replace(/,$/, "")) ?? ""] : [])));
  const value = field.parts.map((part) => part.text).join(" ");
  return row(labelled(label, input(field, typed, { value, placeholder: "with spaces between" })));
}
