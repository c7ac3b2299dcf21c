// The repairs that a budget would buy, and the risk that is left at each level of spending.

import { json, path, withQuery } from "../api.js";
import { lineChart } from "../charts.js";
import { fill, h, keepingFocus } from "../dom.js";
import { amount, count, figure, fixed, several } from "../format.js";
import { labelled, note, row, select } from "../forms/controls.js";
import { longTable } from "../tables.js";
import { action, card, download, facts, latest, warnings } from "../widgets.js";
import { loadPlaces, routeOptions } from "./places.js";
import { verdict } from "./table.js";

/** @type {import("../tables.js").Columns<PlanItem>} */
const COLUMNS = [
  ["Asset", ({ asset }) => h("a", { href: path`#/assets/${asset}` }, asset)],
  ["Repair", (item) => item.repair],
  ["#Cost", (item) => amount(item.cost)],
  ["#Risk before", (item) => figure(item.risk_before)],
  ["#Risk after", (item) => figure(item.risk_after)],
  ["Target after", verdict],
];

/** @type {PortfolioView} */
export async function plan(page) {
  const { url, query, signal, address, onRunEnded } = page;
  const budget = h("input", { value: query.get("budget") ?? "", required: true, autocomplete: "off" });
  const [results, routes] = [h("div"), h("div")];
  const show = latest(results, signal);
  let route = query.get("route");
  const load = () =>
    show(async (signal) => {
      const chosen = { budget: budget.value.trim() && String(budgetOf(budget.value)), route };
      if (chosen.budget) budget.value = count(Number(chosen.budget));
      history.replaceState(null, "", address({ view: "plan", ...chosen }));
      return content(page, chosen, signal);
    });
  /** @type {(options: [string, string][]) => void} */
  const showRoutes = (options) => {
    /** @type {(value: string) => Promise<void>} */
    const chosen = (value) => {
      route = value || null;
      return load();
    };
    keepingFocus(routes, () => fill(routes, labelled("Route", select(route ?? "", options, chosen, { id: "route" }))));
  };
  const loadRoutes = () =>
    loadPlaces(url, { meets_target: "false" }, signal).then(
      (all) => showRoutes(routeOptions(all)),
      () => {},
    );
  showRoutes(routeOptions([]));
  onRunEnded(() => Promise.all([load(), loadRoutes()]));
  await load();
  void loadRoutes();
  const fields = row(labelled("Budget", budget), routes, h("button", { class: "primary" }, "Make the plan"));
  return [h("form", { class: "card filters", submit: action(h("div"), load) }, fields), results];
}

/**
 * @param {string} text
 * @returns {number}
 */
function budgetOf(text) {
  const digits = text.trim().replace(/(?<=\d)[, ](?=\d{3}(\D|$))/g, "");
  if (/^\d+(\.\d\d?)?$/.test(digits)) return Number(digits);
  throw new Error("Give the budget in figures, such as 1,500,000, in the same money as the repairs' costs.");
}

/**
 * With no budget yet, it shows what any would buy.
 * @param {PortfolioPage} page
 * @param {{budget: string, route: string | null}} chosen
 * @param {AbortSignal} signal
 * @returns {Promise<Child[]>}
 */
async function content(page, { budget, route }, signal) {
  const url = withQuery(`${page.url}/plan`, { budget: budget || "0", route });
  /** @type {[Plan, Counts]} */
  const [plan, { risk }] = await Promise.all([
    json(url, { signal }),
    json(withQuery(`${page.url}/summary`, { route }), { signal }),
  ]);
  const period = page.portfolio.hazard ? " in a year" : "";
  const left = (/** @type {number} */ removed) => Math.max(risk - removed, 0);
  const points = plan.curve.map(({ cost, risk_reduction }) => ({ x: cost, y: left(risk_reduction) }));
  const mark = { x: plan.cost, y: left(plan.risk_reduction), label: budget ? "This plan" : "Now" };
  const all = plan.curve.at(-1);
  const curve =
    all &&
    plan.curve.length > 1 &&
    card(
      "Risk against spending",
      lineChart(points, { across: "Spending", up: `Known risk left${period}`, mark }),
      note(
        `The best repair of every asset below its target would cost ${amount(all.cost)}, and leave ${figure(left(all.risk_reduction))}.`,
      ),
    );
  if (!budget) return [gaps(page, plan, route), curve];
  const share = risk > 0 && h("small", {}, `${fixed((100 * plan.risk_reduction) / risk, 0)}% of the known risk`);
  const outlet = h("div");
  const list = await longTable({ label: "Plan", empty: "This budget buys no repair." }, COLUMNS, plan.items);
  return [
    gaps(page, plan, route),
    h(
      "div",
      { class: "overview" },
      facts("tiles paired", [
        ["Repairs", count(plan.items.length)],
        ["Cost", amount(plan.cost)],
        [`Risk removed${period}`, h("span", {}, figure(plan.risk_reduction), share)],
        [`Known risk left${period}`, figure(left(plan.risk_reduction))],
      ]),
      curve,
    ),
    card(
      "The plan",
      h("div", { class: "actions corner" }, download("CSV", `${url}&format=csv`, "plan.csv", outlet)),
      note(
        "The most risk removed for the money is first. The budget is spent even where a repair costs more than it saves.",
      ),
      outlet,
      list,
    ),
  ];
}

/**
 * The assets that no budget would bring in, and what to do about them.
 * @param {PortfolioPage} page
 * @param {Plan} plan
 * @param {string | null} route
 * @returns {HTMLElement}
 */
function gaps({ portfolio, address, start }, { left_out: out }, route) {
  const reasons = Object.entries({
    "whose risk is not known": out.risk_unknown,
    "below the target, whose repairs have not been assessed": out.repairs_not_assessed,
    "below the target, that no repair helps": out.no_repair_helps,
  });
  const messages = reasons.flatMap(([why, number]) =>
    number > 0 ? [{ message: `Left out: ${several(number, "asset")} ${why}.` }] : [],
  );
  const outlet = h("div");
  const assess = action(outlet, () => start({ repairs: true, route: route ?? undefined }));
  const settings = h("a", { href: address({ view: "settings" }) }, "Add some under Repairs.");
  return h(
    "div",
    {},
    !portfolio.repairs && h("p", { class: "warnings" }, "The portfolio has no repairs. ", settings),
    warnings(messages),
    out.risk_unknown + out.repairs_not_assessed > 0 &&
      h("p", { class: "below" }, h("button", { click: assess }, "Assess the assets and their repairs")),
    outlet,
  );
}
