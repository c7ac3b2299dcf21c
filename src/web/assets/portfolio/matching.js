// Matching a file's columns and words to ours. The forms edit the portfolio's `register`, so it is kept for next time.

import { h } from "../dom.js";
import { count, several, unitsOf, words } from "../format.js";
import { choice, input, labelled, note, numberOrText, row, select, text } from "../forms/controls.js";
import { inlineExtras, topic } from "../forms/groups.js";
import { table } from "../tables.js";
import { warnings } from "../widgets.js";
import { columnControl, columnLabels, wordsOf } from "./columns.js";

/** @typedef {import("../forms/draft.js").Field} Field */
/** A column of the file, with what it is now taken for. @typedef {FileColumn & {target: string, unit: string}} Matched */

const REQUIRED = [["id"], ["height"], ["angle", "gradient"], ["soil"]];
const LABELS = ["id", "name", "route", "chainage", "geometry", "lat", "lon", "easting", "northing"];
const GRIDS = [
  ["EPSG:27700", "British National Grid"],
  ["EPSG:2157", "Irish Transverse Mercator"],
  ["EPSG:29903", "Irish Grid"],
  ["EPSG:28992", "Dutch RD"],
];
/** A column with more different values than this holds measurements, and not classes. */
const MOST_CLASSES = 30;

/** As the service compares words. @type {(word: string) => string} */
const fold = (word) =>
  word
    .trim()
    .replace(/[\s_]+/g, " ")
    .toLowerCase();

/**
 * @param {Field} register
 * @param {RegisterPreview} preview
 * @param {Portfolio} portfolio
 * @returns {Child[]}
 */
export function matching(register, preview, portfolio) {
  const soils = portfolio.soils.map((soil) => soil.name);
  const columns = matched(register, preview);
  const isGiven = (/** @type {string} */ name) =>
    columns.some(({ target }) => target === name) || register.at("defaults", name).isGiven;
  const missing = REQUIRED.filter((any) => !any.some(isGiven)).map((any) => any.join(" or "));
  const isDry = !["water_depth", "water_depth_crest", "ru"].some(isGiven);
  const twice = columns.find(
    (one, index) => isOurs(one.target) && columns.findIndex(({ target }) => target === one.target) < index,
  );
  const advice = [
    twice && `Two columns give the ${words(twice.target)}. Make one of them a tag.`,
    missing.length > 0 && `A new asset needs its ${missing.join(", ")}. Match a column, or give a value for every row.`,
    isDry &&
      "No column gives the water, so new slopes would be dry. That may be unsafe: match one, or give a value for every row.",
    !isGiven("consequence") && "No column gives the consequence of a failure, without which risks cannot be weighed.",
  ];
  const defaults = { consequence: "Consequence", ...columnLabels(unitsOf(portfolio.units)) };
  return [
    topic(
      register.at("columns"),
      "Columns",
      note(
        `The file has ${several(preview.rows, "row")}. A column that is not matched is kept as a tag, and not analysed.`,
      ),
      columnTable(register, columns, preview.fields),
    ),
    ...columns.map((column) => translation(register, column, soils)),
    topic(
      register,
      "What the file does not say",
      warnings(advice.flatMap((message) => (message ? [{ message }] : []))),
      inlineExtras(register.at("defaults"), "For a missing column or an empty cell", defaults, (field, label) =>
        columnControl(field, label, soils),
      ),
      row(grid(register.at("crs")), text(register.at("id_prefix"), "Put before each id", "nothing")),
      isGiven("easting") &&
        note("Without their grid, easting and northing are only tags, and give no place on the map."),
    ),
  ];
}

/**
 * As the service reads them: a column that is matched here wins over one that only has the name. The target of one
 * that is neither is "", and it is kept as a tag.
 * @param {Field} register
 * @param {RegisterPreview} preview
 * @returns {Matched[]}
 */
function matched(register, { columns, fields }) {
  const given = columns.map((column) => {
    const [, target = "", unit = ""] = /^(.+?)\s*(?:\((.*)\))?$/.exec(register.at("columns", column.name).text) ?? [];
    return { ...column, target: target === "tag" || fields.includes(target) ? target : "", unit };
  });
  const taken = new Set(given.map(({ target }) => target));
  return given.map((one) => (one.target || taken.has(one.field ?? "") ? one : { ...one, target: one.field ?? "" }));
}

/** @type {(target: string) => boolean} */
const isOurs = (target) => target !== "" && target !== "tag";

/**
 * @param {Field} register
 * @param {Matched[]} columns
 * @param {string[]} fields
 * @returns {HTMLElement}
 */
function columnTable(register, columns, fields) {
  /** @type {(column: Matched) => Field} */
  const placeOf = (column) => register.at("columns", column.name);
  /** @type {(column: Matched) => Child} */
  const targetOf = (column) => {
    const { name, target } = column;
    const attributes = { id: placeOf(column).pointer, "aria-label": `${name} is`, class: !isOurs(target) && "faint" };
    /** @type {[string, string][]} */
    const unmatched = target === "" ? [["", "not matched"]] : [];
    return select(target, [...unmatched, ["tag", "only a tag"], ...fields], placeOf(column).replace, attributes);
  };
  /** @type {(column: Matched) => Child} */
  const unitOf = (column) => {
    const { name, target, unit } = column;
    if (!isOurs(target) || LABELS.includes(target) || wordsOf(target, [])) return null;
    /** @type {(text: string) => void} */
    const typed = (text) => placeOf(column).type(text.trim() ? `${target} (${text.trim()})` : target);
    const placeholder = target === "water_depth" ? "such as m bgl" : "as the file says";
    return input(placeOf(column), typed, {
      id: `unit of ${name}`,
      value: unit,
      placeholder,
      "aria-label": `Unit of ${name}`,
    });
  };
  /** @type {(column: Matched) => Child} */
  const sample = ({ values }) =>
    h(
      "span",
      { class: "note" },
      values
        .slice(0, 3)
        .map(({ text }) => text)
        .join(" · "),
      values.length > 3 && " …",
    );
  /** @type {import("../tables.js").Columns<Matched>} */
  const headings = [
    ["In the file", (column) => column.name],
    ["Its values", sample],
    ["Is our", targetOf],
    ["Unit", unitOf],
  ];
  const shown = table("Columns", headings, columns);
  shown.classList.add("matching");
  return shown;
}

/**
 * What each of a column's words stands for. It is open if any is neither ours nor a number.
 * @param {Field} register
 * @param {Matched} column
 * @param {string[]} soils
 * @returns {Child}
 */
function translation(register, { name, target, values, has_more_values }, soils) {
  const [options, known] = [wordsOf(target, soils), register.at("values", target)];
  const isWord = (/** @type {FileValue} */ { text }) => !/\d/.test(text);
  const isClassed = values.length <= MOST_CLASSES && (target === "consequence" || known.isGiven);
  const listed = options || isClassed ? values : values.filter(isWord);
  if (!isOurs(target) || LABELS.includes(target) || listed.length === 0) return null;
  /** @type {(value: FileValue) => Field} */
  const placeOf = ({ text }) => known.parts.find((part) => fold(part.key) === fold(text)) ?? known.at(text);
  /** @type {(value: FileValue) => string | undefined} */
  const ownOf = ({ text }) => options?.find(([word]) => fold(word) === fold(text))?.[0];
  /** @type {(value: FileValue) => Child} */
  const control = (value) => {
    const [place, label] = [placeOf(value), `${value.text} (${several(value.rows, "row")})`];
    const unmatched = target === "type" || ownOf(value) ? "as it is" : "Choose…";
    if (options) return choice(place, label, [["", unmatched], ...options]);
    return labelled(
      label,
      input(place, (typed) => place.type(numberOrText(typed)), { placeholder: "as it is" }),
    );
  };
  const isUnread = (/** @type {FileValue} */ value) => (options ? !ownOf(value) : isWord(value));
  return h(
    "details",
    { id: `values of ${name}`, open: known.isGiven || (target !== "type" && listed.some(isUnread)) },
    h("summary", {}, `What each value of ${name} means as our ${words(target)}`),
    row(...listed.map(control)),
    has_more_values && note(`Only the first ${count(values.length)} different values were looked at.`),
  );
}

/**
 * @param {Field} crs
 * @returns {HTMLElement}
 */
function grid(crs) {
  const list = h("datalist", { id: "grids" }, ...GRIDS.map(([value, name]) => h("option", { value }, name)));
  const box = input(crs, (typed) => crs.type(typed.trim() || undefined), {
    list: "grids",
    placeholder: "such as EPSG:27700",
  });
  return h("div", {}, labelled("Grid of easting and northing", box), list);
}
