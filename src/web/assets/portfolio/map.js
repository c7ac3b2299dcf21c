// Assets by location. Those that are close on the screen share a pie of their levels, so any number stays readable.

import { fill, h, svg } from "../dom.js";
import { count, several } from "../format.js";
import { note } from "../forms/controls.js";
import { Viewport } from "../viewport.js";
import { Cluster, eachFrame } from "./places.js";

const [WIDTH, HEIGHT, MARGIN] = [720, 480, 24];
/** The side of the squares in which assets are gathered, when there are more than `MOST_ALONE` in view. */
const CELL = 26;
const MOST_ALONE = 150;
const NUMBERED = 5;
const METRES_IN_A_DEGREE = 111_200;

/** @typedef {{place: Placed, x: number, y: number}} Spot */

/**
 * @param {Placed[]} places
 * @param {(place: Placed) => string} link
 * @returns {Child[]}
 */
export function map(places, link) {
  const { spots, metres } = project(places);
  if (spots.length === 0) return [note("None of these assets has a location.")];
  const surface = svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "Assets by location" });
  const draw = () => {
    const { zoom, shift } = viewport;
    const isInView = (/** @type {Spot} */ { x, y }) =>
      Math.abs(x * zoom + shift[0] - WIDTH / 2) < WIDTH / 2 + CELL &&
      Math.abs(y * zoom + shift[1] - HEIGHT / 2) < HEIGHT / 2 + CELL;
    const seen = spots.filter(isInView);
    /** @type {(spot: {x: number, y: number}) => Point} */
    const at = ({ x, y }) => [x * zoom + shift[0], y * zoom + shift[1]];
    const gathered = gather(seen, seen.length > MOST_ALONE ? CELL / zoom : 1 / zoom);
    const most = Math.max(...gathered.map(({ cluster }) => cluster.count));
    const marks = gathered.reverse().map(({ cluster, ...middle }) => {
      const mark = pie(cluster, at(middle), most === 1 ? 7 : 5 + (CELL / 2 - 5) * Math.sqrt(cluster.count / most));
      // The ranking has the same links, so the keyboard is spared hundreds of stops here.
      if (cluster.count === 1 || zoom === viewport.most)
        return svg("a", { href: link(cluster.first), tabindex: -1 }, mark);
      return svg("g", { class: "cluster", click: () => viewport.zoomBy(3, at(middle)) }, mark);
    });
    const worst = seen.filter(({ place }) => place.risk).slice(0, NUMBERED);
    // Pins that would hide one another lean apart.
    const crowd = (/** @type {Spot} */ spot, /** @type {number} */ index) =>
      worst.slice(0, index).filter(({ x, y }) => Math.hypot(x - spot.x, y - spot.y) * zoom < 18).length;
    const pins = worst.map((spot, index) => pin(spot.place, index + 1, at(spot), 72 * crowd(spot, index), link));
    fill(surface, trail(seen.map(at)), ...marks, ...pins.reverse(), scaleBar(metres / zoom));
  };
  const viewport = new Viewport(surface, { most: Math.max(1, 4 * metres), changed: eachFrame(draw) });
  draw();
  const missing = places.length - spots.length;
  return [
    h("div", { class: "map" }, surface, viewport.buttons("the map")),
    note(
      `A pie holds the assets near it, by level. Numbers mark the ${NUMBERED} greatest risks in view. North is up.`,
      missing > 0 && ` Not shown, for want of a location: ${several(missing, "asset")}.`,
    ),
  ];
}

/**
 * Fits the assets to the frame, to one scale at their middle latitude. Also gives the metres in a pixel.
 * @param {Placed[]} places
 * @returns {{spots: Spot[], metres: number}}
 */
function project(places) {
  const spots = places.flatMap((place) =>
    place.lat === null || place.lon === null ? [] : [{ place, x: place.lon, y: place.lat }],
  );
  let [west, east, south, north] = [180, -180, 90, -90];
  for (const { x, y } of spots)
    [west, east, south, north] = [Math.min(west, x), Math.max(east, x), Math.min(south, y), Math.max(north, y)];
  const narrowing = Math.max(Math.cos((((south + north) / 2) * Math.PI) / 180), 0.05);
  const degrees = Math.max(
    ((east - west) * narrowing) / (WIDTH - 2 * MARGIN),
    (north - south) / (HEIGHT - 3 * MARGIN),
    1e-5,
  );
  for (const spot of spots) {
    spot.x = WIDTH / 2 + ((spot.x - (west + east) / 2) * narrowing) / degrees;
    spot.y = HEIGHT / 2 - (spot.y - (south + north) / 2) / degrees;
  }
  return { spots, metres: degrees * METRES_IN_A_DEGREE };
}

/**
 * The squares are fixed to the ground, so that panning does not change them.
 * @param {Spot[]} spots
 * @param {number} side
 * @returns {{cluster: Cluster, x: number, y: number}[]}
 */
function gather(spots, side) {
  /** @type {Map<number, {cluster: Cluster, x: number, y: number}>} */
  const cells = new Map();
  const across = Math.ceil(WIDTH / side) + 1;
  for (const { place, x, y } of spots) {
    const key = Math.floor(y / side) * across + Math.floor(x / side);
    const cell = cells.get(key) ?? { cluster: new Cluster(place), x, y };
    cells.set(key, cell);
    cell.cluster.add(place);
    cell.x += (x - cell.x) / cell.cluster.count;
    cell.y += (y - cell.y) / cell.cluster.count;
  }
  return [...cells.values()];
}

/**
 * A faint dot wherever there is an asset, which shows the shape of the network under the pies.
 * @param {Point[]} points
 * @returns {SVGElement}
 */
function trail(points) {
  const row = 2 * WIDTH;
  const dots = new Set(points.map(([x, y]) => Math.round((y + CELL) / 2) * row + Math.round((x + CELL) / 2)));
  const path = [...dots].map((dot) => `M${2 * (dot % row) - CELL} ${2 * Math.floor(dot / row) - CELL}h0`);
  return svg("path", { class: "trail", d: path.join("") });
}

/**
 * @param {Cluster} cluster
 * @param {Point} centre
 * @param {number} r
 * @returns {SVGElement}
 */
function pie(cluster, centre, r) {
  /** @type {(share: number) => string} */
  const rim = (share) => `${r * Math.sin(2 * Math.PI * share)} ${-r * Math.cos(2 * Math.PI * share)}`;
  const wedges = cluster.shares.map(([state, from, to]) =>
    to - from === 1
      ? svg("circle", { class: `tone ${state}`, r })
      : svg("path", {
          class: `tone ${state}`,
          d: `M0 0L${rim(from)}A${r} ${r} 0 ${Number(to - from > 0.5)} 1 ${rim(to)}Z`,
        }),
  );
  const outline = svg("circle", { class: "outline", r });
  return svg(
    "g",
    { class: "pie", transform: `translate(${centre})` },
    svg("title", {}, cluster.title),
    ...wedges,
    outline,
  );
}

/**
 * @param {Placed} place
 * @param {number} number
 * @param {Point} at
 * @param {number} lean In degrees.
 * @param {(place: Placed) => string} link
 * @returns {SVGElement}
 */
function pin(place, number, at, lean, link) {
  const alone = new Cluster(place);
  alone.add(place);
  return svg(
    "a",
    { class: "pin", href: link(place), tabindex: -1, transform: `translate(${at}) rotate(${lean})` },
    svg("title", {}, alone.title),
    svg("path", { d: "M0 -2L-7 -13A9 9 0 1 1 7 -13Z" }),
    svg("text", { y: 4, transform: `translate(0 -18.5) rotate(${-lean})` }, number),
  );
}

/**
 * @param {number} metres In a pixel.
 * @returns {SVGElement}
 */
function scaleBar(metres) {
  const power = 10 ** Math.floor(Math.log10(120 * metres));
  const length = power * ([5, 2].find((factor) => factor * power <= 120 * metres) ?? 1);
  return svg(
    "g",
    { class: "scale", transform: `translate(12 ${HEIGHT - 10})` },
    svg("path", { d: `M0 -5V0H${length / metres}V-5` }),
    svg("text", { x: length / metres + 6 }, length < 1000 ? `${length} m` : `${count(length / 1000)} km`),
  );
}
