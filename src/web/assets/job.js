// The list of jobs, and one job with its progress or its result.

import { edit } from "./analyse.js";
import { follow, isGoing, json, path } from "./api.js";
import { lineChart } from "./charts.js";
import { fill, h } from "./dom.js";
import { readable } from "./editor.js";
import { figure, fixed, time, unitsOf, words } from "./format.js";
import { currentKey } from "./key.js";
import {
  action,
  badge,
  card,
  download,
  drawing,
  facts,
  failure,
  heading,
  pagedTable,
  progress,
  table,
  warnings,
} from "./widgets.js";

/** @type {(job: Job) => string} */
const nameOf = (job) => job.name || job.asset || "Unnamed job";

/** @type {View} */
export async function jobs(main, { signal }) {
  /** @type {import("./widgets.js").Columns<Job>} */
  const columns = [
    ["Job", (job) => h("a", { href: path`#/jobs/${job.id}` }, nameOf(job))],
    ["Status", (job) => badge(job.status)],
    ["Submitted", (job) => time(job.created_at)],
    ["Remark", (job) => job.error],
  ];
  const list = await pagedTable(
    { label: "Jobs", empty: "No job has been submitted yet.", url: "v1/jobs", signal },
    columns,
  );
  fill(main, heading("Jobs", "Newest first."), h("div", { class: "card" }, list));
}

/** @type {View} */
export async function job(main, { id, signal }) {
  const url = path`v1/jobs/${id}`;
  /** @type {Job} */
  let job = await json(url, { signal });
  const [body, outlet] = [h("div"), h("div")];
  const asset = job.asset !== null && h("a", { href: path`#/assets/${job.asset}` }, `Asset ${job.asset}`);
  fill(main, heading(nameOf(job), asset, asset && " · ", `Submitted ${time(job.created_at)}`), body);
  if (isGoing(job)) {
    const [bar, move] = progress(url);
    fill(body, h("div", { class: "card" }, bar, await drawing(`${url}/section.svg`, { signal })));
    /** @type {(job: Job, trouble?: string) => void} */
    const show = (job, trouble) =>
      move(
        job.progress,
        trouble ?? (job.status === "queued" ? "Waiting for a worker" : `${fixed(100 * job.progress, 0)}%`),
      );
    job = await follow(url, job, show, signal);
  }
  const reopen = async () => edit(readable(await json(`${url}/input`, { signal })));
  const copy = h("button", { click: action(outlet, reopen) }, "Edit a copy");
  if (!job.result) {
    return fill(
      body,
      h(
        "div",
        { class: "card" },
        badge(job.status),
        job.error !== null && failure(job.error),
        h("p", {}, copy),
        outlet,
      ),
    );
  }
  const files = h(
    "p",
    { class: "actions" },
    currentKey()
      ? download("Calculation report", `${url}/report`, "report.html", outlet)
      : h("a", { class: "button", href: `${url}/report`, target: "_blank" }, "Calculation report"),
    download("Drawing (SVG)", `${url}/section.svg`, "section.svg", outlet),
    download("Modes (CSV)", `${url}/modes?format=csv`, "modes.csv", outlet),
    download("Result (JSON)", `${url}/result`, "result.json", outlet),
    copy,
  );
  const picture = h("div", { class: "card" }, await drawing(`${url}/section.svg`, { signal }), files, outlet);
  const { result } = job;
  fill(body, headline(result), warnings(result.warnings), picture, modes(result), sweep(result), correlation(result));
}

/**
 * @param {Result} result
 * @returns {HTMLElement}
 */
function headline({ system, deterministic, modes }) {
  /** @type {[string, Child]} */
  const safety = ["Lowest F at the means", fixed(deterministic.factor_of_safety)];
  if (!system) return facts("tiles", [safety, ["Probability of failure", "No random variable"]]);
  const isBound = system.simulation?.is_upper_bound;
  const cov = system.cov ?? system.simulation?.cov ?? null;
  const estimate = h(
    "span",
    {},
    figure(system.probability_of_failure),
    cov !== null && h("small", {}, `cov ${fixed(cov, 3)}`),
    breakdown(system, modes),
  );
  const bounds = `${figure(system.lower)} to ${figure(system.upper)}`;
  return facts("tiles", [
    [`Probability of failure${isBound ? ", at most" : ""}`, estimate],
    [`System β${isBound ? ", at least" : ""}`, fixed(system.beta)],
    ["Performance level", badge(system.performance)],
    ["First-order bounds", h("span", {}, bounds, h("small", {}, "Listed modes alone, uncorrected"))],
    safety,
  ]);
}

/**
 * The likeliest mode and what the other surfaces add, so that the printed figures sum to the system's.
 * @param {NonNullable<Result["system"]>} system
 * @param {Mode[]} modes
 * @returns {Child}
 */
function breakdown(system, modes) {
  const [likeliest] = [...modes].sort((a, b) => (b.corrected_probability ?? -1) - (a.corrected_probability ?? -1));
  if (likeliest?.corrected_probability === undefined || system.beta === null) return null;
  /** @type {(value: number) => number} */
  const printed = (value) => Number(value.toPrecision(3));
  const others = printed(system.probability_of_failure) - printed(likeliest.corrected_probability);
  const bound = system.simulation?.is_upper_bound ? "at most " : "";
  const rest = others < 0 ? "the simulation gave less" : `other surfaces add ${bound}${figure(others)}`;
  return h("small", {}, `Mode ${likeliest.rank}, corrected, ${figure(likeliest.corrected_probability)}; ${rest}`);
}

/**
 * @param {Result} result
 * @returns {HTMLElement}
 */
function modes({ modes, system, units, engine_version, analysis }) {
  /** @type {(mode: Mode) => Child} */
  const driver = ({ importance }) => {
    const [first] = Object.entries(importance).sort((a, b) => b[1] - a[1]);
    return first && `${first[0]} (${fixed(100 * first[1], 0)}%)`;
  };
  const isCorrected = modes.some((mode) => mode.corrected_probability !== undefined);
  /** @type {import("./widgets.js").Columns<Mode>} */
  const corrected = isCorrected
    ? [["#Corrected probability", (mode) => figure(mode.corrected_probability ?? null)]]
    : [];
  /** @type {import("./widgets.js").Columns<Mode>} */
  const columns = [
    ["Mode", (mode) => mode.rank],
    ["Shape", (mode) => words(mode.kind)],
    ["#β", (mode) => fixed(mode.beta)],
    [isCorrected ? "#First-order probability" : "#Probability", (mode) => figure(mode.probability_of_failure)],
    ...corrected,
    ["#F", (mode) => fixed(mode.factor_of_safety)],
    [`#Depth (${unitsOf(units).length})`, (mode) => fixed(mode.depth)],
    ["Passes through", (mode) => mode.materials.join(", ")],
    ["Most important variable", driver],
  ];
  const source = h(
    "p",
    { class: "note" },
    `Method ${analysis.method}, engine ${engine_version}, seed ${analysis.seed}.`,
  );
  const caveat =
    "The slope's probability counts every surface, listed or not, and the curve of each limit state. The first-order bounds count neither, so they do not bound it.";
  return card(
    "Failure modes",
    table("Failure modes", columns, modes),
    system && h("p", { class: "note" }, caveat),
    source,
  );
}

/**
 * @param {Result} result
 * @returns {Child}
 */
function sweep({ sweep, analysis }) {
  if (!sweep || !analysis.sweep) return null;
  const { variable } = analysis.sweep;
  const isRandom = sweep.some((point) => point.beta !== null);
  const points = sweep.map((point) => ({ x: point.value, y: isRandom ? point.beta : point.factor_of_safety }));
  /** @type {import("./widgets.js").Columns<SweepPoint>} */
  const columns = [
    [`#${variable}`, (point) => point.value],
    ["#System β", (point) => fixed(point.beta)],
    ["#Probability", (point) => figure(point.probability_of_failure)],
    ["#Lowest F", (point) => fixed(point.factor_of_safety)],
    ["First mode", (point) => words(point.first_mode_kind)],
  ];
  const chart = lineChart(points, { across: variable, up: isRandom ? "System β" : "Lowest F" });
  return card("Sweep", h("div", { class: "columns" }, chart, table("Sweep", columns, sweep)));
}

/**
 * @param {Result} result
 * @returns {Child}
 */
function correlation({ correlation, modes }) {
  if (!correlation || correlation.length < 2) return null;
  const ranks = modes.filter((mode) => mode.beta !== null).map((mode) => mode.rank);
  /** @type {import("./widgets.js").Columns<number>} */
  const columns = ranks.map((column) => [`#${column}`, (row) => fixed(correlation[row - 1]?.[column - 1] ?? null)]);
  const matrix = table("Correlation", [["Mode", String], ...columns], ranks);
  matrix.classList.add("matrix");
  return card("Correlation between the modes", matrix);
}
