// The form that imports an asset register.

import { json, withQuery } from "./api.js";
import { fill, h } from "./dom.js";
import { count } from "./format.js";
import { action, failure, faultList, warnings } from "./widgets.js";

/**
 * @param {string} url The portfolio's.
 * @param {() => Promise<void>} changed
 * @returns {HTMLElement}
 */
export function uploadForm(url, changed) {
  const file = h("input", {
    type: "file",
    required: true,
    accept: ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods,.geojson,.json",
  });
  const marks = [
    ["", "Detect"],
    ["point", "Point: 1.5"],
    ["comma", "Comma: 1,5"],
  ];
  const decimal = h("select", {}, ...marks.map(([value, name]) => h("option", { value }, name)));
  const [encoding, sheet] = [h("input", { placeholder: "Detect" }), h("input", { placeholder: "Detect" })];
  const [merge, skip] = [h("input", { type: "checkbox" }), h("input", { type: "checkbox" })];
  const check = h("button", {}, "Check only");
  const outlet = h("div", { "aria-live": "polite" });

  /** @type {(event: Event) => Promise<void>} */
  const send = async (event) => {
    const dry_run = event instanceof SubmitEvent && event.submitter === check ? "true" : null;
    const flags = { dry_run, merge: merge.checked ? "true" : null, skip_faulty: skip.checked ? "true" : null };
    const query = { ...flags, decimal: decimal.value, encoding: encoding.value.trim(), sheet: sheet.value };
    fill(outlet, h("p", {}, "Reading the register…"));
    const body = await file.files?.[0]?.arrayBuffer().catch(() => {
      throw new Error("The file has changed since it was chosen. Choose it again.");
    });
    /** @type {ImportReport} */
    const report = await json(withQuery(`${url}/import`, query), { method: "POST", body });
    if (!report.dry_run) await changed();
    const done = report.dry_run ? "Nothing was changed. It would import" : "Imported";
    const taken = report.total - report.skipped;
    const parts = `${count(report.created)} new, ${count(report.updated)} changed, ${count(report.unchanged)} the same`;
    fill(
      outlet,
      h("p", {}, `${done} ${count(taken)} ${taken === 1 ? "row" : "rows"}: ${parts}.`),
      warnings(report.warnings),
      report.skipped > 0 && faultList(report.errors),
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
    h("label", {}, "Register (CSV, workbook or GeoJSON)", file),
    h(
      "p",
      { class: "note" },
      "A row for each slope, with id, height, angle and soil. ",
      h("a", { href: "dashboard/examples/register.csv", download: true }, "Example register"),
    ),
    h("label", { class: "choice" }, merge, "Keep what the file has no column for"),
    h("label", { class: "choice" }, skip, "Skip rows with faults, which otherwise stop the import"),
    h("details", {}, h("summary", {}, "If the file is ambiguous"), h("div", { class: "fields" }, ...options)),
    h("p", { class: "actions" }, h("button", { class: "primary" }, "Import"), check),
    outlet,
  );
}
