// Shows the page that the address names after its "#".

import { fill, h } from "./dom.js";
import { askForKey } from "./key.js";
import { asset } from "./portfolio/asset.js";
import { portfolio } from "./portfolio/portfolio.js";
import { portfolios } from "./portfolio/portfolios.js";
import { job, jobs } from "./result/job.js";
import { analyse } from "./slope/analyse.js";
import { failure, heading } from "./widgets.js";

/** Each page, and the link in the header that it falls under. @type {Map<string, [View, string]>} */
const PAGES = new Map([
  ["", [analyse, "#/"]],
  ["jobs", [jobs, "#/jobs"]],
  ["jobs/", [job, "#/jobs"]],
  ["portfolios", [portfolios, "#/portfolios"]],
  ["portfolios/", [portfolio, "#/portfolios"]],
  ["assets/", [asset, "#/portfolios"]],
]);

let visit = new AbortController();

/** @returns {Promise<void>} */
async function show() {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  const [, kind = "", id = "", query] = /^#?\/?([^/?]*)\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  const [view, section] = PAGES.get(id ? `${kind}/` : kind) ?? [];
  for (const link of document.querySelectorAll("header nav a"))
    link.ariaCurrent = link.getAttribute("href") === section ? "page" : null;

  // Each visit has its own element, so a late reply cannot draw over the next page.
  const main = h("main", {}, h("p", { class: "note" }, "Loading…"));
  document.querySelector("main")?.replaceWith(main);
  new MutationObserver(() => main.querySelector("h1")?.focus({ preventScroll: true })).observe(main, {
    childList: true,
  });
  try {
    if (!view) throw new Error("The dashboard has no page at this address.");
    await view(main, { id: decodeURIComponent(id), query: new URLSearchParams(query), signal });
  } catch (error) {
    if (!signal.aborted)
      fill(main, heading("This page cannot be shown"), failure(error), h("button", { click: show }, "Try again"));
  }
}

addEventListener("hashchange", show);
document.getElementById("key")?.addEventListener("click", async () => {
  if (await askForKey("The key is kept in this tab alone, until you close it.")) await show();
});
void show();
