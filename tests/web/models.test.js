// Another program's model, dropped on the editor. Run this with scripts/check-web.

import assert from "node:assert/strict";
import test from "node:test";
import { gzipSync } from "node:zlib";
import { button, jobOf, list } from "./controls.js";
import { options, start } from "./harness.js";

const POINTS = ["0 0", "0 14", "15 14", "31 6", "45 6", "45 0"].map((point) => point.split(" "));
const analysis = (id, name, method) =>
  `<Analysis><ID>${id}</ID><Name>${name}</Name><Kind>SLOPE/W</Kind><Method>${method}</Method></Analysis>`;

/** A GeoStudio model with one analysis that converts, with a note, and one that does not. */
const MODEL = `<GSIData Version="11.07">
<Analyses>${analysis(1, "Dry", "Bishop")}${analysis(2, "Wedges", "Sarma")}</Analyses>
<Contexts><Context><AnalysisID>1</AnalysisID><GeometryUsesMaterials>
  <GeometryUsesMaterial ID="Regions-1" Entry="1"/></GeometryUsesMaterials></Context></Contexts>
<Coordinates><EngCoords UnitSystem="Metric"/></Coordinates>
<Geometries><Geometry><Points>${POINTS.map(([x, y], at) => `<Point ID="${at + 1}" X="${x}" Y="${y}"/>`).join("")}</Points>
  <Regions><Region><ID>1</ID><PointIDs>1,2,3,4,5,6</PointIDs></Region></Regions></Geometry></Geometries>
<Materials><Material><ID>1</ID><Name>Till</Name><SlopeModel>MohrCoulomb</SlopeModel><StressStrain>
  <UnitWeight>19</UnitWeight><CohesionPrime>8</CohesionPrime><PhiPrime>27</PhiPrime><Novel>3</Novel>
</StressStrain></Material></Materials>
<StabilityItems><StabilityItem><AnalysisID>1</AnalysisID><Entry><SlipSurface><EntryExit>
  <LeftSideLeftPt X="2" Y="14"/><LeftSideRightPt X="14" Y="14"/><RightSideLeftPt X="29" Y="7"/><RightSideRightPt X="40" Y="6"/>
</EntryExit></SlipSurface></Entry></StabilityItem></StabilityItems></GSIData>`;

/** A zip archive of one member. A gzip stream holds the same deflated bytes, checksum and length. */
function zipped(name, text) {
  const gzip = gzipSync(text);
  const [data, checksum, length] = [gzip.subarray(10, -8), gzip.subarray(-8, -4), gzip.subarray(-4)];
  const shorts = (...values) => Buffer.from(new Uint16Array(values).buffer);
  const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
  const entry = bytes(shorts(20, 0, 8, 0, 33), checksum, shorts(data.length, 0), length, shorts(name.length, 0));
  const member = bytes("PK\x03\x04", entry, name, data);
  const directory = bytes("PK\x01\x02", shorts(20), entry, shorts(0, 0, 0, 0, 0, 0, 0), name);
  return bytes(member, directory, "PK\x05\x06", shorts(0, 0, 1, 1, directory.length, 0, member.length, 0, 0));
}

test("a dropped model lists its refusals, and its notes stay with its job", options, async (t) => {
  const { page, base, look } = await start(t, { expected: /status of 422/ });
  const drop = (bytes) =>
    page.getByRole("heading", { name: "Analyse a slope" }).evaluate((heading, bytes) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], "bank.gsz"));
      heading.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, Array.from(bytes));
  const model = zipped("bank.xml", MODEL);
  const { analyses } = await (await fetch(`${base}/v1/convert`, { method: "POST", body: model })).json();
  await page.goto(base);
  await drop(Buffer.from("no model"));
  await page.getByRole("alert").getByText("not a zip archive").waitFor();

  await drop(model);
  await page.getByRole("dialog").getByText(`It cannot be converted: ${analyses[1].error}`).waitFor();
  await look("model");
  await button(page, "Open Dry").click();
  await page.getByText("No faults.").waitFor();
  await page.reload();
  await page.getByText("Novel").waitFor();
  assert.deepEqual(await jobOf(page), analyses[0].job);

  await list(page, "Example").selectOption("embankment.json");
  await page.getByText("Converted from bank.gsz").waitFor({ state: "detached" });
  await button(page, "Undo").click();
  await page.getByText("Novel").waitFor();
});
