// The form that imports an asset register.

import { json, withQuery } from "./api.js";
import { fill, h } from "./dom.js";
import { count } from "./format.js";
import { action, failure, warnings } from "./widgets.js";

/**
 * @param {string} url The portfolio's.
 * @param {() => Promise<void>} changed
 * @returns {HTMLElement}
 */
export function uploadForm(url, changed) {
  const file = h("input", { type: "file", required: true, accept: ".csv,.tsv,.txt,.xlsx" });
  const marks = [
    ["", "Detect"],
    ["point", "Point: 1.5"],
    ["comma", "Comma: 1,5"],
  ];
  const decimal = h("select", {}, ...marks.map(([value, name]) => h("option", { value }, name)));
  const [encoding, sheet] = [h("input", { placeholder: "Detect" }), h("input", { placeholder: "Detect" })];
  const check = h("button", {}, "Check only");
  const outlet = h("div", { "aria-live": "polite" });

  /** @type {(event: Event) => Promise<void>} */
  const send = async (event) => {
    const dry_run = event instanceof SubmitEvent && event.submitter === check ? "true" : null;
    const query = { dry_run, decimal: decimal.value, encoding: encoding.value.trim(), sheet: sheet.value };
    fill(outlet, h("p", {}, "Reading the register…"));
    const body = await file.files?.[0]?.arrayBuffer().catch(() => {
      throw new Error("The file has changed since it was chosen. Choose it again.");
    });
    /** @type {ImportReport} */
    const report = await json(withQuery(`${url}/import`, query), { method: "POST", body });
    if (!report.dry_run) await changed();
    const done = report.dry_run ? "No faults, and nothing was changed. It holds" : "Imported";
    const parts = `${count(report.created)} new, ${count(report.updated)} changed, ${count(report.unchanged)} the same`;
    fill(
      outlet,
      h("p", {}, `${done} ${count(report.total)} ${report.total === 1 ? "row" : "rows"}: ${parts}.`),
      warnings(report.warnings),
    );
  };
  const options = [
    h("label", {}, "Decimal mark", decimal),
    h("label", {}, "Encoding", encoding),
    h("label", {}, "Sheet", sheet),
  ];
  return h(
    "form",
    { submit: action(outlet, send, failure) },
    h("label", {}, "Register (CSV or xlsx)", file),
    h(
      "p",
      { class: "note" },
      "A row for each slope, with id, height, angle and soil. A file with any fault changes nothing. ",
      h("a", { href: "dashboard/examples/register.csv", download: true }, "Example register"),
    ),
    h("details", {}, h("summary", {}, "If the file is ambiguous"), h("div", { class: "fields" }, ...options)),
    h("p", { class: "actions" }, h("button", { class: "primary" }, "Import"), check),
    outlet,
  );
}
