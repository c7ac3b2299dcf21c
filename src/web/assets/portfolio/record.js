// What is recorded of one asset: as a list to read, and as forms to change it.

import { amount, count, unitsOf } from "../format.js";
import { note, number, row, text } from "../forms/controls.js";
import { extras, named, topic } from "../forms/groups.js";
import { jobTabs } from "../slope/tabs.js";
import { facts } from "../widgets.js";
import { columnControl, columnLabels, slopeColumns } from "./columns.js";
import { hazardForm } from "./hazard.js";

/** @typedef {import("../forms/draft.js").Field} Field */

/**
 * @param {Asset} asset
 * @param {Units} units
 * @returns {HTMLElement}
 */
export function record({ slope, consequence, consequence_unknown, location, route, chainage, hazard, tags }, units) {
  const labels = columnLabels(unitsOf(units));
  /** @type {[string, Child][]} */
  const own = Object.entries(slope ?? { Section: "its own job" }).map(([name, value]) => [
    labels[name] ?? name,
    typeof value === "number" ? count(value) : value,
  ]);
  const rest = Object.entries({
    Consequence: consequence_unknown && consequence === 1 ? "unknown" : amount(consequence),
    Route: route,
    Chainage: chainage,
    Location: location && `${count(location.lat, 6)}, ${count(location.lon, 6)}`,
    Hazard: hazard && "its own",
  });
  return facts("record", [...own, ...rest.filter(([, value]) => value !== undefined), ...Object.entries(tags ?? {})]);
}

/**
 * @param {Field} asset
 * @param {Portfolio} portfolio
 * @returns {import("../forms/workbench.js").Tabs}
 */
export function assetTabs(asset, portfolio) {
  const [units, soils] = [unitsOf(portfolio.units), portfolio.soils.map((soil) => soil.name)];
  const groups = Object.entries(slopeColumns(units)).map(([title, labels]) => {
    const controls = Object.entries(labels).map(([key, label]) => columnControl(asset.at("slope", key), label, soils));
    return topic(asset.at("slope"), title, row(...controls));
  });
  /** @type {(place: Field) => Child[]} */
  const location = (place) => [row(number(place.at("lat"), "Latitude (°)"), number(place.at("lon"), "Longitude (°)"))];
  const isUnknown = asset.at("consequence_unknown").isGiven;
  return {
    ...(asset.at("job").isGiven ? jobTabs(asset.at("job"), portfolio) : { Slope: groups }),
    Record: [
      row(text(asset.at("name"), "Name"), number(asset.at("consequence"), "Consequence of a failure", "1")),
      isUnknown && note("While the consequence is 1, it counts as unknown."),
      row(
        text(asset.at("route"), "Route"),
        text(asset.at("chainage"), "Chainage"),
        text(asset.at("portfolio"), "Portfolio"),
      ),
      extras(asset, { location: ["Location", { lat: "", lon: "" }, location] }),
      topic(
        asset.at("tags"),
        "Tags",
        named(asset.at("tags"), "tag", "", (tag) => [text(tag, "Text")]),
      ),
    ],
    "Own hazard": [
      note("In place of the portfolio's, as for a slope that has slipped or is new."),
      hazardForm(asset, units),
    ],
  };
}
