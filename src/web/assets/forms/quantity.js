// A quantity: a number, or a random variable with its distribution.

import { h } from "../dom.js";
import { choice, input, labelled, note, number, numberOrText, row, select } from "./controls.js";
import { isObject } from "./draft.js";

/** @typedef {import("./draft.js").Field} Field */

/** What each distribution needs, and what it may also have. @type {Record<string, [string[], string[]]>} */
const TAKES = {
  normal: [
    ["mean", "cov", "sd"],
    ["min", "max"],
  ],
  lognormal: [
    ["mean", "cov", "sd"],
    ["min", "max"],
  ],
  gumbel: [
    ["mean", "cov", "sd"],
    ["min", "max"],
  ],
  uniform: [["min", "max"], []],
  triangular: [["min", "mode", "max"], []],
  beta: [["mean", "cov", "sd", "min", "max"], []],
};

/** @type {Record<string, string>} */
const LABELS = { mean: "Mean", cov: "cov", sd: "or sd", min: "Least", mode: "Likeliest", max: "Greatest" };

/**
 * @param {Field} field
 * @param {string} label
 * @param {{placeholder?: string, lengthUnit?: string}} options With a `lengthUnit`, it may vary in space.
 * @returns {HTMLElement}
 */
export function quantity(field, label, { placeholder, lengthUnit } = {}) {
  const kind = isObject(field.value) ? field.at("distribution").text || "normal" : "";
  const distribution = field.at("distribution").pointer;
  const kinds = select(kind, [["", "fixed"], ...Object.keys(TAKES)], (next) => field.replace(recast(field, next)), {
    id: distribution,
    "data-pointer": distribution,
  });
  const [needed = [], limits = []] = TAKES[kind] ?? [];
  const [first, ...others] = kind ? needed.map((key) => parameter(field, key)) : [number(field, "Value", placeholder)];
  const fluctuation = lengthUnit ? field.at("fluctuation") : undefined;
  const isUsed = limits.some((key) => field.at(key).isGiven) || fluctuation?.isGiven;
  const more = [limits.length > 0 && "limits", fluctuation && "variation in space"].filter(Boolean).join(" and ");
  return h(
    "div",
    { class: "quantity", role: "group", "aria-label": label, "data-group": field.pointer },
    h("span", { class: "title" }, label),
    row(first, labelled("Distribution", kinds), ...others),
    kind &&
      more &&
      h(
        "details",
        { id: `${field.pointer} more`, open: isUsed },
        h("summary", {}, `Its ${more}`),
        row(...limits.map((key) => parameter(field, key))),
        fluctuation && inSpace(fluctuation, lengthUnit ?? ""),
      ),
  );
}

/**
 * Typing a cov takes away the sd, and the reverse.
 * @param {Field} field
 * @param {string} key
 * @returns {HTMLElement}
 */
function parameter(field, key) {
  const [own, label] = [field.at(key), LABELS[key] ?? key];
  if (key !== "cov" && key !== "sd") return number(own, label);
  const other = field.at(key === "cov" ? "sd" : "cov");
  /** @type {(text: string) => void} */
  const typed = (text) => {
    const box = document.getElementById(other.pointer);
    if (box instanceof HTMLInputElement) box.value = "";
    field.draft.change(
      [
        [other, undefined],
        [own, numberOrText(text)],
      ],
      own.pointer,
    );
  };
  return labelled(label, input(own, typed));
}

/**
 * @param {Field} field
 * @param {string} unit
 * @returns {HTMLElement}
 */
function inSpace(field, unit) {
  /** With nothing left in it, the variable is no longer a field. @type {(key: string, label: string) => HTMLElement} */
  const scale = (key, label) => {
    const own = field.at(key);
    const isAlone = () => field.parts.every((part) => part.key === key);
    /** @type {(text: string) => void} */
    const typed = (text) => (text.trim() === "" && isAlone() ? field.type(undefined) : own.type(numberOrText(text)));
    return labelled(`${label} (${unit})`, input(own, typed, { placeholder: "infinite" }));
  };
  return h(
    "div",
    {},
    note(
      "Scales of fluctuation make it a random field. With none, it has one value throughout the soil. The share of its variance that is in its mean does not average out.",
    ),
    row(
      scale("horizontal", "Horizontal"),
      scale("vertical", "Vertical"),
      scale("along", "Along the route"),
      number(field.at("mean_share"), "Variance in its mean", "0"),
      choice(field.at("model"), "Correlation", ["exponential", "gaussian", "separable_exponential"], "exponential"),
    ),
  );
}

/**
 * The quantity under another distribution, less the parameters that this does not take. No scatter is made up.
 * @param {Field} field
 * @param {string} kind
 * @returns {Json | undefined}
 */
function recast(field, kind) {
  const was = isObject(field.value) ? field.value : { mean: field.value };
  const middle = was.mean ?? was.mode ?? (field.at("min").number + field.at("max").number) / 2;
  const mean = Number.isNaN(middle) ? "" : middle;
  if (kind === "") return mean;
  const taken = TAKES[kind]?.flat() ?? [];
  const all = Object.entries({ ...was, mean, mode: mean, distribution: kind });
  return Object.fromEntries(all.filter(([key]) => !(key in LABELS) || taken.includes(key)));
}
