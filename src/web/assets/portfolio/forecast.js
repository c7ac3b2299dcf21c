// The slider that ranks the assets for one value of the hazard.

import { h } from "../dom.js";
import { unitsOf } from "../format.js";
import { hazardLabels } from "./hazard.js";

/**
 * Its `show` sets the controls to a value, or to no forecast.
 * @param {NetworkHazard} hazard
 * @param {Units} units
 * @param {(at: string | null) => void} chosen
 * @returns {{element: HTMLElement, show: (at: string | null | undefined) => void}}
 */
export function forecast({ kind, hours, return_periods: periods }, units, chosen) {
  const label = `${hazardLabels(unitsOf(units))[kind]}${hours ? ` for ${hours} h` : ""}`;
  const values = periods.map(([, value]) => value);
  const [least, most] = [Math.min(0, ...values), Math.max(...values)];
  const step = 10 ** Math.floor(Math.log10((most - least) / 10));
  const range = { min: Math.floor(least / step) * step, max: most + (most - least) / 2, step, list: "return-periods" };
  const slider = h("input", { type: "range", ...range, "aria-label": `Forecast: ${label}` });
  const box = h("input", { type: "number", step: "any", placeholder: "none", "aria-label": label });
  const marks = h("datalist", { id: "return-periods" }, ...values.map((value) => h("option", { value })));
  const back = h("button", { click: () => chosen(null) }, "No forecast");
  slider.addEventListener("input", () => {
    box.value = slider.value;
  });
  for (const control of [slider, box]) control.addEventListener("change", () => chosen(control.value || null));
  const known = periods.map(([years, value]) => `${value} once in ${years} years`).join(", ");
  const element = h(
    "div",
    { class: "forecast" },
    h("div", {}, h("strong", {}, "Forecast"), ` ${label}`, h("div", { class: "note" }, known)),
    h("div", { class: "actions" }, slider, marks, box, back),
  );
  /** @type {(at: string | null | undefined) => void} */
  const show = (at) => {
    [slider.value, box.value] = [at ?? String(range.min), at ?? ""];
    element.classList.toggle("idle", !at);
  };
  return { element, show };
}
