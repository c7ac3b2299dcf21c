// What has changed in a portfolio's baseline, latest first.

import { path, withQuery } from "../api.js";
import { h } from "../dom.js";
import { time } from "../format.js";
import { note } from "../forms/controls.js";
import { pagedTable } from "../tables.js";
import { badge, card, latest, prose } from "../widgets.js";
import { STATES } from "./places.js";

/** @type {PortfolioView} */
export async function changes({ url, signal, address, onRunEnded }) {
  /** @type {(change: Change) => Child} */
  const subject = ({ asset, job, run }) =>
    asset === null
      ? h("a", { href: address({ view: "runs" }), title: run ?? "" }, "A run")
      : h("a", { href: withQuery(path`#/assets/${asset}`, { job }) }, asset);
  /** @type {import("../tables.js").Columns<Change>} */
  const columns = [
    ["When", (change) => time(change.at)],
    ["What", subject],
    ["Change", summary],
    ["Level", level],
    ["Target", target],
  ];
  const list = h("div");
  const show = latest(list, signal);
  const feed = {
    label: "Changes",
    empty: "Nothing has changed yet.",
    url: `${url}/changes`,
    query: { newest_first: "true" },
  };
  const load = () => show(async (signal) => [await pagedTable({ ...feed, signal }, columns)]);
  onRunEnded(load);
  await load();
  const key =
    "Runs that ended, and assets whose level or target changed or whose analysis failed. The latest is first.";
  return [card("What has changed", note(key), list)];
}

/**
 * @param {Change} change
 * @returns {Child}
 */
function summary({ kind, status, error, performance, performance_before, meets_target, meets_target_before }) {
  if (kind === "run_ended") return status === "succeeded" ? "finished" : status;
  if (kind === "analysis_failed") return h("strong", {}, "Analysis failed: ", ...prose(error ?? ""));
  if (performance_before === null) return "new result";
  if (performance === null) return "no probability";
  const moves = [
    STATES.indexOf(performance) - STATES.indexOf(performance_before),
    Number(meets_target) - Number(meets_target_before),
  ];
  return moves.some((move) => move < 0) ? h("strong", {}, "worse") : "better";
}

/** @type {(change: Change) => Child} */
const level = ({ performance: now, performance_before: before }) =>
  h("span", {}, ...(before && before !== now ? [badge(before), " → "] : []), now && badge(now));

/** @type {(change: Change) => Child} */
const target = ({ meets_target: now, meets_target_before: before }) =>
  [...new Set([before, now])].flatMap((meets) => (meets === null ? [] : meets ? "met" : "not met")).join(" → ");
