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

/** @type {(value: number) => string} */
export const count = (value) => value.toLocaleString("en");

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

/** @type {(units: Units) => {length: string, pressure: string, rain: string}} */
export const unitsOf = (units) =>
  units === "us" ? { length: "ft", pressure: "psf", rain: "in/h" } : { length: "m", pressure: "kPa", rain: "mm/h" };
