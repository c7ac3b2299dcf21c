// A document that is being edited: its text, its history, and the places in it that forms are tied to.

import { readable } from "./json.js";

const MOST_UNDONE = 100;
/** Of history, in characters. A browser lets a tab store about five million. */
const MOST_STORED = 1_000_000;

/** @typedef {(string | number)[]} Path */
/** Where a text came from, and what to know of that. @typedef {{title: string, notes: Warning[]}} Source */
/** @typedef {{text: string, source?: Source}} State */
/** @typedef {{base: string, states: State[], at: number}} Stored */

/**
 * @param {unknown} value
 * @returns {value is JsonObject}
 */
export function isObject(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * Forms change only the places that they are tied to, so whatever else the document holds is kept. It outlives a
 * reload, with its history. It sends "typed" for a change within a field, and "replaced" when forms must be redrawn.
 */
export class Draft extends EventTarget {
  /** @type {Json | undefined} */
  value;
  /** False once the browser has refused to store it. */
  isKept = true;
  /** @type {Stored} */
  #history;
  /** Typing in one place is one step to undo. @type {string | undefined} */
  #typedIn;

  /**
   * @param {string} name Where it is stored.
   * @param {string} base The text as the service has it.
   */
  constructor(name, base) {
    super();
    this.name = `slipfield.draft.${name}`;
    /** @type {Stored | null} */
    const stored = JSON.parse(sessionStorage.getItem(this.name) ?? "null");
    const isOfUse = stored && (stored.base === base || stored.states[stored.at]?.text !== stored.base);
    this.#history = isOfUse ? stored : { base, states: [{ text: base }], at: 0 };
    /** The service's own text has changed since this draft was begun. */
    this.isBehind = this.#history.base !== base;
    this.value = parse(this.text);
  }

  /** @returns {string} */
  get text() {
    return this.#history.states[this.#history.at]?.text ?? "";
  }

  /** @returns {Source | undefined} */
  get source() {
    return this.#history.states[this.#history.at]?.source;
  }

  /** @returns {boolean} */
  get isChanged() {
    return this.text !== this.#history.base;
  }

  /** @returns {Field} */
  get root() {
    return new Field(this, []);
  }

  /**
   * @param {string} text
   * @param {string} [typedIn] The field in which it was typed, if the forms can stay as they are.
   * @returns {void}
   */
  write(text, typedIn) {
    this.open({ text, source: this.source }, typedIn);
  }

  /**
   * Takes another document, as a step that can be undone.
   * @param {State} state
   * @param {string} [typedIn]
   * @returns {void}
   */
  open(state, typedIn) {
    if (state.text === this.text && typedIn !== undefined) return;
    const history = this.#history;
    const isSameStep = state.text === this.text || (typedIn !== undefined && typedIn === this.#typedIn);
    history.states = [...history.states.slice(0, history.at + (isSameStep ? 0 : 1)), state].slice(-MOST_UNDONE);
    history.at = history.states.length - 1;
    this.#changed(typedIn);
  }

  /**
   * Sets several places as one step. Undefined removes one.
   * @param {[Field, Json | undefined][]} changes
   * @param {string} [typedIn]
   * @returns {void}
   */
  change(changes, typedIn) {
    const value = changes.reduce((all, [field, part]) => withPart(all, field.path, part), this.value);
    this.write(readable(value ?? {}), typedIn);
  }

  /** @type {(steps: number) => boolean} */
  canStep = (steps) => this.#history.states[this.#history.at + steps] !== undefined;

  /**
   * Undoes with −1, and redoes with 1.
   * @param {number} steps
   * @returns {void}
   */
  step(steps) {
    if (!this.canStep(steps)) return;
    this.#history.at += steps;
    this.#changed(undefined);
  }

  /** @returns {void} */
  discard() {
    sessionStorage.removeItem(this.name);
  }

  /**
   * @param {string | undefined} typedIn
   * @returns {void}
   */
  #changed(typedIn) {
    [this.#typedIn, this.value] = [typedIn, parse(this.text)];
    const { base, states, at } = this.#history;
    const first = Math.max(0, at - Math.floor(MOST_STORED / (this.text.length + 1)));
    try {
      sessionStorage.setItem(this.name, JSON.stringify({ base, states: states.slice(first, at + 1), at: at - first }));
      this.isKept = true;
    } catch {
      this.discard();
      this.isKept = false;
    }
    this.dispatchEvent(new Event(typedIn === undefined ? "replaced" : "typed"));
  }
}

/** One place in a draft, which need not hold anything yet. */
export class Field {
  /**
   * @param {Draft} draft
   * @param {Path} path
   */
  constructor(draft, path) {
    this.draft = draft;
    this.path = path;
    this.pointer = path.map((step) => `/${String(step).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
  }

  /** @type {(...steps: Path) => Field} */
  at = (...steps) => new Field(this.draft, [...this.path, ...steps]);

  /** @returns {Json | undefined} */
  get value() {
    return this.path.reduce(partOf, this.draft.value) ?? undefined;
  }

  /** @returns {boolean} */
  get isGiven() {
    return this.value !== undefined;
  }

  /** @returns {string} */
  get text() {
    return typeof this.value === "object" ? JSON.stringify(this.value) : String(this.value ?? "");
  }

  /** NaN unless it holds one. @returns {number} */
  get number() {
    return this.text.trim() === "" ? Number.NaN : Number(this.text);
  }

  /** The items of a list, or the members of an object. @returns {Field[]} */
  get parts() {
    const { value } = this;
    return (Array.isArray(value) ? [...value.keys()] : Object.keys(isObject(value) ? value : {})).map((key) =>
      this.at(key),
    );
  }

  /** @returns {string} */
  get key() {
    return String(this.path.at(-1));
  }

  /** Takes what is being typed. @type {(value: Json | undefined) => void} */
  type = (value) => this.draft.change([[this, value]], this.pointer);

  /** Takes a value that may call for other forms. @type {(value: Json | undefined) => void} */
  replace = (value) => this.draft.change([[this, value]]);

  /** @type {(...items: Json[]) => void} */
  append = (...items) => this.replace([...(Array.isArray(this.value) ? this.value : []), ...items]);
}

/**
 * @param {string} text
 * @returns {Json | undefined}
 */
function parse(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * @param {Json | undefined} whole
 * @param {string | number} step
 * @returns {Json | undefined}
 */
function partOf(whole, step) {
  if (Array.isArray(whole)) return whole[Number(step)];
  return isObject(whole) && Object.hasOwn(whole, step) ? whole[step] : undefined;
}

/**
 * A copy with one part set, or removed.
 * @param {Json | undefined} whole
 * @param {Path} path
 * @param {Json | undefined} part
 * @returns {Json | undefined}
 */
function withPart(whole, [step, ...rest], part) {
  if (step === undefined) return part;
  const inner = withPart(partOf(whole, step), rest, part);
  if (inner === undefined && partOf(whole, step) === undefined && !isObject(whole)) return whole;
  if (typeof step === "number")
    return (Array.isArray(whole) ? whole : []).toSpliced(step, 1, ...(inner === undefined ? [] : [inner]));
  return { ...(isObject(whole) && whole), [step]: inner };
}
