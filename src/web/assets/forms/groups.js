// Groups of controls: a list of like things, things by name, and the parts that a thing may have.

import { h } from "../dom.js";
import { command, labelled } from "./controls.js";

/** @typedef {import("./draft.js").Field} Field */
/** Its title, its first value, and its controls. @typedef {[string, Json, (field: Field) => Child[]]} Extra */

/** @type {(field: Field, title: string, content: Child[], ...commands: Child[]) => HTMLElement} */
export const group = (field, title, content, ...commands) =>
  h(
    "fieldset",
    { "data-group": field.pointer },
    h("legend", {}, title),
    h("div", { class: "commands" }, ...commands),
    ...content,
  );

/** @type {(field: Field, title: string, ...content: Child[]) => HTMLElement} */
export const topic = (field, title, ...content) =>
  h("section", { class: "topic", "data-group": field.pointer }, h("h3", {}, title), ...content);

/**
 * Makes a change that adds `field`, and moves the focus to it.
 * @param {Field} field
 * @param {() => void} change
 * @returns {void}
 */
function adding(field, change) {
  change();
  const added = document.querySelector(`[data-group="${CSS.escape(field.pointer)}"]`);
  /** @type {HTMLElement | null | undefined} */ (added?.querySelector("input, select"))?.focus();
}

/**
 * @typedef {object} Kind
 * @property {string} noun
 * @property {() => Json} blank A new item.
 * @property {(item: Field) => [Field, Json | undefined][]} [removing] What else must change when an item goes.
 * @property {boolean} [isOrdered]
 */

/**
 * @param {Field} field
 * @param {Kind} kind
 * @param {(item: Field) => Child[]} controls
 * @returns {HTMLElement}
 */
export function list(field, { noun, blank, removing, isOrdered }, controls) {
  const items = field.parts;
  const groups = items.map((item, index) => {
    const [name, above] = [`${noun} ${index + 1}`, items[index - 1]];
    const remove = () => field.draft.change([...(removing?.(item) ?? []), [item, undefined]]);
    const raise = () =>
      above &&
      field.draft.change([
        [above, item.value],
        [item, above.value],
      ]);
    return group(
      item,
      name.replace(/^./, (letter) => letter.toUpperCase()),
      controls(item),
      isOrdered && above && command(item, "Move up", raise, `Move ${name} up`),
      command(item, "Remove", remove, `Remove ${name}`),
    );
  });
  const add = () => adding(field.at(items.length), () => field.append(blank()));
  return h("div", {}, ...groups, h("p", {}, command(field, `Add ${noun}`, add)));
}

/**
 * The members of an object, whose names are the user's own.
 * @param {Field} field
 * @param {string} noun
 * @param {Json} blank
 * @param {(member: Field) => Child[]} controls
 * @returns {HTMLElement}
 */
export function named(field, noun, blank, controls) {
  const groups = field.parts.map((member, index) => {
    const name = h("input", { id: `${field.pointer} name ${index}`, value: member.key, autocomplete: "off" });
    const rename = () => {
      const isFree = name.value !== "" && !field.at(name.value).isGiven;
      const members = field.parts.map((one) => [one.key === member.key && isFree ? name.value : one.key, one.value]);
      field.replace(Object.fromEntries(members));
    };
    // Once the focus has moved on, so that it stays where it went.
    name.addEventListener("change", () => setTimeout(rename));
    const remove = command(member, "Remove", () => member.replace(undefined), `Remove ${noun} ${member.key}`);
    return group(
      member,
      member.key,
      [h("div", { class: "fields" }, labelled("Name", name), ...controls(member))],
      remove,
    );
  });
  const add = () => {
    let number = groups.length + 1;
    while (field.at(`${noun} ${number}`).isGiven) number++;
    const member = field.at(`${noun} ${number}`);
    adding(member, () => member.replace(blank));
  };
  return h("div", {}, ...groups, h("p", {}, command(field, `Add ${noun}`, add)));
}

/**
 * The optional parts that a thing has, and a button to add each of the others.
 * @param {Field} field
 * @param {Record<string, Extra>} all By their keys.
 * @param {string} [folded] With this, the buttons are hidden under these words until they are wanted.
 * @returns {HTMLElement}
 */
export function extras(field, all, folded) {
  const keys = new Set(field.parts.map((part) => part.key));
  const [given, offered] = [h("div"), h("p", { class: "actions offers" })];
  for (const [key, [title, first, controls]] of Object.entries(all)) {
    const part = field.at(key);
    const remove = command(part, "Remove", () => part.replace(undefined), `Remove: ${title}`);
    const add = command(part, `+ ${title}`, () => adding(part, () => part.replace(first)), `Add: ${title}`);
    if (keys.has(key)) given.append(group(part, title, controls(part), remove));
    else offered.append(add);
  }
  const offers = folded
    ? h("details", { id: `${field.pointer} ${folded}` }, h("summary", {}, folded), offered)
    : offered;
  return h("div", {}, given, offered.childElementCount > 0 && offers);
}

/**
 * The same for parts that are one value each, which share a row.
 * @param {Field} field
 * @param {string} title
 * @param {Record<string, string>} labels By their keys.
 * @param {(part: Field, label: string) => HTMLElement} control
 * @returns {HTMLElement}
 */
export function inlineExtras(field, title, labels, control) {
  const keys = new Set(field.parts.map((part) => part.key));
  const [given, offered] = [h("div", { class: "fields" }), h("p", { class: "actions offers" })];
  for (const [key, label] of Object.entries(labels)) {
    const part = field.at(key);
    const remove = command(part, "×", () => part.replace(undefined), `Remove: ${label}`);
    const shown = keys.has(key) && control(part, part.isGiven ? label : `${label}, emptied`);
    if (shown) given.append(h("div", { class: "removable", "data-group": part.pointer }, shown, remove));
    else offered.append(command(part, `+ ${label}`, () => adding(part, () => part.replace("")), `Add: ${label}`));
  }
  return h(
    "div",
    { class: "quantity", role: "group", "aria-label": title },
    h("span", { class: "title" }, title),
    given,
    h("details", {}, h("summary", {}, "Choose a column"), offered),
  );
}
