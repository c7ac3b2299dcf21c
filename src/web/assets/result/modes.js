// The failure modes, and the one that is picked: its place in the drawing, what drives it, and its slices.

import { path } from "../api.js";
import { fill, h, svg } from "../dom.js";
import { figure, fixed, METHODS, unitsOf, words } from "../format.js";
import { table } from "../tables.js";
import { card, failure, latest, reportLink } from "../widgets.js";
import { slices } from "./slices.js";

/** @type {(mode: Mode) => [string, number][]} */
const shares = ({ importance }) => Object.entries(importance).sort((a, b) => b[1] - a[1]);

/**
 * @param {{id: string, result: Result, drawing: import("../drawing.js").Drawing, rank: number, signal: AbortSignal}} job
 * @returns {Promise<{list: HTMLElement, detail: HTMLElement, report: HTMLElement}>}
 */
export async function modes({ id, result, drawing, rank, signal }) {
  const [url, detail, report] = [path`v1/jobs/${id}`, h("div"), h("div")];
  const show = latest(detail, signal);
  /** @type {(mode: Mode) => Promise<void>} */
  const pick = (mode) => {
    for (const one of list.querySelectorAll("input")) one.checked = one.value === String(mode.rank);
    drawing.overlay(...result.modes.map(target), svg("polyline", { class: "halo", points: trace(mode) }));
    const outlet = h("div");
    fill(report, reportLink(`${url}/report?mode=${mode.rank}`, outlet), outlet);
    return show(async (signal) => {
      const sum = await slices(`${url}/modes/${mode.rank}/slices`, result.units, signal).catch((error) => [
        failure(error),
      ]);
      return [drivers(mode, result.units), card(`Slices of mode ${mode.rank}`, ...sum)];
    });
  };
  /** @type {(mode: Mode) => Promise<void>} */
  const choose = (mode) => {
    history.replaceState(null, "", path`#/jobs/${id}?mode=${String(mode.rank)}`);
    return pick(mode);
  };
  /** @type {(mode: Mode) => string} */
  const trace = (mode) => mode.surface.points.map(drawing.pixel).join(" ");
  /** @type {(mode: Mode) => SVGElement} */
  const target = (mode) =>
    svg(
      "polyline",
      { class: "slip", points: trace(mode), click: () => choose(mode) },
      svg("title", {}, `Mode ${mode.rank}`),
    );
  const list = listOf(result, choose);
  const first = result.modes.find((mode) => mode.rank === rank) ?? result.modes[0];
  if (first) await pick(first);
  else fill(report, reportLink(`${url}/report`, detail));
  return { list, detail, report };
}

/**
 * @param {Result} result
 * @param {(mode: Mode) => unknown} choose
 * @returns {HTMLElement}
 */
function listOf({ modes, system, units, engine_version, analysis }, choose) {
  /** @type {(mode: Mode) => Child} */
  const radio = (mode) => {
    const attributes = {
      name: "mode",
      value: mode.rank,
      "aria-label": `Mode ${mode.rank}`,
      change: () => choose(mode),
    };
    return h("label", { class: "choice" }, h("input", { type: "radio", ...attributes }), mode.rank);
  };
  /** @type {(mode: Mode) => Child} */
  const driver = (mode) => shares(mode).map(([name, share]) => `${name} (${fixed(100 * share, 0)}%)`)[0];
  const isCorrected = modes.some((mode) => mode.corrected_probability !== undefined);
  /** @type {import("../tables.js").Columns<Mode>} */
  const corrected = isCorrected
    ? [["#Corrected probability", (mode) => figure(mode.corrected_probability ?? null)]]
    : [];
  /** @type {import("../tables.js").Columns<Mode>} */
  const columns = [
    ["Mode", radio],
    ["Shape", (mode) => words(mode.kind)],
    ["#β", (mode) => fixed(mode.beta)],
    [isCorrected ? "#First-order probability" : "#Probability", (mode) => figure(mode.probability_of_failure)],
    ...corrected,
    ["#F", (mode) => fixed(mode.factor_of_safety)],
    [`#Depth (${unitsOf(units).length})`, (mode) => fixed(mode.depth)],
    ["Passes through", (mode) => mode.materials.join(", ")],
    ["Most important variable", driver],
  ];
  const caveat =
    system &&
    `First-order bounds on these modes: ${figure(system.lower)} to ${figure(system.upper)}. The slope's probability also counts unlisted surfaces and the curve of each limit state, so they do not bound it.`;
  const method = METHODS[analysis.method] ?? analysis.method;
  return card(
    "Failure modes",
    table("Failure modes", columns, modes),
    caveat && h("p", { class: "note" }, caveat),
    h("p", { class: "note" }, `Method: ${method}. Engine ${engine_version}, seed ${analysis.seed}.`),
  );
}

/**
 * Its variables by their share, and the reinforcement that it crosses.
 * @param {Mode} mode
 * @param {Units} units
 * @returns {Child}
 */
function drivers(mode, units) {
  const { force, length } = unitsOf(units);
  const variables = shares(mode).filter(([, share]) => share >= 0.005);
  /** @type {import("../tables.js").Columns<[string, number]>} */
  const columns = [
    ["Variable", ([name]) => name],
    ["#Likeliest value at failure", ([name]) => figure(mode.design_point[name] ?? null)],
    ["#Share", ([, share]) => `${fixed(100 * share, 0)}%`],
  ];
  /** @type {import("../tables.js").Columns<Crossing>} */
  const crossings = [
    ["Element", (crossing) => crossing.name],
    [`#Force (${force}/${length})`, (crossing) => fixed(crossing.force, 1)],
    ["Limited by", (crossing) => words(crossing.limited_by)],
  ];
  const rest = variables.length < shares(mode).length && h("p", { class: "note" }, "Shares under 0.5% are left out.");
  return h(
    "div",
    { class: "columns brief" },
    variables.length > 0 && card(`What drives mode ${mode.rank}`, table("Variables", columns, variables), rest),
    mode.reinforcement && card(`What mode ${mode.rank} crosses`, table("Crossings", crossings, mode.reinforcement)),
  );
}
