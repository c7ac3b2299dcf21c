// The names by which one part of a job refers to another, and keeping them true as parts are renamed or removed.

import { input, labelled } from "../forms/controls.js";
import { isObject } from "../forms/draft.js";

/** @typedef {import("../forms/draft.js").Field} Field */

const NOT_QUANTITIES = [
  "name",
  "stages",
  "ground",
  "regions",
  "correlations",
  "zones",
  "line",
  "points",
  "pore_pressures",
];

/**
 * The name of each number and random variable of a job's section, and whether it is random.
 * @param {Field} job
 * @returns {Map<string, boolean>}
 */
export function variables(job) {
  /** @type {(field: Field, name: string) => [string, boolean][]} */
  const within = (field, name) => {
    const { value } = field;
    if (NOT_QUANTITIES.includes(field.key) || Array.isArray(field.at(0).value)) return [];
    if (isObject(value) && ("mean" in value || "distribution" in value)) return [[name, true]];
    if (typeof value === "number") return [[name, false]];
    const isNamed = ["materials", "reinforcement", "preconsolidation"].includes(field.key);
    return field.parts.flatMap((part) => within(part, isNamed ? part.at("name").text : `${name}.${part.key}`));
  };
  return new Map(job.at("section").parts.flatMap((part) => within(part, part.key)));
}

/**
 * The places that name a variable whose name starts in this way, each with the rest of that name.
 * @param {Field} job
 * @param {string} start
 * @returns {[Field, string][]}
 */
function references(job, start) {
  const places = [
    ...job.at("section", "correlations").parts.flatMap((pair) => pair.at("between").parts),
    ...job.at("analysis", "hazard", "effects").parts.map((effect) => effect.at("variable")),
    job.at("analysis", "hazard", "variable"),
    job.at("analysis", "sweep", "variable"),
  ];
  return places.flatMap((place) =>
    place.text.startsWith(`${start}.`) ? [[place, place.text.slice(start.length)]] : [],
  );
}

/**
 * The name of a soil or an element. What refers to it is found once, so that passing through another's name on the way
 * to a new one takes nothing from that other.
 * @param {Field} job
 * @param {Field} item
 * @param {Field[]} users The places that may hold its bare name.
 * @returns {HTMLElement}
 */
export function nameControl(job, item, users = []) {
  const name = item.at("name");
  /** @type {[Field, string][]} */
  const places = [[name, ""], ...references(job, name.text)];
  for (const user of users) if (user.text === name.text) places.push([user, ""]);
  /** @type {(text: string) => void} */
  const typed = (text) =>
    item.draft.change(
      places.map(([place, rest]) => [place, text + rest]),
      name.pointer,
    );
  return labelled("Name", input(name, typed));
}

/**
 * When an item of a numbered list goes, the later ones' variables take their new numbers. A reference to its own
 * becomes a fault, where it would otherwise pass to the next.
 * @param {Field} job
 * @returns {(item: Field) => [Field, string][]}
 */
export function renumbering(job) {
  return (item) => {
    const list = String(item.path.at(-2));
    return references(job, list).map(([place, rest]) => {
      const [, number, ...tail] = rest.split(".");
      return [place, [list, afterRemoval(Number(number), item), ...tail].join(".")];
    });
  };
}

/** @type {(number: number, gone: Field) => number | string} */
export const afterRemoval = (number, gone) =>
  number === Number(gone.key) ? "removed" : number - Number(number > Number(gone.key));

/**
 * The places at which a measured yield stress names one of the section's present regions by its number.
 * @param {Field} section
 * @returns {Field[]}
 */
export function regionNumbers(section) {
  const isPresent = (/** @type {Field} */ entry) =>
    !section.at("stages", entry.at("stage").text, "regions").isGiven || !entry.at("stage").isGiven;
  const entries = section.at("preconsolidation").parts.filter(isPresent);
  return entries.map((entry) => entry.at("region")).filter((region) => region.isGiven);
}

/** @type {(list: Field, noun: string) => string} */
export function freeName(list, noun) {
  const taken = new Set(list.parts.map((item) => item.at("name").text));
  let number = taken.size + 1;
  while (taken.has(`${noun} ${number}`)) number++;
  return `${noun} ${number}`;
}

/** @type {(names: string[]) => [string, string][]} */
export const asOptions = (names) => names.map((name) => [name, name]);
