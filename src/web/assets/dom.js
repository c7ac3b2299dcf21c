// Builds the page from nodes. A string always becomes text, never markup.

/** @typedef {Record<string, string | number | boolean | undefined | ((event: Event) => unknown)>} Attributes */

/**
 * An HTML element. A function among its attributes listens for the event of that name.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

/**
 * An SVG element.
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 * @returns {SVGElement}
 */
export function svg(tag, attributes, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Replaces an element's content, leaving out the children that are false or missing.
 * @param {Element} element
 * @param {Child[]} children
 * @returns {void}
 */
export function fill(element, ...children) {
  const shown = children.filter((child) => child !== false && child !== null && child !== undefined);
  element.replaceChildren(...shown.map((child) => (child instanceof Node ? child : String(child))));
}

/**
 * Redraws part of the page, and gives the focus back by its id. Folds that were open stay open.
 * @param {Element} part
 * @param {() => void} redraw
 * @returns {void}
 */
export function keepingFocus(part, redraw) {
  const focused = part.contains(document.activeElement) ? document.activeElement : null;
  const stops = () => [...part.querySelectorAll("a, button, input, select, summary, textarea")];
  const [place, open] = [focused ? stops().indexOf(focused) : -1, [...part.querySelectorAll("details[open][id]")]];
  redraw();
  for (const { id } of open) document.getElementById(id)?.setAttribute("open", "");
  // If it has gone, as a button that removes itself does, the focus goes to what is now in its place.
  const next = focused && (document.getElementById(focused.id) ?? stops()[place] ?? stops().at(-1));
  if (next instanceof HTMLElement) next.focus({ preventScroll: true });
}

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 * @returns {T}
 */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}
