// A line chart.

import { svg } from "./dom.js";
import { figure, fixed, time } from "./format.js";

const [WIDTH, LEFT, RIGHT, TOP, FOOT] = [600, 72, 580, 12, 46];

/** @typedef {{at: (value: number) => number, ticks: [value: number, label: string][]}} Axis */

/**
 * @typedef {object} ChartOptions
 * @property {string} across
 * @property {string} up
 * @property {number} [target] A level to rule.
 * @property {boolean} [isTime]
 * @property {{x: number, y: number, label: string}} [mark] One point to pick out. Both axes then start at zero.
 */

/**
 * Points joined from left to right. Those with no y are left out.
 * @param {{x: number, y: number | null}[]} all
 * @param {ChartOptions} options
 * @returns {Child}
 */
export function lineChart(all, { across, up, target, isTime, mark }) {
  const points = all.flatMap(({ x, y }) => (y === null ? [] : [{ x, y }])).sort((a, b) => a.x - b.x);
  if (points.length === 0) return null;
  const height = 280;
  const [first, last] = extent(points.map(({ x }) => x));
  const levels = extent([...points.map(({ y }) => y), ...(target === undefined ? [] : [target])]);
  const x = axis(mark ? [0, 1.03 * last || 1] : padded([first, last], isTime ? 0.15 : 0.04), [LEFT, RIGHT]);
  if (isTime) x.ticks = [...new Set([first, last])].map((instant) => [instant, time(instant)]);
  const y = axis(mark ? [0, 1.08 * levels[1] || 1] : padded(levels, 0.15), [height - FOOT, TOP]);
  /** @type {(point: {x: number, y: number}, kind: string, r: number) => SVGElement} */
  const dot = (point, kind, r) =>
    svg("circle", { class: kind, cx: x.at(point.x), cy: y.at(point.y), r }, svg("title", {}, figure(point.y)));
  const side = mark && mark.x > last / 2 ? -1 : 1;
  const beside = { dx: 10 * side, dy: -10, class: "callout", "text-anchor": side < 0 ? "end" : "start" };
  return plot(
    { label: `${up} against ${across}`, height, x, y, across, up },
    target !== undefined && svg("path", { class: "target", d: `M${LEFT} ${y.at(target)}H${RIGHT}` }),
    target !== undefined && svg("text", { x: LEFT + 6, y: y.at(target) - 6 }, `Target ${target}`),
    svg("polyline", { class: "curve", points: points.map((point) => `${x.at(point.x)},${y.at(point.y)}`).join(" ") }),
    ...(mark ? [dot(mark, "picked", 6)] : points.map((point) => dot(point, "point", 4))),
    mark && svg("text", { x: x.at(mark.x), y: Math.max(y.at(mark.y), TOP + 24), ...beside }, mark.label),
  );
}

/** @type {(values: number[]) => [number, number]} */
const extent = (values) => [Math.min(...values), Math.max(...values)];

/** @type {(range: [number, number], share: number) => [number, number]} */
const padded = ([low, high], share) => {
  const margin = share * (high - low || Math.abs(high) || 1);
  return [low - margin, high + margin];
};

/**
 * @param {[number, number]} range
 * @param {[number, number]} pixels
 * @returns {Axis}
 */
function axis([low, high], [start, end]) {
  const least = (high - low) / 7;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const values = Array.from({ length: 8 }, (_, index) => (Math.ceil(low / step) + index) * step);
  const decimals = Math.max(0, -Math.floor(Math.log10(step)));
  /** @type {(value: number) => string} */
  const label = (value) => {
    if (step >= 1000) return value.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 4 });
    return decimals > 4 ? figure(value) : fixed(value, decimals);
  };
  return {
    at: (value) => start + ((end - start) * (value - low)) / (high - low),
    ticks: values.filter((value) => value <= high).map((value) => [value, label(value)]),
  };
}

/**
 * @param {{label: string, height: number, x: Axis, y: Axis, across: string, up: string}} frame
 * @param {Child[]} content
 * @returns {SVGElement}
 */
function plot({ label, height, x, y, across, up }, ...content) {
  const bottom = height - FOOT;
  const lines = [
    ...x.ticks.map(([value]) => `M${x.at(value)} ${TOP}V${bottom}`),
    ...y.ticks.map(([value]) => `M${LEFT} ${y.at(value)}H${RIGHT}`),
  ];
  return svg(
    "svg",
    { class: "chart", viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": label },
    svg("path", { class: "grid", d: `${lines.join("")}M${LEFT} ${TOP}V${bottom}H${RIGHT}V${TOP}Z` }),
    ...x.ticks.map(([value, text]) => svg("text", { x: x.at(value), y: bottom + 17, "text-anchor": "middle" }, text)),
    ...y.ticks.map(([value, text]) => svg("text", { x: LEFT - 6, y: y.at(value) + 4, "text-anchor": "end" }, text)),
    svg("text", { x: (LEFT + RIGHT) / 2, y: height - 6, "text-anchor": "middle" }, across),
    svg("text", { transform: `translate(11 ${(TOP + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, up),
    ...content,
  );
}
