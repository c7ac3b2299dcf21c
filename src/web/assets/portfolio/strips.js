// A strip along each route by chainage: the levels as a band, and the risk as bars above it.

import { fill, h, svg } from "../dom.js";
import { count, figure, several } from "../format.js";
import { note } from "../forms/controls.js";
import { Viewport } from "../viewport.js";
import { Cluster, eachFrame, legend } from "./places.js";

const [WIDTH, BARS, BAND, BIN] = [1000, 34, 20, 10];
const AT_ONCE = 4;

/** @typedef {Placed & {distance: number}} Along */

/**
 * @param {Placed[]} places
 * @param {(place: Placed) => string} link
 * @returns {Child[]}
 */
export function strips(places, link) {
  /** @type {Map<string, {risk: number, assets: Along[]}>} */
  const routes = new Map();
  let missing = 0;
  for (const place of places) {
    if (place.route === null || place.distance === null) {
      missing++;
      continue;
    }
    const route = routes.get(place.route) ?? { risk: 0, assets: [] };
    routes.set(place.route, route);
    route.risk += place.risk ?? 0;
    route.assets.push(/** @type {Along} */ (place));
  }
  if (routes.size === 0) return [note("None of these assets has both a route and a chainage that can be read.")];
  const [waiting, shown] = [[...routes].sort((a, b) => b[1].risk - a[1].risk), h("div")];
  const extend = (/** @type {number} */ number) => {
    shown.append(...waiting.splice(0, number).map(([name, { risk, assets }]) => strip(name, risk, assets, link)));
    more.textContent = `Show more routes (${count(waiting.length)} left)`;
    more.hidden = waiting.length === 0;
  };
  const more = h("button", { class: "more", click: () => extend(5 * AT_ONCE) });
  extend(AT_ONCE);
  return [
    legend(places),
    shown,
    more,
    note(
      "The route of greatest risk is first. Bars are the known risk of each stretch, to each strip's own scale.",
      missing > 0 && ` Not shown, for want of a route or a chainage that can be read: ${several(missing, "asset")}.`,
    ),
  ];
}

/**
 * @param {string} name
 * @param {number} risk
 * @param {Along[]} assets
 * @param {(place: Placed) => string} link
 * @returns {HTMLElement}
 */
function strip(name, risk, assets, link) {
  const inOrder = assets.toSorted((a, b) => a.distance - b.distance);
  const [start, end] = [inOrder[0]?.distance ?? 0, inOrder.at(-1)?.distance ?? 0];
  const attributes = { viewBox: `0 0 ${WIDTH} ${BARS + BAND}`, preserveAspectRatio: "none", role: "img" };
  const [surface, ends] = [
    svg("svg", { ...attributes, "aria-label": `Strip of ${name}` }),
    h("div", { class: "ends" }),
  ];
  const draw = () => {
    const { zoom, shift } = viewport;
    /** @type {(asset: Along) => number} */
    const binOf = ({ distance }) =>
      Math.floor(((BIN / 2 + ((WIDTH - BIN) * (distance - start)) / (end - start || 1)) * zoom) / BIN);
    const isInView = (/** @type {Along} */ asset) =>
      Math.abs((binOf(asset) + 0.5) * BIN + shift[0] - WIDTH / 2) < WIDTH / 2;
    /** @type {Map<number, Cluster>} */
    const bins = new Map();
    for (const asset of assets.filter(isInView)) {
      const cluster = bins.get(binOf(asset)) ?? new Cluster(asset);
      bins.set(binOf(asset), cluster);
      cluster.add(asset);
    }
    const tallest = Math.max(0, ...[...bins.values()].map((cluster) => cluster.risk));
    const marks = [...bins].map(([bin, cluster]) => {
      const x = bin * BIN + shift[0];
      const parts = column(cluster, x, tallest > 0 ? cluster.risk / tallest : 0);
      if (cluster.count === 1 || zoom === viewport.most)
        return svg("a", { href: link(cluster.first), tabindex: -1 }, ...parts);
      return svg("g", { class: "cluster", click: () => viewport.zoomBy(8, [x + BIN / 2, 0]) }, ...parts);
    });
    fill(surface, svg("rect", { class: "track", y: BARS, width: WIDTH, height: BAND }), ...marks);
    const [first, last] = [inOrder.find(isInView), inOrder.findLast(isInView)];
    fill(
      ends,
      ...[first?.chainage, `tallest bar: risk ${figure(tallest)}`, last?.chainage].map((text) => h("span", {}, text)),
    );
  };
  const viewport = new Viewport(surface, { most: 4096, changed: eachFrame(draw) });
  draw();
  const title = h(
    "div",
    {},
    h("strong", {}, name),
    h("span", { class: "note" }, ` ${several(assets.length, "asset")}, known risk ${figure(risk)}`),
  );
  return h(
    "div",
    { class: "strip" },
    h("div", { class: "actions spread" }, title, viewport.buttons(name)),
    surface,
    ends,
  );
}

/**
 * @param {Cluster} cluster
 * @param {number} x
 * @param {number} share Of the tallest bar.
 * @returns {SVGElement[]}
 */
function column(cluster, x, share) {
  const [width, height] = [BIN - 1, share * (BARS - 3)];
  return [
    svg("title", {}, cluster.title),
    svg("rect", { class: "risk", x, width, y: BARS - 2 - height, height }),
    ...cluster.shares.map(([state, from, to]) =>
      svg("rect", { class: `tone ${state}`, x, width, y: BARS + from * BAND, height: (to - from) * BAND }),
    ),
    svg("rect", { class: "outline", x, width, y: BARS, height: BAND }),
  ];
}
