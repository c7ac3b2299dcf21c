// The first page: build a job in forms beside its drawing, see its faults as you go, and run it.

import { json, Problem, path, request } from "../api.js";
import { fill, h } from "../dom.js";
import { Drawing } from "../drawing.js";
import { labelled, note, select } from "../forms/controls.js";
import { Draft } from "../forms/draft.js";
import { readable } from "../forms/json.js";
import { Workbench } from "../forms/workbench.js";
import { action, failure, heading, onDrop, saveFile, warnings } from "../widgets.js";
import { handles } from "./handles.js";
import { open } from "./open.js";
import { startForm } from "./start.js";
import { jobTabs } from "./tabs.js";

/** @type {[string, string][]} */
const EXAMPLES = [
  ["congress-street.json", "Congress Street cut"],
  ["embankment.json", "Embankment"],
  ["nailed-cutting.json", "Nailed cutting"],
  ["clay-fields.json", "Fill on clay that varies"],
  ["dike-seepage.json", "Dike with seepage"],
  ["dike-uplift.json", "Dike with uplift"],
  ["rail-cutting-storm.json", "Rail cutting in a storm"],
];

/** One for the life of the page, so that even a job too large to store outlives a visit elsewhere. */
const draft = new Draft("job", "");

/**
 * Opens a job in the editor.
 * @param {import("../forms/draft.js").State} opened
 * @returns {void}
 */
export function edit(opened) {
  draft.open(opened);
  if (location.hash.length > 2) location.hash = "#/";
}

/** @type {View} */
export async function analyse(main, { signal }) {
  /** @type {(job: JsonObject) => void} */
  const started = (job) => {
    edit({ text: readable(job) });
    document.getElementById(`tab ${bench.tab}`)?.focus();
  };
  /** @type {(job: import("../forms/draft.js").Field) => import("../forms/workbench.js").Tabs} */
  const tabs = (job) => (job.isGiven ? jobTabs(job) : { "New slope": [startForm(started)] });
  const bench = new Workbench(draft, "Job", tabs, signal);
  const [remarks, outlet] = [h("div", { "aria-live": "polite" }), h("div")];
  const submit = async () => {
    /** @type {Job} */
    const job = await json("v1/jobs", { method: "POST", body: draft.text, signal });
    location.hash = path`#/jobs/${job.id}`;
  };
  const run = action(
    remarks,
    submit,
    (error) => (error instanceof Problem && bench.explain(error.faults)) || failure(error),
  );
  /** @type {(event: KeyboardEvent) => unknown} */
  const onKey = (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && run(event);
  document.addEventListener("keydown", onKey, { signal });

  const commands = h(
    "p",
    { class: "actions" },
    h("button", { class: "primary", click: run }, "Run analysis"),
    h("span", { class: "note" }, "or Ctrl+Enter"),
  );
  const begin = () => {
    edit({ text: "" });
    bench.show("New slope");
  };
  const picture = preview(bench, { remarks, commands }, signal);
  fill(
    main,
    h(
      "div",
      { class: "banner" },
      heading("Analyse a slope", "Its failure modes, and the probability that any of them occurs."),
      files(main, { outlet, begin }, signal),
    ),
    outlet,
    h(
      "div",
      { class: "beside" },
      h("div", { class: "card" }, bench.element),
      h("section", { class: "card pinned", "aria-label": "Section and faults" }, picture, commands, remarks),
    ),
  );
}

/**
 * The ways to begin again, and to keep the job.
 * @param {HTMLElement} main Where a file may be dropped.
 * @param {{outlet: HTMLElement, begin: () => void}} page
 * @param {AbortSignal} signal
 * @returns {HTMLElement}
 */
function files(main, { outlet, begin }, signal) {
  /** @type {(file: File | undefined) => Promise<void>} */
  const load = async (file) => {
    const opened = file && (await open(file, signal));
    if (opened) edit(opened);
  };
  const picker = h("input", { type: "file", hidden: true, accept: ".json,.stix,.gsz" });
  picker.addEventListener(
    "change",
    action(outlet, () => load(picker.files?.[0]).finally(() => (picker.value = ""))),
  );
  onDrop(main, (file, event) => action(outlet, () => load(file))(event));
  const examples = select("", [["", "Choose…"], ...EXAMPLES], () => {});
  const loadExample = async () =>
    examples.value && edit({ text: await (await request(`dashboard/examples/${examples.value}`, { signal })).text() });
  examples.addEventListener("change", (event) => action(outlet, loadExample)(event));
  examples.addEventListener("blur", () => (examples.value = ""));
  const name = () => `${draft.root.at("name").text || "slope"}.json`;
  return h(
    "div",
    { class: "actions files" },
    h("button", { click: begin }, "New"),
    h("button", { click: () => picker.click() }, "Open a file"),
    picker,
    h("button", { click: () => saveFile(new Blob([draft.text]), name()) }, "Save the job"),
    labelled("Example", examples),
  );
}

/**
 * The drawing, which follows the draft, as do the faults and warnings in `remarks`.
 * @param {Workbench} bench
 * @param {{remarks: HTMLElement, commands: HTMLElement}} parts
 * @param {AbortSignal} signal
 * @returns {HTMLElement}
 */
function preview(bench, { remarks, commands }, signal) {
  const drawing = new Drawing();
  const empty = h(
    "p",
    { class: "placeholder" },
    "The section is drawn here. Begin a slope, pick an example, or drop a file on this page: a job, a .stix or a .gsz.",
  );
  let [checking, timer] = [new AbortController(), 0];
  const showHandles = () => drawing.overlay(...handles(draft.root.at("section"), bench.tab, drawing));
  const check = async () => {
    checking = new AbortController();
    const options = { method: "POST", body: draft.text, signal: AbortSignal.any([signal, checking.signal]) };
    const isEmpty = draft.text.trim() === "";
    [empty.hidden, commands.hidden] = [!isEmpty, isEmpty];
    if (isEmpty) drawing.element.hidden = true;
    if (isEmpty) return fill(remarks);
    try {
      /** @type {Preview} */
      const { drawing: markup, errors = [], warnings: advice } = await json("v1/validate?format=preview", options);
      if (markup) drawing.show(markup);
      drawing.element.classList.toggle("outdated", !markup);
      showHandles();
      const { source } = draft;
      const origin = source ? [note(source.title), warnings(source.notes)] : [];
      fill(remarks, bench.explain(errors) || warnings(advice) || note("No faults."), ...origin);
    } catch (error) {
      if (options.signal.aborted) return;
      drawing.element.classList.add("outdated");
      fill(remarks, failure(error));
    }
  };
  /** @type {(pause: number) => () => void} */
  const checkAfter = (pause) => () => {
    checking.abort();
    clearTimeout(timer);
    timer = setTimeout(check, pause);
  };
  draft.addEventListener("typed", checkAfter(300), { signal });
  draft.addEventListener("replaced", checkAfter(0), { signal });
  bench.element.addEventListener("tab", showHandles);
  drawing.element.addEventListener("zoom", showHandles);
  void check();
  return h("div", {}, empty, drawing.element);
}
