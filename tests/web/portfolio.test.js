// The manager's pages: from a register to a plan. Run these with scripts/check-web.

import assert from "node:assert/strict";
import test from "node:test";
import { box, button, csv, example, file, group, keyboard, link, list, rows, tab, until } from "./controls.js";
import { options, start, TABLET } from "./harness.js";

const REGISTER = "Register (CSV, workbook or GeoJSON)";
const ids = (page, table) => rows(page, table).getByRole("link").allTextContents();

test("by keyboard and with no JSON, a railway's register goes from upload to a plan", options, async (t) => {
  const { page, base, api, look } = await start(t);
  const { press, type, choose } = keyboard(page);
  const upload = async () => {
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(box(page, REGISTER), "Space")]);
    await chooser.setFiles(csv(file("tests/service/registers/railway.csv")));
  };
  await page.goto(base);
  await press(link(page, "Portfolios"));
  await type(box(page, "Id"), "western");
  await press(page.getByLabel("Begin with the example's"), "Space");
  await press(button(page, "Create portfolio"));
  await upload();
  await page.getByText("A new asset needs its soil").waitFor();
  for (const [name, ours] of Object.entries({ "Start Mileage": "chainage", Geology: "soil", EACB: "consequence" }))
    await choose(list(page, `${name} is`), ours);
  const soils = { "London Clay Formation": "stiff clay", Alluvium: "soft clay", Chalk: "glacial till" };
  for (const [word, soil] of Object.entries(soils)) await choose(list(page, `${word} (1 row)`), soil);
  await press(page.getByText("What each value of EACB means"));
  for (const [band, cost] of Object.entries({ 3: 300000, 4: 900000, 2: 50000 }))
    await type(box(page, `${band} (1 row)`), cost);
  await press(page.getByText("Choose a column"));
  await press(button(page, "Add: Pore pressure ratio ru"));
  await page.keyboard.type("0.1");
  await type(box(page, "Grid of easting and northing"), "EPSG:27700");
  await press(button(page, "Check only"));
  await rows(page, "First rows").getByText("51.5074, −0.4563").waitFor();
  assert.equal((await api("portfolios/western/summary")).total, 0);
  await look("import");
  await press(button(page, "Import"));
  await page.getByText("Imported 3 rows: 3 new").waitFor();
  const { slope, consequence, route, chainage } = await api("assets/100231");
  assert.deepEqual(slope, { height: 6.5, angle: 28, soil: "stiff clay", type: "cutting", ru: 0.1 });
  assert.deepEqual([consequence, route, chainage], [300000, "Western", "12.0880"]);

  await press(link(page, "Plan"));
  await page.getByText("Left out: 3 assets whose risk is not known").waitFor();
  await press(button(page, "Assess the assets and their repairs"));
  await page.getByText("Baseline and repairs finished: 3 of 3 assessed, 0 failed").waitFor();
  await type(box(page, "Budget"), "250,000");
  await page.keyboard.press("Enter");
  const { items, cost } = await api("portfolios/western/plan?budget=250000");
  assert.ok(items.length > 0);
  await until(
    () => ids(page, "Plan"),
    items.map((item) => item.asset),
  );
  await page.locator(".tiles").getByText(Math.round(cost).toLocaleString("en")).waitFor();
  await page.getByRole("img", { name: /against Spending/ }).waitFor();
  await look("plan");

  await press(link(page, "Import a register"));
  await upload();
  await press(button(page, "Import"));
  await page.getByText("Imported 3 rows: 0 new, 0 changed, 3 the same").waitFor();
});

/** Of the example's soils, with these many assets of two kinds along two routes. */
async function network(api, count) {
  await api("portfolios/west", "PUT", { ...JSON.parse(example("portfolio.json")), repairs: [] });
  const row = (n) =>
    `A${n},Bank ${n},${n % 3 ? "3,12" : "7,24"},stiff clay,0.1,${1000 + n},${n % 2 ? "Coast" : "Hill"},${10 * n},${53 + n / 1e4},${(n % 2) / 100}\n`;
  const lines = Array.from({ length: count }, (_, n) => row(n)).join("");
  await api(
    "portfolios/west/import",
    "POST",
    `id,name,height,angle,soil,ru,consequence,route,chainage,lat,lon\n${lines}`,
  );
}

test("a ranking is searched, sorted, filtered, mapped, and read for a forecast and a storm", options, async (t) => {
  const { page, base, api, look } = await start(t);
  const shows = async (query) => {
    const { items } = await api(`portfolios/west/ranking?limit=50&${query}`);
    await until(
      () => ids(page, "Ranking"),
      items.map((item) => item.asset),
    );
    return items;
  };
  await network(api, 300);
  await page.goto(`${base}/#/portfolios/west`);
  await rows(page, "Ranking").getByText("not assessed").first().waitFor();
  await button(page, "Assess all assets").click();
  await page.getByText("Baseline finished").waitFor();
  const [worst] = await shows("");
  await look("ranking");

  const map = page.getByRole("img", { name: "Assets by location" });
  const mapped = async () =>
    (await map.locator(".pie > title").allTextContents()).reduce(
      (sum, title) => sum + Number(/^(\d+) assets/.exec(title)?.[1] ?? 1),
      0,
    );
  assert.equal(await mapped(), 300);
  assert.ok((await map.locator(".pie").count()) < 50);
  await map.locator(".cluster").first().dispatchEvent("click");
  await until(async () => (await mapped()) < 150, true);
  assert.equal(await page.getByRole("img", { name: /^Strip of/ }).count(), 2);

  await page.locator("#level-high", { hasText: "highly reliable" }).click();
  await shows("performance=high");
  await page.locator("#level-high").click();
  await list(page, "Route").selectOption("Coast");
  await button(page, "Route").click();
  await shows("route=Coast&sort=route");
  await box(page, "Search this table").fill("bank 29");
  assert.equal((await shows("route=Coast&sort=route&search=bank 29")).length, 6);
  await page.reload();
  await shows("route=Coast&sort=route&search=bank 29");
  await until(mapped, 150);

  await link(page, "Ranking").click();
  await shows("");
  await page.getByRole("slider").fill("1.5");
  await page.getByText("This is a forecast").waitFor();
  const [{ risk }] = await shows("at=1.5");
  assert.ok(risk > worst.risk);
  const printed = risk.toLocaleString("en", { maximumSignificantDigits: 3 });
  await until(() => rows(page, "Ranking").first().locator("td:nth-child(3)").textContent(), printed);
  await look("forecast");

  await link(page, "Runs").click();
  await page.getByLabel("Rain (mm/h)").fill("10");
  await page.getByLabel("Hours of rain").fill("48");
  await button(page, "Run scenario").click();
  await page.getByText("10 mm/h for 48 h finished: 300 of 300 assessed, 0 failed").waitFor();
  await look("runs");
  await link(page, "See its ranking").click();
  await rows(page, "Ranking").getByRole("link").first().click();
  await page.getByRole("heading", { name: /^10 mm\/h for 48 h, as assessed/ }).waitFor();
  await look("asset");
});

test("soils, the hazard, repairs and an asset are edited in forms, and the change is shown", options, async (t) => {
  const { page, base, api, look } = await start(t, { device: TABLET, expected: /status of 422/ });
  await network(api, 2);
  await api("portfolios/west/runs?wait=200", "POST");
  await page.goto(`${base}/#/assets/A1`);
  await link(page, "Edit").tap();
  await box(page, "Angle (°)").fill("95");
  await button(page, "Save").tap();
  await button(page, "slope › angle").tap();
  await page.locator(":focus").fill("38");
  await look("tablet-asset-form");
  await button(page, "Save").tap();
  await page.getByText("These figures are the last known").waitFor();
  await button(page, "Assess now").tap();
  await rows(page, "Failure modes").first().waitFor();
  await page.goto(`${base}/#/portfolios/west?view=changes`);
  assert.match(await rows(page, "Changes").first().textContent(), /A1worsehighly reliable → \w+/);
  await look("tablet-changes");

  const before = await api("portfolios/west");
  await link(page, "Soils and settings").tap();
  await box(group(group(page, "Soil 3"), "Cohesion (kPa)"), "or sd").fill("2");
  await tab(page, "Hazard").tap();
  await box(page, "Rise of the water (m), row 3").fill("1.8");
  await tab(page, "Repairs").tap();
  await button(page, "Add repair").tap();
  await box(page, "Per metre of route").fill("450");
  await group(page, "It sets").getByText("Choose a column").tap();
  await button(group(page, "It sets"), "Add: Pore pressure ratio ru").tap();
  await page.keyboard.type("0.05");
  await page.reload();
  await look("tablet-settings");
  await button(page, "Save").tap();
  await rows(page, "Ranking").getByText("out of date").first().waitFor();
  before.soils[2].cohesion = { mean: 8, sd: 2, distribution: "lognormal" };
  before.hazard.return_periods[2][1] = 1.8;
  before.repairs = [{ name: "repair 1", set: { ru: 0.05 }, cost: { fixed: 0, per_metre: 450, per_square_metre: 0 } }];
  assert.deepEqual(await api("portfolios/west"), before);

  await link(page, "Import a register").tap();
  await box(page, REGISTER).setInputFiles(csv("id,height,angle,soil\nA,5,30,stiff clay\nB,6 yeards,30,stiff clay\n"));
  await button(page, "Import").tap();
  await page.getByText("row 3 (B), height:").waitFor();
  await page.getByLabel("Skip rows with faults").check();
  await button(page, "Import").tap();
  await page.getByText("Imported 1 row: 1 new").waitFor();
  await page.getByText("row 3 (B), height:").waitFor();
  await look("tablet-import");
});

test("an asset's own job keeps its portfolio's method when it is given one setting", options, async (t) => {
  const { page, base, api } = await start(t);
  await network(api, 1);
  const { section } = JSON.parse(example("nailed-cutting.json"));
  await api("assets/own", "PUT", { portfolio: "west", job: { section } });
  await page.goto(`${base}/#/assets/own?edit`);
  await tab(page, "Analysis").click();
  await button(page, "Give it settings of its own").click();
  await box(page, "Slices").fill("80");
  await button(page, "Save").click();
  await link(page, "Edit").waitFor();
  const { job } = await api("assets/own");
  assert.deepEqual([job.section, job.analysis.method, job.analysis.slices], [section, "bishop", 80]);
});

test("a run that no worker takes says so", options, async (t) => {
  const { page, base, api } = await start(t, { flags: ["--workers", "0"] });
  await network(api, 2);
  await page.goto(`${base}/#/portfolios/west`);
  await button(page, "Assess all assets").click();
  await page.getByText("Waiting for a worker: none is taking runs").waitFor();
  await button(page, "Cancel").click();
  await page.getByText("Baseline cancelled").waitFor();
});
