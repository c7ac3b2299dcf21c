// Importing a register: choose the file, match its columns, check how it is read, and import it.

import { json, request, withQuery } from "../api.js";
import { fill, h, keepingFocus } from "../dom.js";
import { amount, count, fixed, several, unitsOf } from "../format.js";
import { labelled, note, row, select } from "../forms/controls.js";
import { Draft } from "../forms/draft.js";
import { readable } from "../forms/json.js";
import { table } from "../tables.js";
import { action, card, faultList, latest, onDrop, warnings } from "../widgets.js";
import { matching } from "./matching.js";

const ACCEPTED = ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods,.geojson,.json";

/** @type {PortfolioView} */
export async function upload(page) {
  const { url, signal } = page;
  const [picker, steps] = [h("input", { type: "file", accept: ACCEPTED }), h("div")];
  const show = latest(steps, signal);
  /** @type {Query} */
  const reading = {};
  const read = () =>
    show(async (signal) => {
      const body = await picker.files?.[0]?.arrayBuffer();
      if (!body) return [];
      /** @type {[RegisterPreview, Portfolio]} */
      const [preview, portfolio] = await Promise.all([
        json(withQuery(`${url}/import/preview`, reading), { method: "POST", body, signal }),
        json(url, { signal }),
      ]);
      return matchAndImport({ ...page, portfolio, signal }, { body, reading, preview });
    });
  /** @type {(name: string, value: string) => Promise<void>} */
  const reread = (name, value) => {
    reading[name] = value.trim();
    return read();
  };
  /** @type {(name: string, label: string) => HTMLElement} */
  const hint = (name, label) => {
    const box = h("input", { placeholder: "Detect" });
    box.addEventListener("change", () => reread(name, box.value));
    return labelled(label, box);
  };
  picker.addEventListener("change", read);
  /** @type {[string, string][]} */
  const marks = [
    ["", "Detect"],
    ["point", "Point: 1.5"],
    ["comma", "Comma: 1,5"],
  ];
  const decimal = labelled(
    "Decimal mark",
    select("", marks, (value) => reread("decimal", value)),
  );
  const example = h("a", { href: "dashboard/examples/register.csv", download: true }, "example register");
  const first = card(
    "1. Choose the file",
    row(labelled("Register (CSV, workbook or GeoJSON)", picker)),
    note(
      "Or drop it here. It needs a row for each slope, with an id, a height, an angle and a soil, under any names. See the ",
      example,
      ".",
    ),
    h(
      "details",
      {},
      h("summary", {}, "If the file is misread"),
      row(decimal, hint("encoding", "Encoding"), hint("sheet", "Sheet")),
    ),
  );
  onDrop(first, (_, event) => {
    if (event instanceof DragEvent) picker.files = event.dataTransfer?.files ?? null;
    return read();
  });
  return [first, steps];
}

/**
 * @param {PortfolioPage} page
 * @param {{body: ArrayBuffer, reading: Query, preview: RegisterPreview}} file
 * @returns {Child[]}
 */
function matchAndImport({ portfolio, url, address, signal }, { body, reading, preview }) {
  const draft = new Draft(`${url}/register`, readable(portfolio.register ?? {}));
  const [forms, outlet] = [h("div"), h("div", { "aria-live": "polite" })];
  const draw = () => keepingFocus(forms, () => fill(forms, ...matching(draft.root, preview, portfolio)));
  draft.addEventListener("replaced", draw);
  for (const change of ["typed", "replaced"]) draft.addEventListener(change, () => fill(outlet));
  draw();

  const [merge, skip] = [h("input", { type: "checkbox" }), h("input", { type: "checkbox" })];
  /** @type {(isCheck: boolean) => Promise<void>} */
  const send = async (isCheck) => {
    fill(outlet, h("p", {}, "Reading the register…"));
    /** @type {Portfolio} */
    const now = await json(url, { signal });
    if (readable(now.register ?? {}) !== draft.text)
      await request(url, { method: "PUT", body: JSON.stringify({ ...now, register: draft.value }), signal });
    draft.discard();
    const flags = { dry_run: isCheck, merge: merge.checked, skip_faulty: isCheck || skip.checked };
    const query = { ...reading, ...Object.fromEntries(Object.entries(flags).map(([name, is]) => [name, String(is)])) };
    /** @type {ImportReport} */
    const report = await json(withQuery(`${url}/import`, query), { method: "POST", body });
    const next = !isCheck && h("a", { href: address({}) }, "Go to the ranking");
    fill(outlet, h("p", {}, h("strong", {}, outcome(report)), " ", next), ...details(report, portfolio.units));
  };
  const commands = h(
    "p",
    { class: "actions" },
    h("button", { click: action(outlet, () => send(true)) }, "Check only"),
    h("button", { class: "primary", click: action(outlet, () => send(false)) }, "Import"),
    h("span", { class: "note" }, "Either one keeps the matching for next time."),
  );
  return [
    card("2. Match it to ours", forms),
    card(
      "3. Check and import",
      h("label", { class: "choice" }, merge, "Keep what the file has no column for"),
      h("label", { class: "choice" }, skip, "Skip rows with faults, which otherwise stop the import"),
      commands,
      outlet,
    ),
  ];
}

/**
 * @param {ImportReport} report
 * @returns {string}
 */
function outcome({ dry_run, total, skipped, created, updated, unchanged }) {
  const parts = `${count(created)} new, ${count(updated)} changed, ${count(unchanged)} the same`;
  const faulty = skipped > 0 ? ` With faults: ${several(skipped, "row")}.` : "";
  return `${dry_run ? "No asset was changed. It could import" : "Imported"} ${several(total - skipped, "row")}: ${parts}.${faulty}`;
}

/**
 * @param {ImportReport} report
 * @param {Units} units
 * @returns {Child[]}
 */
function details({ errors, warnings: remarks, sample }, units) {
  const { length } = unitsOf(units);
  /** @type {(slope: Asset["slope"]) => string} */
  const water = ({ water_depth: toe, water_depth_crest: crest, ru } = {}) =>
    Object.entries({ "below the toe": toe, "below the crest": crest, ru })
      .flatMap(([name, value]) => (typeof value === "number" ? [`${fixed(value)} ${name}`] : []))
      .join(", ") || "dry";
  /** @type {import("../tables.js").Columns<ImportReport["sample"][number]>} */
  const columns = [
    ["Asset", ({ id }) => id],
    [`#Height (${length})`, ({ asset }) => asset.slope && fixed(Number(asset.slope.height))],
    ["#Angle (°)", ({ asset }) => asset.slope && fixed(Number(asset.slope.angle), 1)],
    ["Soil", ({ asset }) => asset.slope?.soil ?? "its own section"],
    ["Water", ({ asset }) => asset.slope && water(asset.slope)],
    ["#Consequence", ({ asset }) => (asset.consequence_unknown ? "unknown" : amount(asset.consequence))],
    ["Route", ({ asset }) => [asset.route, asset.chainage].filter((part) => part !== undefined).join(", ")],
    ["Location", ({ asset: { location: at } }) => at && `${fixed(at.lat, 4)}, ${fixed(at.lon, 4)}`],
  ];
  return [
    errors.length > 0 && faultList(errors),
    warnings(remarks),
    h("h3", {}, "The first rows, as they were read"),
    table("First rows", columns, sample),
  ];
}
