// The dashboard as its users meet it. Run it with scripts/check-web.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import { start } from "./harness.js";

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");
const csv = (text) => ({ name: "register.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
const TABLET = { viewport: { width: 768, height: 1024 }, hasTouch: true };
const MARKUP = `<img id="planted" src=x onerror=alert(1)></script>&amp;`;
const options = { timeout: 120_000 };

const button = (page, name) => page.getByRole("button", { name, exact: true });
const link = (page, name) => page.getByRole("link", { name, exact: true });
const rows = (page, name) => page.getByRole("region", { name, exact: true }).locator("tbody tr");

async function createPortfolio(page, id) {
  await link(page, "Portfolios").click();
  await page.getByLabel("Id", { exact: true }).fill(id);
  await button(page, "Create portfolio").click();
  await page.getByText("There are no assets yet").waitFor();
}

async function importRegister(page, text) {
  await page.getByLabel("Register (CSV, workbook or GeoJSON)").setInputFiles(csv(text));
  await button(page, "Import").click();
}

async function assessAll(page) {
  await button(page, "Assess all assets").click();
  await page.getByText("Baseline finished").waitFor();
  await button(page, /^not assessed/).waitFor({ state: "detached" });
}

test("from the empty dashboard to a result and its report", options, async (t) => {
  const { page, base, look } = await start(t);
  await page.goto(base);
  await page.getByText("Pick an example").waitFor();
  await look("empty");
  await page.getByLabel("Example").selectOption("congress-street.json");
  await page.getByText("No faults.").waitFor();
  await look("editor");
  await button(page, "Run analysis").click();
  await rows(page, "Failure modes").first().waitFor();
  await look("result");

  const { result } = await (await fetch(`${base}/v1/jobs/${page.url().split("/").pop()}`)).json();
  const betas = await rows(page, "Failure modes").locator("td:nth-child(3)").allTextContents();
  assert.ok(betas.length >= 3);
  assert.deepEqual(
    betas,
    result.modes.map((mode) => mode.beta.toFixed(2)),
  );

  const [report] = await Promise.all([page.waitForEvent("popup"), link(page, "Calculation report").click()]);
  await report.getByRole("heading", { name: "Sign-off" }).waitFor();
  await look("report", report);

  await button(page, "Edit a copy").click();
  await page.getByText("No faults.").waitFor();
  assert.deepEqual(
    JSON.parse(await page.getByLabel("Job, as JSON").inputValue()),
    JSON.parse(example("congress-street.json")),
  );
  await link(page, "Jobs").click();
  await rows(page, "Jobs").getByText("succeeded").waitFor();
  await look("jobs");
});

test("the probability of failure adds up, and a result with no corrections still shows", options, async (t) => {
  const { page, base, look } = await start(t);
  const posted = await fetch(`${base}/v1/jobs?wait=60`, { method: "POST", body: example("congress-street.json") });
  const job = await posted.json();
  await page.route(`**/v1/jobs/${job.id}`, (route) => route.fulfill({ json: job }));
  const tiles = page.locator(".tiles");

  Object.assign(job.result.system, { probability_of_failure: 0.3874, cov: 0.021 });
  for (const mode of job.result.modes) mode.corrected_probability = mode.rank === 2 ? 0.2396 : 0.1;
  await page.goto(`${base}/#/jobs/${job.id}`);
  await tiles.getByText("Mode 2, corrected, 0.24; other surfaces add 0.147").waitFor();
  await tiles.getByText("cov 0.021").waitFor();
  assert.equal(await rows(page, "Failure modes").nth(1).locator("td:nth-child(5)").textContent(), "0.24");
  await look("corrected");

  job.result.system.cov = undefined;
  for (const mode of job.result.modes) mode.corrected_probability = undefined;
  await page.reload();
  await tiles.getByText("First-order bounds").waitFor();
  assert.doesNotMatch(await page.locator("main").textContent(), /Corrected|other surfaces add|cov |NaN|undefined/);
});

test("from an uploaded register to its worst asset, then a storm", options, async (t) => {
  const { page, base, look } = await start(t);
  await page.goto(base);
  await createPortfolio(page, "western");
  await importRegister(page, example("register.csv"));
  await page.getByText("Imported 40 rows: 40 new").waitFor();
  assert.equal(await rows(page, "Ranking").getByText("not assessed").count(), 40);
  await assessAll(page);
  assert.equal(await page.getByRole("img", { name: "Assets by location" }).locator("circle").count(), 40);
  await look("portfolio");

  const { items } = await (await fetch(`${base}/v1/portfolios/western/ranking`)).json();
  const worst = items.reduce((a, b) => (b.risk > a.risk ? b : a));
  await page.locator(`#level-${worst.performance}`).click();
  await page.getByRole("heading", { name: / only$/ }).waitFor();
  assert.equal(
    await rows(page, "Ranking").count(),
    items.filter((item) => item.performance === worst.performance).length,
  );
  await rows(page, "Ranking").getByRole("link").first().click();
  await page.getByRole("heading", { name: worst.name, exact: true }).waitFor();
  assert.equal(
    await rows(page, "History").locator("td:nth-child(4)").textContent(),
    worst.beta.toFixed(2).replace("-", "−"),
  );
  await look("asset");

  await link(page, "Synthetic rail network").click();
  await page.getByText("Scenario", { exact: true }).click();
  await page.getByLabel("Rain (mm/h)").fill("10");
  await page.getByLabel("Hours of rain").fill("48");
  await button(page, "Run scenario").click();
  await page.getByText("10 mm/h for 48 h finished: 40 of 40 assessed, 0 failed").waitFor();
  await rows(page, "Ranking").getByText("planar").first().waitFor();
  await look("scenario");
  await link(page, "Portfolios").click();
  await link(page, "western").waitFor();
  await look("portfolios");
});

test("faults are listed as they are made, and lead to their place", options, async (t) => {
  const { page, base, look } = await start(t, { device: TABLET, expected: /status of 422/ });
  await page.goto(base);
  const area = page.getByLabel("Job, as JSON");
  const job = JSON.parse(example("congress-street.json"));
  await area.fill(JSON.stringify(job));
  await page.getByText("No faults.").waitFor();
  job.section.materials[1].unit_weight = -18.5;
  await area.fill(JSON.stringify(job, null, 1));
  await button(page, "/section/materials/1/unit_weight").tap();
  assert.equal(await area.evaluate((text) => text.value.slice(text.selectionStart, text.selectionEnd)), "-18.5");
  await look("tablet-faults");

  await createPortfolio(page, "western");
  await importRegister(page, "id,height,angle,soil\nA,5,30,stiff clay\nB,tall,30,stiff clay\n");
  await page.getByText('row 3 (B), height: "tall" is not a number').waitFor();
  await page.getByLabel("Skip rows with faults").check();
  await button(page, "Import").click();
  await page.getByText("Imported 1 row: 1 new").waitFor();
  await page.getByText('row 3 (B), height: "tall" is not a number').waitFor();
  await look("tablet-import");
});

test("with a key, by keyboard alone, a long job is followed and cancelled", options, async (t) => {
  const { page, base, look, slipfield } = await start(t, { expected: /status of 401/ });
  const key = slipfield("keys", "create", "--name", "browser", "--role", "write");
  const tabTo = async (target) => {
    await target.waitFor();
    for (let stops = 0; !(await target.evaluate((element) => element === document.activeElement)); stops++) {
      assert.ok(stops < 30, "the keyboard cannot reach it");
      await page.keyboard.press("Tab");
    }
  };
  const press = async (target) => {
    await tabTo(target);
    await page.keyboard.press("Enter");
  };
  await page.goto(base);
  await tabTo(page.getByLabel("Example"));
  await page.keyboard.press("ArrowDown");
  await page.getByText("This service needs a key.").waitFor();
  await look("key");
  await page.keyboard.insertText(key);
  await page.keyboard.press("Enter");
  await page.getByText("No faults.").waitFor();
  await press(button(page, "Run analysis"));
  const [saved] = await Promise.all([page.waitForEvent("download"), press(button(page, "Calculation report"))]);
  assert.match(readFileSync(await saved.path(), "utf8"), /Sign-off/);

  await press(button(page, "Edit a copy"));
  const job = JSON.parse(example("congress-street.json"));
  const values = Array.from({ length: 200 }, (_, step) => 1 + step / 1000);
  job.section.model_factor = 1;
  job.analysis = { slices: 500, search: { effort: 10 }, sweep: { variable: "model_factor", values } };
  await tabTo(page.getByLabel("Job, as JSON"));
  await page.keyboard.press("Control+A");
  await page.keyboard.insertText(JSON.stringify(job));
  await page.keyboard.press("Control+Enter");
  await page.getByText(/^\d+%$/).waitFor();
  await look("progress");
  await press(button(page, "Cancel"));
  await page.getByText("cancelled", { exact: true }).waitFor();
});

test("names that hold markup stay text", options, async (t) => {
  const { page, base, look } = await start(t, { device: TABLET });
  const isText = async (shown) => {
    await shown.getByText(MARKUP).and(shown.locator(":not(title)")).first().waitFor();
    assert.equal(await shown.locator("#planted").count(), 0);
  };
  await page.goto(base);
  const job = JSON.parse(example("rail-cutting-storm.json").replaceAll('"till"', JSON.stringify(MARKUP)));
  await page.getByLabel("Job, as JSON").fill(JSON.stringify({ ...job, name: MARKUP }));
  await button(page, "Run analysis").click();
  await rows(page, "Sweep").first().waitFor();
  await isText(page);
  await look("tablet-result");
  const id = page.url().split("/").pop();

  await createPortfolio(page, MARKUP);
  const cell = `"${MARKUP.replaceAll('"', '""')}"`;
  await importRegister(
    page,
    `id,name,height,angle,soil,lat,lon,${cell}\n${cell},${cell},5,30,stiff clay,53,-8,${cell}\n`,
  );
  await page.getByText("1 new").waitFor();
  await assessAll(page);
  await isText(page);
  await look("tablet-portfolio");
  await rows(page, "Ranking").getByRole("link").click();
  await rows(page, "History").waitFor();
  await isText(page);
  await look("tablet-asset");

  await page.goto(`${base}/v1/jobs/${id}/report`);
  await isText(page);
  await page.goto(`${base}/v1/jobs/${id}/section.svg`);
  assert.equal(await page.evaluate(() => document.querySelector("svg > title").textContent), MARKUP);
});
