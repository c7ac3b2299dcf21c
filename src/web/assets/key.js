// The API key. It is kept for this tab alone, and goes when the tab is closed.

import { h } from "./dom.js";

const ITEM = "slipfield.key";

/** @type {Promise<boolean> | undefined} */
let asking;

/** @type {() => string | null} */
export const currentKey = () => sessionStorage.getItem(ITEM);

/**
 * Asks for a key, once however many requests need it, and says whether the key changed.
 * @param {string} reason
 * @returns {Promise<boolean>}
 */
export function askForKey(reason) {
  asking ??= new Promise((resolve) => {
    const input = h("input", { type: "password", required: true, pattern: "\\s*[!-~]+\\s*", autocomplete: "off" });
    const form = h(
      "form",
      { method: "dialog" },
      h("h2", { id: "key-title" }, "API key"),
      h("p", {}, reason),
      h("label", {}, "Key", input),
      h(
        "p",
        { class: "actions" },
        h("button", { value: "use", class: "primary" }, "Use key"),
        currentKey() !== null && h("button", { value: "forget", formnovalidate: true }, "Forget key"),
        h("button", { value: "", formnovalidate: true }, "Cancel"),
      ),
    );
    const dialog = h("dialog", { "aria-labelledby": "key-title" }, form);
    dialog.addEventListener("close", () => {
      if (dialog.returnValue === "use") sessionStorage.setItem(ITEM, input.value.trim());
      if (dialog.returnValue === "forget") sessionStorage.removeItem(ITEM);
      dialog.remove();
      asking = undefined;
      resolve(dialog.returnValue !== "");
    });
    document.body.append(dialog);
    dialog.showModal();
  });
  return asking;
}
