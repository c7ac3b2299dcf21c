// Starts the real service on an empty store, and a browser page that records every error.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

export const TABLET = { viewport: { width: 768, height: 1024 }, hasTouch: true };
/** The limit only keeps a broken build from hanging. */
export const options = { timeout: 300_000 };

const { CHROMIUM, SLIPFIELD, SCREENSHOTS } = process.env;
const isSetting = (name) => name === "DATABASE_URL" || name.startsWith("SLIPFIELD_");
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isSetting(name)));

/** Everything is stopped when the test ends. It fails on a console error that `expected` does not match. */
export async function start(test, { device = {}, expected, flags = [], origin } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "slipfield-"));
  const address = `127.0.0.1:${await freePort()}`;
  const server = spawn(SLIPFIELD, ["serve", "--bind", address, "--data-dir", folder, ...flags], {
    env,
    stdio: "ignore",
  });
  const exited = once(server, "exit");
  const errors = [];
  let browser;
  test.after(async () => {
    await browser?.close();
    server.kill("SIGKILL");
    await exited;
    rmSync(folder, { recursive: true });
    assert.deepEqual(
      errors.filter((error) => !expected?.test(error)),
      [],
    );
  });

  const base = `http://${address}`;
  const isReady = () =>
    fetch(`${base}/readyz`).then(
      (reply) => reply.ok,
      () => false,
    );
  while (!(await isReady())) {
    assert.equal(server.exitCode, null, "the service stopped");
    await sleep(50);
  }
  browser = await chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...device });
  context.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  context.on("weberror", (error) => errors.push(String(error.error())));
  const isOurs = (url) => url.includes(base) || (origin && url.includes(origin));
  context.on("request", (request) => isOurs(request.url()) || errors.push(`loaded ${request.url()}`));
  const page = await context.newPage();
  page.setDefaultTimeout(90_000);
  return {
    page,
    base,
    /** Calls the API with no key, and gives its reply. */
    api: async (path, method = "GET", body = undefined) => {
      const text = typeof body === "object" ? JSON.stringify(body) : body;
      const reply = await fetch(`${base}/v1/${path}`, { method, body: text });
      assert.ok(reply.ok, await reply.clone().text());
      return reply.json();
    },
    slipfield: (...words) =>
      execFileSync(SLIPFIELD, [...words, "--data-dir", folder], { env, encoding: "utf8" }).trim(),
    /** Checks that every picture has loaded and nothing runs off the side, and saves a screenshot if asked. */
    look: async (name, shown = page) => {
      await shown.locator("[aria-busy]").first().waitFor({ state: "detached" });
      await shown.evaluate(() => Promise.all([...document.images].map((image) => image.decode())));
      assert.ok(await shown.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${name} is too wide`);
      if (SCREENSHOTS) await shown.screenshot({ path: join(SCREENSHOTS, `${name}.png`), fullPage: true });
    },
  };
}

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}
