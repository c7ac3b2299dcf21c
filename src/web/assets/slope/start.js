// The form that begins a slope, from a height and an angle or from pasted coordinates.

import { fill, h } from "../dom.js";
import { unitsOf } from "../format.js";
import { labelled, note, row, select } from "../forms/controls.js";
import { readRows } from "../forms/pasted.js";
import { action } from "../widgets.js";
import { UNIT_SYSTEMS } from "./tabs.js";

const STORED = "slipfield.start";

/**
 * @param {(job: JsonObject) => void} started
 * @returns {HTMLElement}
 */
export function startForm(started) {
  /** What has been typed, by name. @type {Record<string, string>} */
  const typed = { units: "si", shape: "face", ...JSON.parse(sessionStorage.getItem(STORED) ?? "{}") };
  const [fields, outlet] = [h("div"), h("div")];
  /** @type {(name: string, value: string) => void} */
  const keep = (name, value) => sessionStorage.setItem(STORED, JSON.stringify(Object.assign(typed, { [name]: value })));
  /** @type {(name: string, label: string, limits?: import("../dom.js").Attributes) => HTMLElement} */
  const amount = (name, label, limits) =>
    labelled(label, h("input", { name, value: typed[name], type: "number", step: "any", required: true, ...limits }));
  /** @type {(name: string, label: string, options: import("../forms/controls.js").Options) => HTMLElement} */
  const pick = (name, label, options) => {
    /** @type {(value: string) => void} */
    const chosen = (value) => {
      keep(name, value);
      draw();
      document.getElementById(`start ${name}`)?.focus();
    };
    return labelled(label, select(typed[name] ?? "", options, chosen, { id: `start ${name}` }));
  };
  const draw = () => {
    const { length, pressure, weight } = unitsOf(typed.units);
    const area = h("textarea", { name: "ground", class: "short", required: true }, typed.ground);
    fill(
      fields,
      row(
        pick("shape", "Begin with", [
          ["face", "a height and an angle"],
          ["pasted", "coordinates"],
        ]),
        pick("units", "Units", UNIT_SYSTEMS),
      ),
      typed.shape === "pasted"
        ? row(labelled(`Ground: x and elevation (${length}), pasted from two columns`, area))
        : row(
            amount("height", `Height (${length})`, { min: 0.1 }),
            amount("angle", "Angle (°)", { min: 1, max: 90 }),
            amount("top", `Crest width (${length})`, { min: 0.1, required: false, placeholder: "one face only" }),
          ),
      h("h3", {}, "Its first soil"),
      row(
        labelled("Soil", h("input", { name: "soil", value: typed.soil, required: true, autocomplete: "off" })),
        amount("unit_weight", `Unit weight (${weight})`, { min: 0 }),
        amount("cohesion", `Cohesion (${pressure})`, { min: 0 }),
        amount("friction_angle", "Friction angle (°)", { min: 0, max: 89 }),
      ),
    );
  };
  /** @type {(event: Event) => void} */
  const input = ({ target }) => {
    if (target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement) keep(target.name, target.value);
  };
  const submit = action(outlet, async () => {
    started(jobOf(typed));
    sessionStorage.removeItem(STORED);
  });
  draw();
  return h(
    "form",
    { submit, input },
    fields,
    outlet,
    h("p", {}, h("button", { class: "primary" }, "Draw the slope")),
    note("Layers, water, loads, reinforcement and the scatter of the soils come next."),
  );
}

/**
 * The hard base is put one height below the lowest ground.
 * @param {Record<string, string>} typed
 * @returns {JsonObject}
 */
function jobOf(typed) {
  const ground = typed.shape === "pasted" ? readRows(typed.ground ?? "", 2) : face(typed);
  const levels = ground.map(([, y]) => y ?? 0);
  const [lowest, highest] = [Math.min(...levels), Math.max(...levels)];
  const properties = ["unit_weight", "cohesion", "friction_angle"].map((key) => [key, Number(typed[key])]);
  const materials = [{ name: typed.soil, ...Object.fromEntries(properties) }];
  const layers = [{ material: typed.soil, bottom: rounded(lowest - (highest - lowest || 10)) }];
  return { units: typed.units, section: { ground, materials, layers } };
}

/**
 * With its toe at the origin, and level ground enough for a deep slip.
 * @param {Record<string, string>} typed
 * @returns {number[][]}
 */
function face({ height: given, angle, top }) {
  const height = Number(given);
  const run = height / Math.tan((Number(angle) * Math.PI) / 180);
  const [level, far] = [Math.ceil(3 * height + run / 2), 2 * run + Number(top)];
  const beyond = top
    ? [
        [far - run, height],
        [far, 0],
        [far + level, 0],
      ]
    : [[Math.ceil(run + level), height]];
  return [[-level, 0], [0, 0], [run, height], ...beyond].map((point) => point.map(rounded));
}

/** @type {(value: number) => number} */
const rounded = (value) => Number(value.toFixed(3));
