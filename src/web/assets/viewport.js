// Zooming and panning, by mouse, touch, buttons and keyboard.

import { h } from "./dom.js";

/** A point of the content shows at `zoom` times its place, plus `shift`. All are in the units of the SVG's viewBox. */
export class Viewport {
  zoom = 1;
  /** @type {Point} */
  shift = [0, 0];
  /** Where each pointer that is down was last. @type {Map<number, Point>} */
  #held = new Map();
  #travelled = 0;

  /**
   * @param {SVGElement} surface
   * @param {{most: number, changed: () => void}} options
   */
  constructor(surface, { most, changed }) {
    this.surface = /** @type {SVGSVGElement} */ (surface);
    this.most = most;
    this.changed = changed;
    surface.tabIndex = 0;
    surface.classList.add("viewport");
    surface.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    surface.addEventListener("dblclick", (event) => this.zoomBy(2, this.locate(event)));
    surface.addEventListener("keydown", (event) => this.#onKey(event));
    surface.addEventListener("pointerdown", (event) => {
      this.#held.set(event.pointerId, this.locate(event));
      this.#travelled = 0;
    });
    surface.addEventListener("pointermove", (event) => this.#onMove(event));
    for (const end of /** @type {const} */ (["pointerup", "pointercancel", "pointerleave"]))
      surface.addEventListener(end, (event) => this.#held.delete(event.pointerId));
  }

  /** @returns {Point} */
  get size() {
    return [this.surface.viewBox.baseVal.width, this.surface.viewBox.baseVal.height];
  }

  /**
   * @param {string} subject
   * @returns {HTMLElement}
   */
  buttons(subject) {
    /** @type {(label: string, name: string, factor: number) => HTMLElement} */
    const button = (label, name, factor) =>
      h("button", { class: "small", "aria-label": `${name} ${subject}`, click: () => this.zoomBy(factor) }, label);
    const all = [button("+", "Zoom in on", 2), button("−", "Zoom out of", 0.5), button("Fit", "Fit", 0)];
    return h("div", { class: "zoom" }, ...all);
  }

  /**
   * @param {MouseEvent} event
   * @returns {Point}
   */
  locate({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.surface.getScreenCTM()?.inverse());
    return [x, y];
  }

  /**
   * @param {number} factor
   * @param {Point} about It stays where it is.
   * @returns {void}
   */
  zoomBy(factor, about = [this.size[0] / 2, this.size[1] / 2]) {
    const was = this.zoom;
    this.zoom = Math.min(Math.max(was * factor, 1), this.most);
    const gain = this.zoom / was - 1;
    this.#move([gain * (this.shift[0] - about[0]), gain * (this.shift[1] - about[1])]);
  }

  /**
   * The content always fills the view.
   * @param {Point} by
   * @returns {void}
   */
  #move(by) {
    /** @type {(axis: 0 | 1) => number} */
    const moved = (axis) => Math.min(0, Math.max(this.shift[axis] + by[axis], this.size[axis] * (1 - this.zoom)));
    this.shift = [moved(0), moved(1)];
    this.surface.classList.toggle("zoomed", this.zoom > 1);
    this.changed();
  }

  /**
   * The wheel alone still scrolls the page. A pinch on a trackpad comes with Ctrl.
   * @param {WheelEvent} event
   * @returns {void}
   */
  #onWheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.zoomBy(Math.exp(-Math.min(Math.max(event.deltaY, -40), 40) / 100), this.locate(event));
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {void}
   */
  #onKey(event) {
    const factor = { "+": 2, "=": 2, "-": 0.5, 0: 0 }[event.key];
    const [across, up] = [{ ArrowLeft: 1, ArrowRight: -1 }[event.key], { ArrowUp: 1, ArrowDown: -1 }[event.key]];
    if (event.ctrlKey || event.metaKey) return;
    if (factor !== undefined) this.zoomBy(factor);
    else if ((across || up) && this.zoom > 1) this.#move([80 * (across ?? 0), 80 * (up ?? 0)]);
    else return;
    event.preventDefault();
  }

  /**
   * @param {PointerEvent} event
   * @returns {void}
   */
  #onMove(event) {
    const [was, now] = [this.#held.get(event.pointerId), this.locate(event)];
    if (!was) return;
    const [, other] = [...this.#held].find(([id]) => id !== event.pointerId) ?? [];
    /** @type {(a: Point, b: Point) => number} */
    const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    this.#held.set(event.pointerId, now);
    // Until it is plainly a drag, it may yet be a click on something.
    this.#travelled += apart(was, now);
    if (this.#travelled < 4) return;
    this.surface.setPointerCapture(event.pointerId);
    if (other) this.zoomBy(apart(now, other) / (apart(was, other) || 1), other);
    else this.#move([now[0] - was[0], now[1] - was[1]]);
  }
}
