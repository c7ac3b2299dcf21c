// JSON as text: laying it out, and finding a fault's place in it.

/**
 * Selects what a JSON Pointer leads to.
 * @param {HTMLTextAreaElement} area
 * @param {string} pointer
 * @returns {void}
 */
export function reveal(area, pointer) {
  const [start, end] = locate(area.value, pointer);
  // A browser scrolls to the caret when the area gains the focus, but not to a selection.
  area.setSelectionRange(start, start);
  area.focus();
  area.setSelectionRange(start, end);
}

/**
 * JSON with each point, and each object of plain values, on one line.
 * @param {unknown} value
 * @returns {string}
 */
export function readable(value) {
  const flat = /[[{]\n(?:[^\n]*[^\n[{]\n)*? *[\]}]/g;
  return JSON.stringify(value, null, 2).replace(flat, (part) => part.replace(/,\n */g, ", ").replace(/\n */g, ""));
}

/**
 * The span of the token that a JSON Pointer leads to, or of the nearest one that holds it.
 * @param {string} text
 * @param {string} pointer
 * @returns {[number, number]}
 */
function locate(text, pointer) {
  /** @type {(string | number)[]} */
  const trail = [];
  /** @type {[number, number]} */
  let span = [0, 0];
  let matched = 0;
  for (const { 0: token, 1: key, index } of text.matchAll(
    /"((?:[^"\\]|\\.)*)"\s*:|"(?:[^"\\]|\\.)*"|[[\]{},]|[^\s[\]{},]+/g,
  )) {
    const last = trail.at(-1);
    if (key !== undefined) {
      trail.splice(-1, 1, key.replaceAll("~", "~0").replaceAll("/", "~1"));
    } else if (token === "]" || token === "}") {
      trail.pop();
    } else if (token === ",") {
      if (typeof last === "number") trail.splice(-1, 1, last + 1);
    } else {
      const here = trail.map((step) => `/${step}`).join("");
      if (here.length > matched && `${pointer}/`.startsWith(`${here}/`))
        [span, matched] = [[index, index + token.length], here.length];
      if (token === "[" || token === "{") trail.push(token === "[" ? 0 : "");
    }
  }
  return span;
}
