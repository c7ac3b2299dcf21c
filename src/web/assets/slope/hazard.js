// The forms for zones and for what a year may bring.

import { choice, note, number, row, text } from "../forms/controls.js";
import { extras, list, topic } from "../forms/groups.js";
import { points } from "../forms/points.js";
import { asOptions, freeName, variables } from "./names.js";

/** @typedef {import("../forms/draft.js").Field} Field */

export const RETURN_PERIODS = [2, 10, 100].map((years) => [years, ""]);

/** What a hazard or a sweep can set. @type {(job: Field) => [string, string][]} */
export const settable = (job) => asOptions([...new Set(["water.offset", "seismic.kh", ...variables(job).keys()])]);

/**
 * @param {Field} job
 * @param {UnitNames} units
 * @returns {HTMLElement}
 */
export function zoneForms(job, { length }) {
  const zones = job.at("section", "zones");
  return topic(
    zones,
    "Zones",
    note("Ground that must not move, such as a track. Each gets the probability that a slip reaches it."),
    list(zones, { noun: "zone", blank: () => ({ name: freeName(zones, "zone"), from: "", to: "" }) }, (zone) => [
      row(
        text(zone.at("name"), "Name"),
        number(zone.at("from"), `From x (${length})`),
        number(zone.at("to"), `To x (${length})`),
      ),
    ]),
  );
}

/**
 * @param {Field} job
 * @returns {HTMLElement}
 */
export function hazardForms(job) {
  /** @type {(hazard: Field) => Child[]} */
  const hazard = (hazard) => [row(choice(hazard.at("variable"), "It sets", settable(job))), ...curve(hazard, "Value")];
  return topic(
    job.at("analysis", "hazard"),
    "The probability in one year",
    note("It needs a hazard: how high the water, or how strong the shaking, once in so many years."),
    extras(job.at("analysis"), {
      hazard: ["Hazard", { variable: "water.offset", return_periods: RETURN_PERIODS }, hazard],
    }),
  );
}

/**
 * The return periods of a job's or a portfolio's hazard, and what has been survived.
 * @param {Field} hazard
 * @param {string} heading Of its values.
 * @returns {Child[]}
 */
export function curve(hazard, heading) {
  /** @type {(survived: Field) => Child[]} */
  const survived = (survived) => [
    note("The worst that is known to have been stood, with no slip. It is strong evidence, so it must be true."),
    row(
      number(survived.at("value"), heading),
      number(survived.at("strength_loss"), "Share of strength lost since", "0"),
    ),
  ];
  return [
    points(hazard.at("return_periods"), "Return periods", ["Once in (years)", heading]),
    extras(hazard, { survived: ["What has been survived", { value: "" }, survived] }),
  ];
}
