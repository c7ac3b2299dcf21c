// Tables of numbers, such as the points of a line, which take a paste from a spreadsheet.

import { fill, h } from "../dom.js";
import { count } from "../format.js";
import { failure } from "../widgets.js";
import { command, input, note, number, numberOrText, row, variant } from "./controls.js";
import { readRows } from "./pasted.js";

/** @typedef {import("./draft.js").Field} Field */

const MOST_SHOWN = 60;

/**
 * @param {Field} field
 * @param {string} label
 * @param {string[]} headings
 * @param {string[]} [names] Of its rows, if it always has just these.
 * @returns {HTMLElement}
 */
export function points(field, label, headings, names) {
  const [rows, outlet] = [field.parts, h("div")];
  /** @type {(index: number) => (event: Event) => void} */
  const pasteAt = (index) => (event) => {
    const text = event instanceof ClipboardEvent ? (event.clipboardData?.getData("text").trim() ?? "") : "";
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    try {
      const before = rows.slice(0, index).map((point) => point.value ?? null);
      field.replace([...before, ...readRows(text, headings.length)]);
    } catch (error) {
      fill(outlet, failure(error));
    }
  };
  /** @type {(index: number) => void} */
  const insertAfter = (index) => {
    const [here, next] = [field.at(index), field.at(index + 1)];
    const middle = headings.map((_, axis) => (here.at(axis).number + next.at(axis).number) / 2);
    const added = middle.map((value) => (Number.isNaN(value) ? "" : Number(value.toPrecision(12))));
    field.replace(rows.map((point) => point.value ?? null).toSpliced(index + 1, 0, added));
    document.getElementById(next.at(0).pointer)?.focus();
  };
  const body = rows.slice(0, MOST_SHOWN).map((point, index) => {
    const name = names?.[index] ?? `row ${index + 1}`;
    const cells = headings.map((heading, axis) => {
      const cell = point.at(axis);
      const attributes = { "aria-label": `${heading}, ${name}`, paste: pasteAt(index) };
      return h(
        "td",
        {},
        input(cell, (text) => cell.type(numberOrText(text) ?? ""), attributes),
      );
    });
    const commands = [
      command(point, "+", () => insertAfter(index), `Add a row after ${name}`),
      command(point, "×", () => point.replace(undefined), `Remove ${name}`),
    ];
    return h(
      "tr",
      {},
      h("th", { scope: "row" }, names ? name : index + 1),
      ...cells,
      !names && h("td", {}, ...commands),
    );
  });
  const head = h("tr", {}, h("td"), ...headings.map((heading) => h("th", { scope: "col" }, heading)));
  return h(
    "div",
    { class: "points", role: "group", "aria-label": label, "data-pointer": field.pointer },
    rows.length > 0
      ? h("table", {}, h("thead", {}, head), h("tbody", {}, ...body))
      : command(field, "Add a row", () => insertAfter(-1)),
    rows.length > MOST_SHOWN && note(`And ${count(rows.length - MOST_SHOWN)} more rows, which the JSON tab shows.`),
    outlet,
  );
}

/** @type {(unit: string) => string[]} */
export const axes = (unit) => [`x (${unit})`, `Elevation (${unit})`];

/**
 * An elevation, or a line of points.
 * @param {Field} field
 * @param {string} label
 * @param {string} unit
 * @param {number[]} span The x of each end of the section, for a level that is made a line.
 * @param {Child} before What shares its row.
 * @returns {HTMLElement}
 */
export function boundary(field, label, unit, span, before = null) {
  const isLine = Array.isArray(field.value);
  const level = () => (isLine ? field.at(0, 1) : field).value ?? "";
  const form = variant(field, `${label} is`, isLine ? "a line" : "level", () => ({
    level: [[field, level()]],
    "a line": [[field, span.map((x) => [x, level()])]],
  }));
  return h(
    "div",
    {},
    row(before, form, !isLine && number(field, `${label}, elevation (${unit})`)),
    isLine && points(field, label, axes(unit)),
  );
}
