// The forms for loads and earthquakes.

import { choice, number, row } from "../forms/controls.js";
import { extras, list, topic } from "../forms/groups.js";
import { quantity } from "../forms/quantity.js";
import { renumbering } from "./names.js";

/**
 * @param {import("../forms/draft.js").Field} job
 * @param {UnitNames} units
 * @returns {Child[]}
 */
export function loadForms(job, { length, pressure, force }) {
  const [section, removing] = [job.at("section"), renumbering(job)];
  const [strips, lines] = [section.at("loads"), section.at("line_loads")];
  return [
    topic(
      strips,
      "Strip loads",
      list(strips, { noun: "strip load", blank: () => ({ from: "", to: "", pressure: "" }), removing }, (load) => [
        row(
          number(load.at("from"), `From x (${length})`),
          number(load.at("to"), `To x (${length})`),
          choice(load.at("direction"), "Direction", ["vertical", "normal"], "vertical"),
        ),
        quantity(load.at("pressure"), `Pressure (${pressure})`),
        extras(load, {
          pressure_to: ["Taper", "", (field) => [quantity(field, `Pressure at the far end (${pressure})`)]],
          spread: ["Spread", "", (field) => [row(number(field, "To each side (°)"))]],
          consolidation: ["Consolidation", "", (field) => [row(number(field, "Share that counts in SHANSEP"))]],
        }),
      ]),
    ),
    topic(
      lines,
      "Line loads",
      list(lines, { noun: "line load", blank: () => ({ x: "", force: "" }), removing }, (load) => [
        row(number(load.at("x"), `At x (${length})`), number(load.at("angle"), "From vertical, toward +x (°)", "0")),
        quantity(load.at("force"), `Force (${force}/${length})`),
      ]),
    ),
    extras(section, {
      seismic: ["Earthquake", { kh: "" }, (seismic) => [quantity(seismic.at("kh"), "Horizontal coefficient kh")]],
    }),
  ];
}
