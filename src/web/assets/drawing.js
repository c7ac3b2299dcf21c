// The service's drawing of a section, which can be zoomed, and drawn over in the job's own coordinates.

import { request } from "./api.js";
import { fill, h, svg } from "./dom.js";
import { Viewport } from "./viewport.js";

export class Drawing {
  #marks = svg("g", {});
  #content = svg("g", {}, this.#marks);
  #surface = svg("svg", { role: "img", "aria-label": "Drawing of the section" }, this.#content);
  #viewport = new Viewport(this.#surface, { most: 32, changed: () => this.#place() });
  /** The pixel of the job's origin. @type {Point} */
  #origin = [0, 0];
  /** Pixels in a unit of length. */
  scale = 1;
  /** The top left and the bottom right of what is drawn, in the job's coordinates. @type {[Point, Point]} */
  window = [this.#origin, this.#origin];
  #zoomShown = 1;
  /** It sends "zoom" when that changes. */
  element = h("div", { class: "drawing", hidden: true }, this.#surface, this.#viewport.buttons("the drawing"));

  /**
   * @param {string} url
   * @param {AbortSignal} signal
   * @returns {Promise<Drawing>}
   */
  static async from(url, signal) {
    const drawing = new Drawing();
    drawing.show(await (await request(url, { signal })).text());
    return drawing;
  }

  /**
   * @param {string} markup
   * @returns {void}
   */
  show(markup) {
    /** @type {(pattern: RegExp) => number[]} */
    const numbers = (pattern) => (pattern.exec(markup)?.slice(1).join(" ") ?? "").split(" ").map(Number);
    const [x = 0, y = 0, scale = 1, left = 0, top = 0, width = 0, height = 0] = numbers(
      /<svg [^>]*data-transform="([^"]*)" viewBox="([^"]*)"/,
    );
    [this.#origin, this.scale] = [[x, y], scale];
    this.window = [this.#point([left, top]), this.#point([left + width, top + height])];
    this.#surface.setAttribute("viewBox", numbers(/viewBox="([^"]*)"/).join(" "));
    const href = URL.createObjectURL(new Blob([markup], { type: "image/svg+xml" }));
    // As an image, nothing in it can run. The old one stays until this is ready, so the drawing does not flicker.
    const image = svg("image", { href, width: "100%", height: "100%" });
    image.addEventListener("load", () => {
      while (image.previousSibling) image.previousSibling.remove();
    });
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    this.#marks.before(image);
    this.element.hidden = false;
  }

  /** @returns {number} */
  get zoom() {
    return this.#viewport.zoom;
  }

  /** @type {(...marks: Child[]) => void} */
  overlay = (...marks) => fill(this.#marks, ...marks);

  /** @type {(point: Point) => Point} */
  pixel = ([x, y]) => [this.#origin[0] + x * this.scale, this.#origin[1] - y * this.scale];

  /**
   * The point under the pointer, rounded to what a hand can mean at this zoom.
   * @param {MouseEvent} event
   * @returns {Point}
   */
  pointAt(event) {
    const { zoom, shift } = this.#viewport;
    const [across, down] = this.#viewport.locate(event);
    const [x, y] = this.#point([(across - shift[0]) / zoom, (down - shift[1]) / zoom]);
    const decimals = Math.min(Math.max(Math.ceil(Math.log10((this.scale * zoom) / 5)), 0), 6);
    return [Number(x.toFixed(decimals)) + 0, Number(y.toFixed(decimals)) + 0];
  }

  /**
   * @param {Point} pixel
   * @returns {Point}
   */
  #point([across, down]) {
    return [(across - this.#origin[0]) / this.scale, (this.#origin[1] - down) / this.scale];
  }

  /** @returns {void} */
  #place() {
    this.#content.setAttribute("transform", `translate(${this.#viewport.shift}) scale(${this.zoom})`);
    if (this.zoom !== this.#zoomShown) this.element.dispatchEvent(new Event("zoom"));
    this.#zoomShown = this.zoom;
  }
}
