// Forms for something that the service stores, with the buttons that save or discard the changes.

import { Problem, request } from "../api.js";
import { fill, h } from "../dom.js";
import { action, failure } from "../widgets.js";
import { Draft } from "./draft.js";
import { readable } from "./json.js";
import { Workbench } from "./workbench.js";

/**
 * @param {{url: string, subject: string, stored: object, saved: () => void, signal: AbortSignal}} resource
 * @param {(root: import("./draft.js").Field) => import("./workbench.js").Tabs} tabs
 * @returns {HTMLElement}
 */
export function savingForm({ url, subject, stored, saved, signal }, tabs) {
  const draft = new Draft(url, readable(stored));
  const bench = new Workbench(draft, subject, tabs, signal);
  const [outlet, state] = [h("div"), h("span", { class: "note" })];
  const showState = () =>
    fill(state, draft.isChanged ? "There are changes that are not saved." : "Nothing has changed.");
  draft.addEventListener("typed", showState);
  draft.addEventListener("replaced", showState);
  showState();
  const save = async () => {
    await request(url, { method: "PUT", body: draft.text, signal });
    draft.discard();
    saved();
  };
  /** @type {(error: unknown) => Child} */
  const explain = (error) => (error instanceof Problem && bench.explain(error.faults)) || failure(error);
  const discard = () => {
    draft.discard();
    dispatchEvent(new HashChangeEvent("hashchange"));
  };
  const behind = "This has been changed elsewhere since you began. Saving would undo that change.";
  return h(
    "div",
    { class: "card narrow" },
    draft.isBehind && h("p", { class: "warnings" }, behind),
    bench.element,
    h(
      "div",
      { class: "saving" },
      outlet,
      h(
        "div",
        { class: "actions" },
        h("button", { class: "primary", click: action(outlet, save, explain) }, "Save"),
        h("button", { click: discard }, "Discard changes"),
        state,
      ),
    ),
  );
}
