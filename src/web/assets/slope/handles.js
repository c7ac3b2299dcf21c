// The points of a section that can be dragged in its drawing. The tables do the same by keyboard.

import { svg } from "../dom.js";

/** @typedef {import("../forms/draft.js").Field} Field */
/** One that has no `x` moves only up and down, and one with no `y` only sideways. */
/** @typedef {{at: Point, x?: Field, y?: Field}} Handle */

/** In pixels. Handles that are closer than this would hide their line, so they appear only as it is zoomed. */
const LEAST_GAP = 10;

/**
 * The lines of handles that belong to a tab.
 * @param {Field} section
 * @param {string} tab
 * @param {import("../drawing.js").Drawing} drawing
 * @returns {Handle[][]}
 */
function linesOf(section, tab, drawing) {
  const [[left, top], [right]] = drawing.window;
  /** @type {(field: Field) => Handle[]} */
  const line = (field) =>
    Array.isArray(field.value)
      ? field.parts.map((point) => ({ at: [point.at(0).number, point.at(1).number], x: point.at(0), y: point.at(1) }))
      : [{ at: [right - 0.04 * (right - left), field.number], y: field }];
  /** @type {(...fields: Field[]) => Handle[]} */
  const span = (...fields) => fields.map((x) => ({ at: [x.number, top - 12 / drawing.scale], x }));
  /** @type {(list: string, key: string) => Handle[][]} */
  const each = (list, key) => section.at(list).parts.map((item) => line(item.at(key)));
  /** @type {(list: string, ...keys: string[]) => Handle[][]} */
  const spans = (list, ...keys) => section.at(list).parts.map((item) => span(...keys.map((key) => item.at(key))));
  const water = section.at("water");
  /** @type {Record<string, () => Handle[][]>} */
  const byTab = {
    Ground: () => [...each("layers", "bottom"), ...each("regions", "polygon"), line(section.at("ground"))],
    Water: () => [water.at("table"), ...water.at("lines").parts, ...water.at("seepage", "drains").parts].map(line),
    Loads: () => [...spans("loads", "from", "to"), ...spans("line_loads", "x")],
    Reinforcement: () => each("reinforcement", "line"),
    Hazard: () => spans("zones", "from", "to"),
  };
  const isPlaced = (/** @type {Handle} */ { at }) => !Number.isNaN(at[0] + at[1]);
  return (byTab[tab]?.() ?? []).map((all) => all.filter(isPlaced));
}

/**
 * @param {Field} section
 * @param {string} tab
 * @param {import("../drawing.js").Drawing} drawing
 * @returns {SVGElement[]}
 */
export function handles(section, tab, drawing) {
  const lines = linesOf(section, tab, drawing);
  const guide = (/** @type {Handle[]} */ line) =>
    svg("polyline", { class: "guide", points: line.map(({ at }) => drawing.pixel(at)).join(" ") });
  /** @type {(a: Handle, b: Handle | undefined) => boolean} */
  const isClear = (a, b) =>
    !b || Math.hypot(a.at[0] - b.at[0], a.at[1] - b.at[1]) * drawing.scale * drawing.zoom >= LEAST_GAP;
  /** Regions that share a corner must go on sharing it. @type {(handle: Handle) => Handle[]} */
  const twins = (handle) => {
    const isCorner = (/** @type {Handle} */ { x }) => x?.path.includes("polygon");
    return isCorner(handle) ? lines.flat().filter((one) => isCorner(one) && `${one.at}` === `${handle.at}`) : [handle];
  };
  const shown = lines.flatMap((line) =>
    line
      .filter((handle, index) => isClear(handle, line[index - 1]) && isClear(handle, line[index + 1]))
      .map((handle) => draggable(handle, { line, twins }, drawing)),
  );
  return [...lines.map(guide), ...shown];
}

/**
 * @param {Handle} handle
 * @param {{line: Handle[], twins: (handle: Handle) => Handle[]}} others
 * @param {import("../drawing.js").Drawing} drawing
 * @returns {SVGElement}
 */
function draggable(handle, { line, twins }, drawing) {
  const [band, label] = [svg("polyline", { class: "band" }), svg("text", { class: "readout" })];
  const [rim, dot] = [svg("path", { class: "rim" }), svg("path", { class: "dot" })];
  const element = svg("g", { class: "handle", "data-handle": (handle.x ?? handle.y)?.pointer }, band, rim, dot, label);
  /** @type {(point: Point) => void} */
  const place = (point) => {
    for (const part of [rim, dot]) part.setAttribute("d", `M${drawing.pixel(point)}h0`);
  };
  /** @type {Point | undefined} */
  let moved;
  element.addEventListener("pointerdown", (event) => {
    event.stopPropagation();
    element.setPointerCapture(event.pointerId);
  });
  element.addEventListener("pointermove", (event) => {
    if (!element.hasPointerCapture(event.pointerId)) return;
    const [x, y] = drawing.pointAt(event);
    /** @type {Point} */
    const to = [handle.x ? x : handle.at[0], handle.y ? y : handle.at[1]];
    moved = to;
    place(to);
    const path = handle.x ? line.map((one) => (one === handle ? to : one.at)) : drawing.window.map(([end]) => [end, y]);
    band.setAttribute("points", path.map(([across = 0, up = 0]) => drawing.pixel([across, up])).join(" "));
    label.setAttribute("transform", `translate(${drawing.pixel(to)}) scale(${1 / drawing.zoom}) translate(0 -16)`);
    label.textContent = [handle.x && x, handle.y && y].filter((value) => value !== undefined).join(", ");
  });
  element.addEventListener("pointerup", () => {
    /** @type {[Field, Json | undefined][]} */
    const changes = twins(handle).flatMap(({ x, y }) =>
      [x, y].flatMap((field, axis) => (field ? [[field, moved?.[axis]]] : [])),
    );
    if (moved) changes[0]?.[0].draft.change(changes);
  });
  place(handle.at);
  return element;
}
