// What holds for every page: keys, users' text, and a page on another origin. Run these with scripts/check-web.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import test from "node:test";
import { box, button, csv, example, keyboard, link, list, rows, tab } from "./controls.js";
import { options, start, TABLET } from "./harness.js";

const MARKUP = `<img id="planted" src=x onerror=alert(1)></script>&amp;`;

test("with a key, by keyboard alone, a long job is followed and cancelled", options, async (t) => {
  const { page, base, look, slipfield } = await start(t, { expected: /status of 401/ });
  const key = slipfield("keys", "create", "--name", "browser", "--role", "write");
  const { press, showTab } = keyboard(page);
  await page.goto(base);
  await press(list(page, "Example"), "ArrowDown");
  await page.getByText("This service needs a key.").waitFor();
  await look("key");
  await page.keyboard.insertText(key);
  await page.keyboard.press("Enter");
  await page.getByText("No faults.").waitFor();
  await page.keyboard.press("Control+Enter");
  const [saved] = await Promise.all([page.waitForEvent("download"), press(button(page, "Calculation report"))]);
  assert.match(readFileSync(await saved.path(), "utf8"), /Sign-off/);

  await press(button(page, "Edit a copy"));
  const job = JSON.parse(example("congress-street.json"));
  const values = Array.from({ length: 200 }, (_, step) => 1 + step / 1000);
  job.section.model_factor = 1;
  job.analysis = { slices: 500, search: { effort: 10 }, sweep: { variable: "model_factor", values } };
  await showTab("JSON");
  await press(page.getByLabel("Job, as JSON"), "Control+A");
  await page.keyboard.insertText(JSON.stringify(job));
  await press(button(page, "Run analysis"));
  await page.getByText(/^\d+%$/).waitFor();
  await look("progress");
  await press(button(page, "Cancel"));
  await page.getByText("cancelled", { exact: true }).waitFor();
});

test("names that hold markup stay text", options, async (t) => {
  const { page, base, look } = await start(t, { device: TABLET });
  const isText = async (shown) => {
    await shown.getByText(MARKUP).and(shown.locator(":not(title, option)")).first().waitFor();
    assert.equal(await shown.locator("#planted").count(), 0);
  };
  await page.goto(base);
  const job = JSON.parse(example("rail-cutting-storm.json").replaceAll('"till"', JSON.stringify(MARKUP)));
  await tab(page, "JSON").click();
  await page.getByLabel("Job, as JSON").fill(JSON.stringify({ ...job, name: MARKUP }));
  await button(page, "Run analysis").click();
  await rows(page, "Sweep").first().waitFor();
  await isText(page);
  await look("tablet-result");
  const id = page.url().split("/").pop();

  await link(page, "Portfolios").click();
  await box(page, "Id").fill(MARKUP);
  await page.getByLabel("Begin with the example's").check();
  await button(page, "Create portfolio").click();
  const cell = `"${MARKUP.replaceAll('"', '""')}"`;
  const register = `id,name,route,chainage,height,angle,soil,lat,lon,${cell}\n${cell},${cell},${cell},1,5,30,stiff clay,53,-8,${cell}\n`;
  await page.getByLabel("Register (CSV, workbook or GeoJSON)").setInputFiles(csv(register));
  await button(page, "Import").click();
  await link(page, "Go to the ranking").click();
  await rows(page, "Ranking").waitFor();
  await button(page, "Assess all assets").click();
  await page.getByText("Baseline finished").waitFor();
  await rows(page, "Ranking").getByText("not assessed").waitFor({ state: "detached" });
  await isText(page);
  await look("tablet-ranking");
  await rows(page, "Ranking").getByRole("link").click();
  await rows(page, "History").waitFor();
  await isText(page);
  await look("tablet-asset");

  await page.goto(new URL(await link(page, "Calculation report").getAttribute("href"), base).href);
  await isText(page);
  await page.goto(`${base}/v1/jobs/${id}/report`);
  await isText(page);
  await page.goto(`${base}/v1/jobs/${id}/section.svg`);
  assert.equal(await page.evaluate(() => document.querySelector("svg > title").textContent), MARKUP);
});

test("the example on another origin submits a job with a key, follows it and shows its drawing", options, async (t) => {
  const site = createServer(({ url }, reply) => {
    const [name, type] = url === "/client.js" ? ["client.js", "text/javascript"] : ["index.html", "text/html"];
    reply.setHeader("Content-Type", type).end(example(`other-origin/${name}`));
  }).listen(0, "127.0.0.1");
  t.after(() => site.close());
  await once(site, "listening");
  const origin = `http://127.0.0.1:${site.address().port}`;
  const { page, base, slipfield } = await start(t, {
    origin,
    flags: ["--cors-origin", origin],
    expected: /status of 401/,
  });
  const key = slipfield("keys", "create", "--name", "portal", "--role", "write");
  await page.goto(origin);
  await box(page, "Service").fill(base);
  await box(page, "Job").setInputFiles({ ...csv(example("embankment.json")), name: "job.json" });
  await box(page, "Key").fill("wrong");
  await button(page, "Analyse").click();
  await page.getByText("this key is unknown or revoked").waitFor();

  await box(page, "Key").fill(key);
  await Promise.all([page.waitForResponse(/\/events$/), button(page, "Analyse").click()]);
  await page.getByText(/^Probability of failure: \d/).waitFor();
  assert.equal(await page.getByRole("img").evaluate((image) => image.decode().then(() => image.naturalWidth)), 900);
});
