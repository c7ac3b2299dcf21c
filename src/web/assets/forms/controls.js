// The controls that hold one value each. `data-pointer` says which, so that a fault can lead to its control.

import { h } from "../dom.js";
import { words } from "../format.js";

/** @typedef {import("./draft.js").Field} Field */
/** A value alone is shown as its words. @typedef {(string | [value: string, label: string])[]} Options */

/**
 * What is not plainly a number stays text, for the service to refuse by name.
 * @param {string} text
 * @returns {Json | undefined}
 */
export function numberOrText(text) {
  const typed = text.trim().replace("−", "-");
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i.test(typed)) return Number(typed);
  return typed === "" ? undefined : typed;
}

/**
 * @param {Field} field
 * @param {(text: string) => void} typed
 * @param {import("../dom.js").Attributes} attributes
 * @returns {HTMLInputElement}
 */
export function input(field, typed, attributes = {}) {
  const own = { id: field.pointer, "data-pointer": field.pointer, value: field.text, autocomplete: "off" };
  const element = h("input", { ...own, ...attributes });
  element.addEventListener("input", () => typed(element.value));
  return element;
}

/** @type {(label: string, control: Element) => HTMLElement} */
export const labelled = (label, control) => h("label", {}, h("span", {}, label), control);

/** @type {(field: Field, label: string, placeholder?: string) => HTMLElement} */
export const number = (field, label, placeholder) =>
  labelled(
    label,
    input(field, (typed) => field.type(numberOrText(typed)), { placeholder }),
  );

/** @type {(field: Field, label: string, placeholder?: string) => HTMLElement} */
export const text = (field, label, placeholder) =>
  labelled(
    label,
    input(field, (typed) => field.type(typed || undefined), { placeholder }),
  );

/**
 * A list that also shows a `value` which is not among its options, so that nothing is changed unseen.
 * @param {string} value
 * @param {Options} options
 * @param {(value: string) => void} chosen
 * @param {import("../dom.js").Attributes} attributes
 * @returns {HTMLSelectElement}
 */
export function select(value, options, chosen, attributes = {}) {
  const all = new Map(options.map((option) => (typeof option === "string" ? [option, words(option)] : option)));
  if (!all.has(value)) all.set(value, value || "Choose…");
  const items = [...all].map(([own, label]) => h("option", { value: own, selected: own === value }, label));
  const element = h("select", attributes, ...items);
  element.addEventListener("change", () => chosen(element.value));
  return element;
}

/**
 * @param {Field} field
 * @param {string} label
 * @param {Options} options The option "" leaves the field out.
 * @param {string} usual What it is when it is left out.
 * @returns {HTMLElement}
 */
export function choice(field, label, options, usual = "") {
  const attributes = { id: field.pointer, "data-pointer": field.pointer };
  /** @type {(value: string) => void} */
  const chosen = (value) => field.replace(value || undefined);
  return labelled(label, select(field.text || usual, options, chosen, attributes));
}

/**
 * A choice among the forms that a field can take, each with the changes that give it that form.
 * @param {Field} field
 * @param {string} label
 * @param {string} now
 * @param {() => Record<string, [Field, Json | undefined][]>} forms Asked again at the change, for what was typed since.
 * @returns {HTMLElement}
 */
export function variant(field, label, now, forms) {
  /** @type {Options} */
  const options = Object.keys(forms()).map((name) => [name, name]);
  const chosen = (/** @type {string} */ name) => field.draft.change(forms()[name] ?? []);
  return labelled(label, select(now, options, chosen, { id: `${field.pointer} ${label}` }));
}

/**
 * @param {Field} field
 * @param {string} label
 * @param {boolean} usual What it is when it is left out.
 * @returns {HTMLElement}
 */
export function tick(field, label, usual = false) {
  const checked = field.isGiven ? field.value === true : usual;
  const change = () => field.replace(checked === usual ? !usual : undefined);
  const box = h("input", { type: "checkbox", id: field.pointer, "data-pointer": field.pointer, checked, change });
  return h("label", { class: "choice" }, box, label);
}

/**
 * The id lets the focus come back to it after the forms are redrawn.
 * @type {(field: Field, label: string, click: () => void, name?: string) => HTMLElement}
 */
export const command = (field, label, click, name = label) =>
  h("button", { type: "button", class: "small", id: `${field.pointer} ${name}`, "aria-label": name, click }, label);

/** @type {(...controls: Child[]) => HTMLElement} */
export const row = (...controls) => h("div", { class: "fields" }, ...controls);

/** @type {(...content: Child[]) => HTMLElement} */
export const note = (...content) => h("p", { class: "note" }, ...content);
