// The list of jobs, and one job with its progress or its result.

import { follow, isGoing, json, path } from "../api.js";
import { fill, h } from "../dom.js";
import { Drawing } from "../drawing.js";
import { fixed, time } from "../format.js";
import { readable } from "../forms/json.js";
import { edit } from "../slope/analyse.js";
import { pagedTable } from "../tables.js";
import { action, badge, download, failure, heading, progress, prose, warnings } from "../widgets.js";
import { correlation, fragility, headline, sweep, zones } from "./figures.js";
import { modes } from "./modes.js";

/** @type {(job: Job) => string} */
const nameOf = (job) => job.name || job.asset || "Unnamed job";

/** @type {View} */
export async function jobs(main, { signal }) {
  /** @type {import("../tables.js").Columns<Job>} */
  const columns = [
    ["Job", (job) => h("a", { href: path`#/jobs/${job.id}` }, nameOf(job))],
    ["Status", (job) => badge(job.status)],
    ["Submitted", (job) => time(job.created_at)],
    ["Remark", (job) => h("span", {}, ...prose(job.error ?? ""))],
  ];
  const list = await pagedTable(
    { label: "Jobs", empty: "No job has been submitted yet.", url: "v1/jobs", signal },
    columns,
  );
  fill(main, heading("Jobs", "Newest first."), h("div", { class: "card" }, list));
}

/** @type {View} */
export async function job(main, { id, query, signal }) {
  const url = path`v1/jobs/${id}`;
  /** @type {Job} */
  let job = await json(url, { signal });
  const [body, outlet] = [h("div"), h("div")];
  const asset = job.asset !== null && h("a", { href: path`#/assets/${job.asset}` }, `Asset ${job.asset}`);
  fill(main, heading(nameOf(job), asset, asset && " · ", `Submitted ${time(job.created_at)}`), body);
  if (isGoing(job)) {
    const [bar, move] = progress(url);
    fill(body, h("div", { class: "card" }, bar, (await Drawing.from(`${url}/section.svg`, signal)).element));
    /** @type {(job: Job, trouble?: string) => void} */
    const show = (job, trouble) =>
      move(
        job.progress,
        trouble ?? (job.status === "queued" ? "Waiting for a worker" : `${fixed(100 * job.progress, 0)}%`),
      );
    job = await follow(url, job, show, signal);
  }
  const reopen = async () => edit({ text: readable(await json(`${url}/input`, { signal })) });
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
  const { result } = job;
  const drawing = await Drawing.from(`${url}/section.svg`, signal);
  const { list, detail, report } = await modes({ id, result, drawing, rank: Number(query.get("mode")), signal });
  const files = h(
    "p",
    { class: "actions" },
    report,
    download("Drawing (SVG)", `${url}/section.svg`, "section.svg", outlet),
    download("Modes (CSV)", `${url}/modes?format=csv`, "modes.csv", outlet),
    download("Result (JSON)", `${url}/result`, "result.json", outlet),
    copy,
  );
  const picture = h("div", { class: "card" }, drawing.element, files, outlet);
  const others = [zones, fragility, sweep, correlation].map((part) => part(result));
  fill(body, headline(result), warnings(result.warnings), picture, list, detail, ...others);
}
