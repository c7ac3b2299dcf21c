// The forms for what a portfolio's assets share.

import { h } from "../dom.js";
import { unitsOf } from "../format.js";
import { choice, note, number, row, text } from "../forms/controls.js";
import { extras, inlineExtras, list } from "../forms/groups.js";
import { savingForm } from "../forms/saving.js";
import { settingsForms } from "../slope/analysis.js";
import { freeName } from "../slope/names.js";
import { soilForms } from "../slope/soils.js";
import { UNIT_SYSTEMS } from "../slope/tabs.js";
import { columnControl, columnLabels, wordsOf } from "./columns.js";
import { hazardForm } from "./hazard.js";

/** @typedef {import("../forms/draft.js").Field} Field */

/** @type {PortfolioView} */
export async function settings({ portfolio, url, address, signal }) {
  const stored = { ...portfolio, id: undefined, next_run_at: undefined };
  const saved = () => location.assign(address({}));
  return [savingForm({ url, subject: "Soils and settings", stored, saved, signal }, tabs)];
}

/**
 * @param {Field} portfolio
 * @returns {import("../forms/workbench.js").Tabs}
 */
function tabs(portfolio) {
  const units = unitsOf(portfolio.at("units").text);
  return {
    Soils: [
      note(
        "Assets refer to these by name. A change to one makes its assets out of date until they are assessed again.",
      ),
      soilForms(portfolio.at("soils"), portfolio, units),
    ],
    Hazard: [
      note("With a hazard, assets are ranked by their risk in one year, and a forecast can be read at once."),
      hazardForm(portfolio, units),
    ],
    Repairs: [note("Each is a change to an asset's row in the register, at a price."), repairs(portfolio, units)],
    Analysis: settingsForms(portfolio.at("analysis"), units),
    General: general(portfolio),
  };
}

/**
 * @param {Field} portfolio
 * @param {UnitNames} units
 * @returns {HTMLElement}
 */
function repairs(portfolio, units) {
  const [all, labels] = [portfolio.at("repairs"), columnLabels(units)];
  const soils = portfolio.at("soils").parts.map((soil) => soil.at("name").text);
  const amounts = Object.fromEntries(Object.entries(labels).filter(([key]) => !wordsOf(key, soils)));
  /** @type {(field: Field, label: string) => HTMLElement} */
  const control = (field, label) => columnControl(field, label, soils);
  return list(all, { noun: "repair", blank: () => ({ name: freeName(all, "repair"), cost: {} }) }, (repair) => [
    row(
      text(repair.at("name"), "Name"),
      number(repair.at("cost", "fixed"), "Fixed cost", "0"),
      number(repair.at("cost", "per_metre"), "Per metre of route", "0"),
      number(repair.at("cost", "per_square_metre"), "Per m² of face", "0"),
    ),
    inlineExtras(repair.at("add"), "It adds to", amounts, control),
    inlineExtras(repair.at("set"), "It sets", labels, control),
  ]);
}

/**
 * @param {Field} portfolio
 * @returns {Child[]}
 */
function general(portfolio) {
  /** @type {(schedule: Field) => Child[]} */
  const schedule = (schedule) => [
    row(text(schedule.at("cron"), "When"), text(schedule.at("timezone"), "Time zone", "UTC")),
    note("@daily, @weekly, @monthly, or cron's five fields: 0 2 * * MON is each Monday at 02:00."),
  ];
  return [
    row(
      text(portfolio.at("name"), "Name"),
      choice(portfolio.at("units"), "Its numbers are in", UNIT_SYSTEMS, "si"),
      number(portfolio.at("target_beta"), "Target β", "3.8"),
    ),
    extras(portfolio, {
      schedule: ["Schedule of runs", { cron: "@weekly" }, schedule],
      keep: ["Removing old runs", { runs: 12 }, (keep) => [row(number(keep.at("runs"), "Runs to keep"))]],
    }),
    h(
      "p",
      { class: "note", "data-pointer": "/register" },
      "How a register's columns are read is set as it is imported.",
    ),
  ];
}
