// Finding and working the dashboard's controls, as a user names them.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

export const file = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
export const example = (name) => file(`examples/${name}`);
export const csv = (text) => ({ name: "register.csv", mimeType: "text/csv", buffer: Buffer.from(text) });

const byRole = (role) => (within, name) => within.getByRole(role, { name, exact: true });
export const [button, link, tab, group, list] = ["button", "link", "tab", "group", "combobox"].map(byRole);
export const box = (within, name) => within.getByLabel(name, { exact: true });
export const rows = (page, name) => byRole("region")(page, name).locator("tbody tr");

/** What the JSON tab holds. */
export async function jobOf(page) {
  await tab(page, "JSON").click();
  return JSON.parse(await page.getByLabel("Job, as JSON").inputValue());
}

/** Waits for what a page will come to show. */
export async function until(look, expected) {
  for (let tries = 0; tries < 900 && JSON.stringify(await look()) !== JSON.stringify(expected); tries++)
    await new Promise((resolve) => setTimeout(resolve, 100));
  assert.deepEqual(await look(), expected);
}

/** Works the page with keys alone: each control is reached by Tab or Shift+Tab from wherever the focus is. */
export function keyboard(page) {
  const reach = async (target) => {
    await target.waitFor();
    const way = (element) => {
      const order = element.compareDocumentPosition(document.activeElement);
      const isBehind = order & Node.DOCUMENT_POSITION_FOLLOWING;
      return element === document.activeElement ? "" : isBehind ? "Shift+Tab" : "Tab";
    };
    for (let stops = 0, key = await target.evaluate(way); key; key = await target.evaluate(way)) {
      assert.ok(stops++ < 80, `the keyboard cannot reach ${target}`);
      await page.keyboard.press(key);
    }
  };
  const press = async (target, key = "Enter") => {
    await reach(target);
    await page.keyboard.press(key);
  };
  return {
    press,
    async type(target, text) {
      await press(target, "Control+A");
      await page.keyboard.type(String(text));
    },
    async choose(target, label) {
      const stepsTo = (select, label) =>
        [...select.options].findIndex((option) => option.text === label) - select.selectedIndex;
      await reach(target);
      for (let left = await target.evaluate(stepsTo, label); left; left = await target.evaluate(stepsTo, label))
        for (let step = 0; step < Math.abs(left); step++) await page.keyboard.press(left > 0 ? "ArrowDown" : "ArrowUp");
    },
    async showTab(name) {
      await reach(page.getByRole("tab", { selected: true }));
      while ((await tab(page, name).getAttribute("aria-selected")) !== "true") await page.keyboard.press("ArrowRight");
    },
  };
}
