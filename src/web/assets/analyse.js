// The first page: write a job, see its section and its faults as you type, and run it.

import { json, path, request } from "./api.js";
import { fill, h } from "./dom.js";
import { editor } from "./editor.js";
import { action, drawing, heading, warnings } from "./widgets.js";

const EXAMPLES = {
  "congress-street.json": "Congress Street cut",
  "embankment.json": "Embankment",
  "rail-cutting-storm.json": "Rail cutting in a storm",
};

/** The text outlives a visit to another page. */
let draft = "";

/**
 * Opens a job in the editor.
 * @param {string} text
 * @returns {void}
 */
export function edit(text) {
  draft = text;
  location.hash = "#/";
}

/** @type {View} */
export async function analyse(main, { signal }) {
  const [area, explain] = editor("Job, as JSON", draft);
  const [picture, remarks, outlet] = [h("div"), h("div", { "aria-live": "polite" }), h("div")];
  let checking = new AbortController();
  let timer = 0;

  const check = async () => {
    checking.abort();
    checking = new AbortController();
    const options = { method: "POST", body: area.value, signal: AbortSignal.any([signal, checking.signal]) };
    if (area.value.trim() === "") {
      fill(
        picture,
        h("p", { class: "placeholder" }, "Pick an example, open a file or paste a job. Its section is drawn here."),
      );
      return fill(remarks);
    }
    try {
      /** @type {{warnings: Warning[]}} */
      const verdict = await json("v1/validate", options);
      fill(picture, await drawing("v1/validate?format=svg", options));
      picture.classList.remove("outdated");
      fill(remarks, warnings(verdict.warnings) || h("p", { class: "note" }, "No faults."));
    } catch (error) {
      if (options.signal.aborted) return;
      picture.classList.add("outdated");
      fill(remarks, explain(error));
    }
  };
  /** @type {(text: string) => Promise<void>} */
  const load = (text) => {
    draft = area.value = text;
    return check();
  };
  const run = action(
    remarks,
    async () => {
      /** @type {Job} */
      const job = await json("v1/jobs", { method: "POST", body: area.value, signal });
      location.hash = path`#/jobs/${job.id}`;
    },
    explain,
  );

  area.addEventListener("input", () => {
    draft = area.value;
    clearTimeout(timer);
    timer = setTimeout(check, 350);
  });
  area.addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && run(event));
  const choices = Object.entries(EXAMPLES).map(([value, name]) => h("option", { value }, name));
  const example = h("select", {}, h("option", { value: "", disabled: true, selected: true }, "Choose…"), ...choices);
  example.addEventListener("change", (event) =>
    action(outlet, async () => load(await (await request(`dashboard/examples/${example.value}`, { signal })).text()))(
      event,
    ),
  );
  const file = h("input", { type: "file", accept: ".json,application/json" });
  file.addEventListener(
    "change",
    action(outlet, async () => file.files?.[0] && load(await textOf(file.files[0]))),
  );

  fill(
    main,
    heading("Analyse a slope", "Its failure modes, and the probability that any of them occurs."),
    h(
      "div",
      { class: "columns workbench" },
      h(
        "form",
        { class: "card", submit: run },
        h("div", { class: "fields" }, h("label", {}, "Example", example), h("label", {}, "File", file)),
        outlet,
        area,
        h(
          "p",
          { class: "actions" },
          h("button", { class: "primary" }, "Run analysis"),
          h("span", { class: "note" }, "or Ctrl+Enter"),
        ),
      ),
      h("section", { class: "card", "aria-label": "Section and faults" }, picture, remarks),
    ),
  );
  void check();
}

/**
 * Reads UTF-8, or the UTF-16 that PowerShell writes.
 * @param {File} file
 * @returns {Promise<string>}
 */
async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return new TextDecoder(bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8").decode(bytes);
}
