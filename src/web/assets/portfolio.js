// One portfolio: its register, its runs and its ranking.

import { isGoing, json, path, request, withQuery } from "./api.js";
import { fill, h } from "./dom.js";
import { readable } from "./editor.js";
import { time } from "./format.js";
import { settingsForm } from "./portfolios.js";
import { ranking } from "./ranking.js";
import { runForms, runName, watchRun } from "./runs.js";
import { uploadForm } from "./upload.js";
import { card, failure, heading } from "./widgets.js";

/** @type {View} */
export async function portfolio(main, { id, query, signal }) {
  const url = path`v1/portfolios/${id}`;
  /** @type {Portfolio} */
  const portfolio = await json(url, { signal });
  /** @type {import("./ranking.js").Filter} */
  let filter = { run: query.get("run"), performance: query.get("performance"), status: query.get("status") };
  const [activity, results, choice] = [h("div"), h("div"), h("select")];
  const watched = new Set();
  let loading = new AbortController();

  /** @type {(error: unknown) => void} */
  const report = (error) => void (signal.aborted || activity.append(failure(error)));
  /** Shows the ranking for a filter. The address keeps it, and the focus stays where it was. */
  const show = async (next = filter) => {
    if (signal.aborted) return;
    filter = next;
    history.replaceState(null, "", withQuery(path`#/portfolios/${id}`, filter));
    loading.abort();
    loading = new AbortController();
    const either = AbortSignal.any([signal, loading.signal]);
    try {
      /** @type {[Page<Run>, Child[]]} */
      const [runs, content] = await Promise.all([
        json(`${url}/runs`, { signal: either }),
        ranking(portfolio, filter, show, either),
      ]);
      const focused = document.activeElement?.id;
      fill(results, ...content);
      fill(choice, ...choices(runs.items, filter.run));
      if (focused) document.getElementById(focused)?.focus();
      for (const run of runs.items.filter(isGoing)) watch(run, false);
    } catch (error) {
      if (!either.aborted) fill(results, failure(error));
    }
  };
  /** @type {(run: Run, isOurs: boolean) => void} */
  const watch = (run, isOurs) => {
    if (watched.has(run.id)) return;
    watched.add(run.id);
    const next = () => (isOurs ? { run: run.scenario && run.id, performance: null, status: null } : filter);
    watchRun(run, activity, signal).then(() => show(next()), report);
  };
  /** @type {(run: Run) => void} */
  const started = (run) => {
    for (const finished of activity.querySelectorAll(":scope > [role]")) finished.remove();
    watch(run, true);
  };
  /** @type {(body: string) => Promise<void>} */
  const save = async (body) => {
    await request(url, { method: "PUT", body, signal });
    dispatchEvent(new HashChangeEvent("hashchange"));
  };

  choice.addEventListener("change", () => show({ ...filter, run: choice.value || null }));
  const settings = readable({ ...portfolio, id: undefined, next_run_at: undefined });
  await show();
  fill(
    main,
    heading(
      portfolio.name || id,
      `Portfolio ${id}`,
      portfolio.next_run_at && ` · next scheduled run ${time(portfolio.next_run_at)}`,
    ),
    h("div", { class: "columns" }, card("Register", uploadForm(url, show)), card("Runs", runForms(portfolio, started))),
    activity,
    h("div", { class: "fields" }, h("label", { class: "choice" }, "Ranking shown", choice)),
    results,
    h("details", { class: "card" }, h("summary", {}, "Soils and settings"), settingsForm(settings, "Save", save)),
  );
}

/**
 * The baseline as it stands, then each recent run.
 * @param {Run[]} runs
 * @param {string | null} chosen
 * @returns {HTMLElement[]}
 */
function choices(runs, chosen) {
  const names = new Map([["", "Baseline, as it stands now"]]);
  for (const run of runs) {
    names.set(
      run.id,
      `${runName(run)}, ${time(run.created_at)}${run.status === "succeeded" ? "" : ` (${run.status})`}`,
    );
  }
  if (chosen && !names.has(chosen)) names.set(chosen, "An earlier run");
  return [...names].map(([value, name]) => h("option", { value, selected: value === (chosen ?? "") }, name));
}
