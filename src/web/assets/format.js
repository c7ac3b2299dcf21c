// Numbers, times and names as a reader expects to see them.

const NONE = "–";

/** @type {(value: number | null, decimals?: number) => string} */
export const fixed = (value, decimals = 2) =>
  value === null
    ? NONE
    : value
        .toFixed(decimals)
        .replace(/^-(?=[0.]*$)/, "")
        .replace("-", "−");

/** @type {(value: number | null) => string} */
export const signed = (value) => (value !== null && value >= 0.005 ? "+" : "") + fixed(value);

/** @type {(value: number, decimals?: number) => string} */
export const count = (value, decimals = 3) => value.toLocaleString("en", { maximumFractionDigits: decimals });

/**
 * Three figures, with a power of ten below a thousandth.
 * @param {number | null} value
 * @returns {string}
 */
export function figure(value) {
  if (value === null) return NONE;
  if (value === 0 || Math.abs(value) >= 0.001) return value.toLocaleString("en", { maximumSignificantDigits: 3 });
  const [mantissa, power = ""] = value.toExponential(2).split("e-");
  return `${mantissa}×10⁻${power.replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹".charAt(Number(digit)))}`;
}

/** @type {(name: string | null) => string} */
export const words = (name) => name?.replace("non_", "non-").replaceAll("_", " ") ?? NONE;

/** @type {(instant: string | number) => string} */
export const time = (instant) =>
  new Date(instant).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

/** A sum of money, to the unit unless it is small. @type {(value: number) => string} */
export const amount = (value) => (Math.abs(value) < 100 ? figure(value) : count(Math.round(value)));

/** @type {(number: number, noun: string) => string} */
export const several = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

/** @type {(units: string | undefined) => UnitNames} */
export const unitsOf = (units) =>
  units === "us"
    ? { length: "ft", pressure: "psf", weight: "pcf", force: "lb", rain: "in/h" }
    : { length: "m", pressure: "kPa", weight: "kN/m³", force: "kN", rain: "mm/h" };

/** @type {Record<string, string>} */
export const METHODS = {
  ordinary: "Ordinary",
  bishop: "Bishop",
  janbu: "Janbu",
  janbu_corrected: "Janbu, corrected",
  spencer: "Spencer",
  morgenstern_price: "Morgenstern-Price",
  load_factor: "Load factor",
  uplift_van: "Uplift-Van",
};

/** The best level is not shown as "high", which beside a risk would read as the worst. @type {Record<string, string>} */
const STATES = {
  high: "highly reliable",
  stale: "out of date",
  unassessed: "not assessed",
};

/** @type {(state: string) => string} */
export const stateName = (state) => STATES[state] ?? words(state);

/** "clay.friction_angle" as "clay, friction angle". @type {(name: string | null) => string} */
export const variableName = (name) => name?.replace(/\.(?=[a-z])/g, ", ").replaceAll("_", " ") ?? "";
