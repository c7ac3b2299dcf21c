// A draft under tabs of forms, with its JSON as the last tab, undo, and faults that lead to their controls.

import { fill, h, keepingFocus } from "../dom.js";
import { words } from "../format.js";
import { faultList } from "../widgets.js";
import { note } from "./controls.js";
import { isObject } from "./draft.js";
import { reveal } from "./json.js";

/** @typedef {import("./draft.js").Field} Field */
/** The content of each tab, by its name. @typedef {Record<string, Child[]>} Tabs */

/** Someone who fills in a form has no use for the kinds of JSON. @type {(fault: Fault) => Fault} */
const inPlainWords = ({ pointer, detail }) => ({
  pointer,
  detail: detail
    .replace(/^must be .*, but is ""$/, "needs a value")
    .replace(/ or (an object|a list)(?=, but is ")/, ""),
});

export class Workbench {
  #tablist = h("div", { role: "tablist", class: "tabs", keydown: (event) => this.#onArrow(event) });
  #panel = h("div", { role: "tabpanel" });
  #others = h("div");
  #body = h("div", {}, this.#tablist, this.#panel, this.#others);
  #remark = h("div");
  #undo = h("button", { type: "button", class: "small", click: () => this.draft.step(-1) }, "Undo");
  #redo = h("button", { type: "button", class: "small", click: () => this.draft.step(1) }, "Redo");
  #area = h("textarea", { id: "json", spellcheck: "false", autocapitalize: "off", autocorrect: "off" });
  #json = h("div", {}, this.#area);
  /** Whether the tabs were made for a document that could be read. */
  #hasForms = false;
  /** @type {Map<string, HTMLElement>} */
  #panels = new Map();
  /** @type {Fault[]} */
  #faults = [];
  tab = "";
  /** It sends "tab" when another is shown. */
  element = h(
    "div",
    { class: "workbench" },
    h("div", { class: "actions history" }, this.#undo, this.#redo),
    this.#body,
    this.#remark,
  );

  /**
   * @param {import("./draft.js").Draft} draft
   * @param {string} subject What the JSON is.
   * @param {(root: Field) => Tabs} tabs
   * @param {AbortSignal} signal
   */
  constructor(draft, subject, tabs, signal) {
    this.draft = draft;
    this.tabs = tabs;
    this.tab = sessionStorage.getItem(`${draft.name}.tab`) ?? "";
    this.#area.ariaLabel = `${subject}, as JSON`;
    this.#area.addEventListener("input", () => draft.write(this.#area.value, "json"));
    const typed = () => (isObject(draft.value) && !this.#hasForms ? this.#draw() : this.#showHistory());
    draft.addEventListener("typed", typed, { signal });
    draft.addEventListener("replaced", () => this.#draw(), { signal });
    /** @type {(event: KeyboardEvent) => void} */
    const onKey = (event) => {
      const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
      const isElsewhere = event.target instanceof Element && event.target.closest("form, dialog");
      if ((key !== "z" && key !== "y") || isElsewhere) return;
      event.preventDefault();
      draft.step(key === "y" || event.shiftKey ? 1 : -1);
    };
    document.addEventListener("keydown", onKey, { signal });
    this.#draw();
  }

  /**
   * Marks the controls that are at fault, and gives a list that leads to each.
   * @param {Fault[]} faults
   * @returns {Child}
   */
  explain(faults) {
    this.#faults = faults;
    this.#mark();
    /** @type {(fault: Fault) => Child[]} */
    const place = ({ pointer }) => [
      pointer !== "" &&
        h("button", { type: "button", class: "pointer", click: () => this.#goTo(pointer) }, this.#name(pointer)),
    ];
    return faults.length > 0 && faultList(faults.map(inPlainWords), place);
  }

  /**
   * @param {string} name
   * @returns {void}
   */
  show(name) {
    this.tab = name;
    if (this.draft.isKept) sessionStorage.setItem(`${this.draft.name}.tab`, name);
    this.#draw();
    this.element.dispatchEvent(new Event("tab"));
  }

  /** @returns {void} */
  #draw() {
    const { draft } = this;
    this.#hasForms = isObject(draft.value);
    const tabs = this.#hasForms || draft.text.trim() === "" ? this.tabs(draft.root) : {};
    this.#panels = new Map(Object.entries(tabs).map(([name, content]) => [name, h("div", {}, ...content)]));
    this.#panels.set("JSON", this.#json);
    const names = [...this.#panels.keys()];
    if (!names.includes(this.tab)) this.tab = names[0] ?? "";
    const buttons = names.map((name) => {
      const state = { "aria-selected": String(name === this.tab), tabindex: name === this.tab ? 0 : -1 };
      return h(
        "button",
        { type: "button", role: "tab", id: `tab ${name}`, ...state, click: () => this.show(name) },
        name,
      );
    });
    if (this.#area.value !== draft.text) this.#area.value = draft.text;
    const unseen = this.tab === "JSON" ? [] : this.#unseen(draft.root, this.#pointers());
    const panel = this.#panels.get(this.tab);
    keepingFocus(this.#body, () => {
      fill(this.#tablist, ...buttons);
      // The text area stays where it is, or it would lose its caret.
      if (this.#panel.firstChild !== panel) fill(this.#panel, panel);
    });
    this.#panel.ariaLabel = this.tab;
    fill(this.#others, unseen.length > 0 && note(`Kept, but shown only in the JSON tab: ${unseen.join(", ")}`));
    this.#showHistory();
    this.#mark();
  }

  /**
   * @param {Event} event
   * @returns {void}
   */
  #onArrow(event) {
    const step = event instanceof KeyboardEvent && { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    const names = [...this.#panels.keys()];
    this.show(names.at((names.indexOf(this.tab) + step) % names.length) ?? "");
    document.getElementById(`tab ${this.tab}`)?.focus();
  }

  /** @returns {void} */
  #showHistory() {
    this.#undo.ariaDisabled = String(!this.draft.canStep(-1));
    this.#redo.ariaDisabled = String(!this.draft.canStep(1));
    const warning = "This is too large for the browser to keep, so a reload would lose it.";
    fill(this.#remark, !this.draft.isKept && h("p", { class: "warnings" }, warning));
  }

  /** @returns {Set<string | null>} */
  #pointers() {
    const controls = [...this.#panels.values()].flatMap((panel) => [...panel.querySelectorAll("[data-pointer]")]);
    return new Set(controls.map((control) => control.getAttribute("data-pointer")));
  }

  /**
   * The pointers of the values that no control holds.
   * @param {Field} field
   * @param {Set<string | null>} held
   * @returns {string[]}
   */
  #unseen(field, held) {
    if (held.has(field.pointer) || !field.isGiven) return [];
    if (typeof field.value !== "object") return [field.pointer];
    const hasForm = field.pointer === "" || [...held].some((pointer) => pointer?.startsWith(`${field.pointer}/`));
    if (hasForm) return field.parts.flatMap((part) => this.#unseen(part, held));
    return field.parts.length > 0 ? [field.pointer] : [];
  }

  /**
   * The tab and the element that are nearest to a pointer.
   * @param {string} pointer
   * @returns {[string, Element] | undefined}
   */
  #find(pointer) {
    for (let within = pointer; within !== ""; within = within.slice(0, within.lastIndexOf("/"))) {
      for (const attribute of ["data-pointer", "data-group"]) {
        for (const [name, panel] of this.#panels) {
          const found = panel.querySelector(`[${attribute}="${CSS.escape(within)}"]`);
          if (found) return [name, found];
        }
      }
    }
    return undefined;
  }

  /** @returns {void} */
  #mark() {
    for (const marked of this.#body.querySelectorAll("[aria-invalid], .faulty")) {
      marked.ariaInvalid = null;
      marked.classList.remove("faulty");
    }
    for (const { pointer } of this.#faults) {
      const [tab, element] = this.#find(pointer) ?? [];
      if (element?.matches("input, select")) element.ariaInvalid = "true";
      else element?.classList.add("faulty");
      this.#body.querySelector(`#${CSS.escape(`tab ${tab}`)}`)?.classList.add("faulty");
    }
  }

  /**
   * @param {string} pointer
   * @returns {void}
   */
  #goTo(pointer) {
    const isShown = !this.#unseen(this.draft.root, this.#pointers()).includes(pointer);
    this.show((this.tab !== "JSON" && isShown && this.#find(pointer)?.[0]) || "JSON");
    if (this.tab === "JSON") return reveal(this.#area, pointer);
    const element = this.#find(pointer)?.[1];
    element?.closest("details")?.setAttribute("open", "");
    const control = element?.matches("input, select") ? element : element?.querySelector("input, select, button");
    if (control instanceof HTMLElement) control.focus();
  }

  /**
   * A pointer in words, with each item of a list by its name or its number.
   * @param {string} pointer
   * @returns {string}
   */
  #name(pointer) {
    let field = this.draft.root;
    const steps = pointer.split("/").slice(1);
    const names = steps.map((step) => {
      const isItem = Array.isArray(field.value);
      field = field.at(step.replaceAll("~1", "/").replaceAll("~0", "~"));
      return isItem ? field.at("name").text || String(Number(step) + 1) : words(field.key);
    });
    return names.slice(names[0] === "section" && names.length > 1 ? 1 : 0).join(" › ");
  }
}
