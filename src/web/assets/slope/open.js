// Opening a file: a job, or another program's model, which the service converts.

import { json } from "../api.js";
import { h } from "../dom.js";
import { fixed } from "../format.js";
import { note } from "../forms/controls.js";
import { readable } from "../forms/json.js";
import { failure, warnings } from "../widgets.js";

/**
 * Gives nothing if the user thinks better of it.
 * @param {File} file
 * @param {AbortSignal} signal
 * @returns {Promise<import("../forms/draft.js").State | undefined>}
 */
export async function open(file, signal) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  // PowerShell writes UTF-16.
  const text = new TextDecoder(bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8").decode(bytes);
  if (/\.json$/i.test(file.name) || text.trimStart().startsWith("{")) return { text };
  /** @type {{analyses: Converted[]}} */
  const { analyses } = await json("v1/convert", { method: "POST", body: bytes, signal });
  const chosen = analyses.length === 1 && analyses[0]?.job ? analyses[0] : await choose(file.name, analyses);
  if (!chosen) return undefined;
  const title = `Converted from ${file.name}: ${chosen.name}. ${storedFigures(chosen)}`;
  return { text: readable(chosen.job), source: { title, notes: notesOf(chosen) } };
}

/** @type {(analysis: Converted) => Warning[]} */
const notesOf = ({ notes = [] }) => notes.map((message) => ({ message }));

/**
 * @param {Converted} analysis
 * @returns {string}
 */
function storedFigures({ stored }) {
  const { factor_of_safety: factor, beta } = stored ?? {};
  const figures = [
    typeof factor === "number" && `F ${fixed(factor, 3)}`,
    typeof beta === "number" && `β ${fixed(beta)}`,
  ];
  const given = figures.filter(Boolean).join(" and ");
  return given ? `The file's own result is ${given}.` : "";
}

/**
 * Lists every analysis, with the reason for each that cannot be converted.
 * @param {string} name
 * @param {Converted[]} analyses
 * @returns {Promise<Converted | undefined>}
 */
function choose(name, analyses) {
  const items = analyses.map((analysis, index) =>
    h(
      "section",
      { class: "topic" },
      h("h3", {}, analysis.name),
      note(storedFigures(analysis)),
      analysis.job ? warnings(notesOf(analysis)) : failure(`It cannot be converted: ${analysis.error}`),
      analysis.job && h("button", { value: index, "aria-label": `Open ${analysis.name}` }, "Open"),
    ),
  );
  const cancel = h("p", {}, h("button", { value: "" }, "Cancel"));
  const form = h("form", { method: "dialog" }, h("h2", { id: "choose" }, `The analyses of ${name}`), ...items, cancel);
  const dialog = document.body.appendChild(h("dialog", { class: "wide", "aria-labelledby": "choose" }, form));
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "" ? undefined : analyses[Number(dialog.returnValue)]);
    }),
  );
}
