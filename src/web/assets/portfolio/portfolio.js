// One portfolio: its pages, and above them the runs that are going.

import { isGoing, json, path, withQuery } from "../api.js";
import { fill, h } from "../dom.js";
import { time } from "../format.js";
import { action, failure, heading } from "../widgets.js";
import { changes } from "./changes.js";
import { plan } from "./plan.js";
import { ranking } from "./ranking.js";
import { runs, watchRun } from "./runs.js";
import { settings } from "./settings.js";
import { upload } from "./upload.js";

/** @type {Map<string, [string, PortfolioView]>} */
const VIEWS = new Map([
  ["", ["Ranking", ranking]],
  ["plan", ["Plan", plan]],
  ["changes", ["Changes", changes]],
  ["runs", ["Runs", runs]],
  ["import", ["Import a register", upload]],
  ["settings", ["Soils and settings", settings]],
]);

/** @type {View} */
export async function portfolio(main, { id, query, signal }) {
  const [url, view] = [path`v1/portfolios/${id}`, query.get("view") ?? ""];
  const [, show] = VIEWS.get(view) ?? [];
  if (!show) throw new Error("A portfolio has no page at this address.");
  /** @type {[Portfolio, Page<Run>]} */
  const [portfolio, recent] = await Promise.all([json(url, { signal }), json(`${url}/runs`, { signal })]);
  const [activity, outlet, events] = [h("div"), h("div"), new EventTarget()];
  /** @type {(query: Query) => string} */
  const address = (query) => withQuery(path`#/portfolios/${id}`, query);
  /** @type {(run: Run) => Promise<void>} */
  const watch = async (run) => {
    try {
      await watchRun(run, activity, signal);
      events.dispatchEvent(new Event("runs"));
    } catch (error) {
      if (!signal.aborted) activity.append(failure(error));
    }
  };
  /** @type {(request: RunRequest) => Promise<void>} */
  const start = async (request) => {
    /** @type {Run} */
    const run = await json(`${url}/runs`, { method: "POST", body: JSON.stringify(request) });
    for (const finished of activity.querySelectorAll(":scope > [role]")) finished.remove();
    void watch(run);
  };
  /** @type {PortfolioPage["onRunEnded"]} */
  const onRunEnded = (listener) => events.addEventListener("runs", listener);
  const content = await show({ portfolio, url, query, signal, address, start, onRunEnded });
  for (const run of recent.items.filter(isGoing)) void watch(run);

  const links = [...VIEWS].map(([name, [label]]) =>
    h("a", { href: address({ view: name }), "aria-current": name === view && "page" }, label),
  );
  const next = portfolio.next_run_at && ` · next scheduled run ${time(portfolio.next_run_at)}`;
  const assess = h("button", { class: "primary", click: action(outlet, () => start({})) }, "Assess all assets");
  fill(
    main,
    h("div", { class: "banner" }, heading(portfolio.name || id, `Portfolio ${id}`, next), assess),
    h("nav", { class: "tabs", "aria-label": "Portfolio" }, ...links),
    outlet,
    activity,
    ...content,
  );
}
