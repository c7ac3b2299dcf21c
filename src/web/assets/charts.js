// A line chart, and the plot of assets by location.

import { h, svg } from "./dom.js";
import { figure, fixed, time } from "./format.js";

const [WIDTH, LEFT, RIGHT, TOP, FOOT] = [600, 72, 580, 12, 46];

/** @typedef {{at: (value: number) => number, ticks: [value: number, label: string][]}} Axis */

/**
 * Points joined from left to right. Those with no y are left out.
 * @param {{x: number, y: number | null}[]} all
 * @param {{across: string, up: string, target?: number, isTime?: boolean}} options
 * @returns {Child}
 */
export function lineChart(all, { across, up, target, isTime }) {
  const points = all.flatMap(({ x, y }) => (y === null ? [] : [{ x, y }])).sort((a, b) => a.x - b.x);
  if (points.length === 0) return null;
  const height = 280;
  const [first, last] = extent(points.map(({ x }) => x));
  const x = axis(padded([first, last], isTime ? 0.15 : 0.04), [LEFT, RIGHT]);
  if (isTime) x.ticks = [...new Set([first, last])].map((instant) => [instant, time(instant)]);
  const y = axis(padded(extent([...points.map(({ y }) => y), ...(target === undefined ? [] : [target])]), 0.15), [
    height - FOOT,
    TOP,
  ]);
  return plot(
    { label: `${up} against ${across}`, height, x, y, across, up },
    target !== undefined && svg("path", { class: "target", d: `M${LEFT} ${y.at(target)}H${RIGHT}` }),
    target !== undefined && svg("text", { x: LEFT + 6, y: y.at(target) - 6 }, `Target ${target}`),
    svg("polyline", { class: "curve", points: points.map((point) => `${x.at(point.x)},${y.at(point.y)}`).join(" ") }),
    ...points.map((point) =>
      svg("circle", { class: "point", cx: x.at(point.x), cy: y.at(point.y), r: 4 }, svg("title", {}, fixed(point.y))),
    ),
  );
}

/**
 * Assets by longitude and latitude, to one scale. The first is drawn on top.
 * @param {{item: RankingItem, state: string, href: string, title: string}[]} assets
 * @returns {Element}
 */
export function locationPlot(assets) {
  const located = assets.flatMap((asset) => (asset.item.location ? [{ ...asset, ...asset.item.location }] : []));
  if (located.length === 0) return h("p", { class: "note" }, "None of these assets has a location.");
  const height = 380;
  const [west, east] = extent(located.map(({ lon }) => lon));
  const [south, north] = extent(located.map(({ lat }) => lat));
  const [wide, tall] = [RIGHT - LEFT, height - FOOT - TOP];
  const narrowing = Math.max(Math.cos((((south + north) / 2) * Math.PI) / 180), 0.05);
  const degreesInAPixel = 1.15 * Math.max(((east - west) * narrowing) / wide, (north - south) / tall, 1e-5);
  /** @type {(middle: number, span: number) => [number, number]} */
  const about = (middle, span) => [middle - span / 2, middle + span / 2];
  const x = axis(about((west + east) / 2, (wide * degreesInAPixel) / narrowing), [LEFT, RIGHT]);
  const y = axis(about((south + north) / 2, tall * degreesInAPixel), [height - FOOT, TOP]);
  const greatest = Math.max(...located.map(({ item }) => item.risk ?? 0), Number.MIN_VALUE);
  const marks = located.reverse().map(({ item, state, href, title, lat, lon }) => {
    const [cx, cy, r] = [x.at(lon), y.at(lat), 4.5 + 9 * Math.sqrt((item.risk ?? 0) / greatest)];
    const mark =
      state === item.performance
        ? svg("circle", { class: `mark ${state}`, cx, cy, r })
        : svg("rect", { class: `mark ${state}`, x: cx - 4.5, y: cy - 4.5, width: 9, height: 9 });
    // The ranking has the same links, so the keyboard is spared a thousand stops here.
    return svg("a", { href, tabindex: -1 }, svg("title", {}, title), mark);
  });
  return plot({ label: "Assets by location", height, x, y, across: "Longitude (°)", up: "Latitude (°)" }, ...marks);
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
  return {
    at: (value) => start + ((end - start) * (value - low)) / (high - low),
    ticks: values
      .filter((value) => value <= high)
      .map((value) => [value, decimals > 4 ? figure(value) : fixed(value, decimals)]),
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
