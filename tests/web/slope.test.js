// The engineer's pages: building a slope, and reading its result. Run these with scripts/check-web.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import { box, button, example, group, jobOf, keyboard, link, list, rows, tab, until } from "./controls.js";
import { options, start, TABLET } from "./harness.js";

test(
  "by keyboard and with no JSON, a two-layer nailed slope goes from an empty page to a result",
  options,
  async (t) => {
    const { page, base, api, look } = await start(t);
    const { press, type, choose, showTab } = keyboard(page);
    const fillIn = async (within, values) => {
      for (const [label, value] of Object.entries(values)) await type(box(within, label), value);
    };
    await page.goto(base);
    await page.getByText("The section is drawn here").waitFor();
    await look("empty");
    await fillIn(page, { "Height (m)": 8, "Angle (°)": 45, Soil: "fill" });
    await fillIn(page, { "Unit weight (kN/m³)": 19, "Cohesion (kPa)": 4, "Friction angle (°)": 30 });
    await press(button(page, "Draw the slope"));
    await page.getByText("No faults.").waitFor();

    await showTab("Soils");
    const friction = group(group(page, "Soil 1"), "Friction angle (°)");
    await choose(list(friction, "Distribution"), "lognormal");
    await type(box(friction, "cov"), 0.1);
    await press(button(page, "Add soil"));
    await type(box(group(page, "Soil 2"), "Name"), "clay");
    for (const [name, value] of Object.entries({
      "Unit weight (kN/m³)": 20,
      "Cohesion (kPa)": 9,
      "Friction angle (°)": 24,
    }))
      await type(box(group(group(page, "Soil 2"), name), "Value"), value);
    await showTab("Ground");
    await type(box(page, "Bottom, elevation (m)"), 4);
    await press(button(page, "Add layer"));
    await type(box(group(page, "Layer 2"), "Bottom, elevation (m)"), -6);
    await showTab("Reinforcement");
    await fillIn(page, { Rows: 2, "Length (m)": 7, "Dip (°)": 15, "Spacing along (m)": 1.5 });
    await fillIn(page, { "Tensile capacity (kN)": 150, "Pull-out (kN/m)": 20 });
    await page.keyboard.press("Enter");
    await page.getByText("No faults.").waitFor();
    await look("editor");
    await showTab("Analysis");
    await choose(list(page, "Method"), "Bishop");
    await page.keyboard.press("Control+Enter");
    await rows(page, "Slices").first().waitFor();
    await look("result");

    const id = page.url().split("/").pop();
    const nail = { kind: "nail", spacing: 1.5, tensile: 150, bond: 20 };
    assert.deepEqual(await api(`jobs/${id}/input`), {
      units: "si",
      section: {
        ground: JSON.parse("[[-28, 0], [0, 0], [8, 8], [36, 8]]"),
        materials: [
          {
            name: "fill",
            unit_weight: 19,
            cohesion: 4,
            friction_angle: { mean: 30, distribution: "lognormal", cov: 0.1 },
          },
          { name: "clay", unit_weight: 20, cohesion: 9, friction_angle: 24 },
        ],
        layers: [
          { material: "fill", bottom: 4 },
          { material: "clay", bottom: -6 },
        ],
        reinforcement: [
          { name: "nail 1", line: JSON.parse("[[6, 6], [12.761, 4.188]]"), ...nail },
          { name: "nail 2", line: JSON.parse("[[2, 2], [8.761, 0.188]]"), ...nail },
        ],
      },
      analysis: { method: "bishop" },
    });
    const { modes } = await api(`jobs/${id}/result`);
    assert.deepEqual(
      await rows(page, "Failure modes").locator("td:nth-child(3)").allTextContents(),
      modes.map((mode) => mode.beta.toFixed(2)),
    );
  },
);

test("a mode is picked, zoomed and summed, on the page, as CSV and in the report", options, async (t) => {
  const { page, base, api, look } = await start(t);
  await page.goto(base);
  await list(page, "Example").selectOption("congress-street.json");
  await button(page, "Run analysis").click();
  await box(page, "Mode 2").check();
  await page.getByRole("heading", { name: "Slices of mode 2" }).waitFor();
  const { modes } = await api(`jobs/${/jobs\/([^?]*)/.exec(page.url())[1]}/result`);
  const total = async (column) =>
    (await rows(page, "Slices").locator(`td:nth-last-child(${column})`).allTextContents()).reduce(
      (sum, cell) => sum + Number(cell.replace("−", "-")),
      0,
    );
  assert.ok(Math.abs((await total(2)) / (await total(1)) - modes[1].factor_of_safety) < 1e-3);
  const [saved] = await Promise.all([page.waitForEvent("download"), button(page, "Slices (CSV)").click()]);
  assert.equal(
    readFileSync(await saved.path(), "utf8")
      .trim()
      .split("\n").length,
    1 + (await rows(page, "Slices").count()),
  );

  const [drawing, halo] = [page.getByRole("img", { name: "Drawing of the section" }), page.locator(".halo")];
  const place = () => halo.boundingBox();
  await drawing.focus();
  const fitted = await place();
  await page.keyboard.press("+");
  const zoomed = await place();
  await page.keyboard.press("ArrowRight");
  assert.ok(zoomed.width > 1.7 * fitted.width && (await place()).x < zoomed.x - 50);

  const [report] = await Promise.all([page.waitForEvent("popup"), link(page, "Calculation report").click()]);
  await report.getByRole("heading", { name: "Slices of mode 2" }).waitFor();
  await look("report", report);
  await button(page, "Edit a copy").click();
  assert.deepEqual(await jobOf(page), JSON.parse(example("congress-street.json")));
  await link(page, "Jobs").click();
  await rows(page, "Jobs").getByText("succeeded").waitFor();
  await look("jobs");
});

test("points are pasted and dragged, and neither undo nor a reload loses anything", options, async (t) => {
  const { page, base } = await start(t);
  const job = JSON.parse(example("nailed-cutting.json"));
  const effects = [{ variable: "till.ru", at_zero: 0, rate: 0.1 }];
  job.analysis = { hazard: { variable: "storm", return_periods: JSON.parse("[[2, 1], [9, 2]]"), effects } };
  await page.goto(base);
  await tab(page, "JSON").click();
  await page.getByLabel("Job, as JSON").fill(JSON.stringify(job));
  await page.getByText("No faults.").waitFor();
  await tab(page, "Ground").click();
  await page.getByText("shown only in the JSON tab: /analysis/hazard/effects").waitFor();

  const paste = (text) =>
    box(group(page, "Ground"), "x (m), row 1").evaluate((cell, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text", text);
      cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
    }, text);
  await paste("1,250\t0\n2,500\t8\n");
  await page.getByText("could mark decimals or thousands").waitFor();
  await paste("Offset\tLevel\r\n-20\t0\r\n0\t0\r\n4,5\t8\r\n40\t9,5\r\n");
  await until(() => page.locator('[data-handle^="/section/ground"]').count(), 4);

  const middle = async (index) => {
    const { x, y, width, height } = await page.locator(`[data-handle="/section/ground/${index}/0"] .dot`).boundingBox();
    return [x + width / 2, y + height / 2];
  };
  const [[left, level], [toe]] = [await middle(0), await middle(1)];
  await page.mouse.move(toe, level);
  await page.mouse.down();
  await page.mouse.move(toe - (toe - left) / 4, level, { steps: 3 });
  await page.mouse.up();
  await tab(page, "Soils").click();
  // On its way, the name passes through that of the other soil.
  await box(group(page, "Soil 1"), "Name").fill("till");
  await box(group(page, "Soil 1"), "Name").fill("crust");
  await page.reload();

  const edited = structuredClone(job);
  edited.section.ground = JSON.parse("[[-20, 0], [-5, 0], [4.5, 8], [40, 9.5]]");
  edited.section.materials[0].name = edited.section.layers[0].material = "crust";
  assert.deepEqual(await jobOf(page), edited);
  for (let step = 0; step < 3; step++) await page.keyboard.press("Control+Z");
  assert.deepEqual(await jobOf(page), job);
  await button(page, "Redo").click();
  assert.deepEqual((await jobOf(page)).section.ground[1], [0, 0]);
});

test("a fault leads to its control, and a removed load takes no other's correlation", options, async (t) => {
  const { page, base, look } = await start(t, { device: TABLET });
  const job = JSON.parse(example("nailed-cutting.json"));
  job.section.loads.push({ from: 25, to: 30, pressure: { mean: 9, sd: 1 } });
  job.section.correlations = [{ between: ["loads.0.pressure", "loads.1.pressure"], rho: 0.5 }];
  job.section.materials[1].unit_weight = -18.5;
  await page.goto(base);
  await tab(page, "JSON").tap();
  const [area, fault] = [page.getByLabel("Job, as JSON"), button(page, "materials › till › unit weight")];
  await area.fill(JSON.stringify(job, null, 1));
  await fault.tap();
  assert.equal(await area.evaluate((text) => text.value.slice(text.selectionStart, text.selectionEnd)), "-18.5");
  await tab(page, "Loads").tap();
  await fault.tap();
  assert.equal(await page.locator("[aria-invalid]:focus").inputValue(), "-18.5");
  await look("tablet-faults");
  await page.locator(":focus").fill("18.5");
  await page.getByText("No faults.").waitFor();

  await tab(page, "Loads").tap();
  await button(page, "Remove strip load 1").tap();
  await page.getByRole("alert").getByText("loads.removed.pressure").waitFor();
  assert.deepEqual((await jobOf(page)).section.correlations[0].between, ["loads.removed.pressure", "loads.0.pressure"]);
});

test("a soil is made a random field, and the result gives the whole length's probability", options, async (t) => {
  const { page, base, api, look } = await start(t);
  const job = JSON.parse(example("nailed-cutting.json"));
  job.analysis = { method: "bishop", slices: 10, surfaces: [{ circle: { center: [0, 14], radius: 15 } }] };
  await page.goto(base);
  await tab(page, "JSON").click();
  await page.getByLabel("Job, as JSON").fill(JSON.stringify(job));
  await tab(page, "Ground").click();
  await button(page, "Add: Length of the earthwork").click();
  await page.keyboard.type("800");
  await tab(page, "Soils").click();
  const cohesion = group(group(page, "Soil 2"), "Cohesion (kPa)");
  await cohesion.getByText("variation in space").click();
  await box(cohesion, "Along the route (m)").fill("30");
  await look("field");
  await button(page, "Run analysis").click();
  const tile = page.locator(".tiles > div", { hasText: "Anywhere along its length" });
  await tile.waitFor();
  const id = page.url().split("/").pop();
  const [{ section }, { system }] = [await api(`jobs/${id}/input`), await api(`jobs/${id}/result`)];
  assert.deepEqual([section.length, section.materials[1].cohesion.fluctuation], [800, { along: 30 }]);
  assert.ok(system.over_length.beta < system.beta);
  assert.ok((await tile.textContent()).endsWith(`β ${system.over_length.beta.toFixed(2)}`));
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
  await page.getByText("First-order bounds").waitFor();
  assert.doesNotMatch(await page.locator("main").textContent(), /Corrected|other surfaces add|cov |NaN|undefined/);
});
