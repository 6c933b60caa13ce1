/**
 * Headless Chromium on a running service. `tests/service/console.rs` starts a service for each test file, and names it
 * in GREENBAR_URL and GREENBAR_TOKEN.
 */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";

import axe from "axe-core";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

/** Long enough for a machine that is very busy. Only a test that fails waits for all of it. */
const PATIENCE = 60_000;

/** @param {string} name */
export function setting(name) {
  return process.env[name] ?? assert.fail(`${name} is not set: run "cargo test --test service console -- --ignored"`);
}

export const url = setting("GREENBAR_URL");
export const adminToken = setting("GREENBAR_TOKEN");
export const PHONE = { width: 390, height: 844 };
export const LAPTOP = { width: 1366, height: 768 };

const browser = await chromium.launch({
  executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
  // Chromium cannot use its sandbox as root, and is then started with --no-sandbox.
  chromiumSandbox: process.getuid?.() !== 0,
});
after(() => browser.close());

/**
 * Calls the API, which must succeed.
 * @param {string} method
 * @param {string} path
 * @param {string | object} [body]
 * @param {string} token
 * @returns {Promise<any>}
 */
export async function api(method, path, body, token = adminToken) {
  const headers = { authorization: `Bearer ${token}` };
  const sent = typeof body === "object" ? JSON.stringify(body) : body;
  const response = await fetch(`${url}/api/v1${path}`, { method, headers, body: sent });
  const text = await response.text();
  assert.ok(response.ok, `${method} ${path}: ${text}`);
  return response.headers.get("content-type") === "application/json" ? JSON.parse(text) : text;
}

/**
 * Spools lines of text, with a form feed between pages, and gives the file's id.
 * @param {string} text
 * @param {string} attrs
 * @param {string} [token]
 * @returns {Promise<string>}
 */
export async function spool(text, attrs, token) {
  return (await api("POST", `/spooled-files?${new URLSearchParams({ from: "text", attrs })}`, text, token)).id;
}

/**
 * @param {string} user
 * @param {string} role
 * @returns {Promise<string>}
 */
export async function tokenFor(user, role) {
  return (await api("POST", "/tokens", { user, role })).token;
}

/**
 * Signs in with a link, and goes to a screen.
 * @param {Page} page
 * @param {string} path
 * @param {string} [token]
 */
export async function visit(page, path, token) {
  await page.request.get((await api("POST", "/sign-in-links", undefined, token)).url, { maxRedirects: 0 });
  await page.goto(url + path);
}

/**
 * A test in a browser of its own. It fails on an error in the console, but for the refusals that it names, and on a
 * request to anywhere but the loopback address.
 * @param {string} name
 * @param {(page: Page) => Promise<void>} body
 * @param {RegExp} [expected]
 */
export function browserTest(name, body, expected) {
  test(name, async () => {
    const context = await browser.newContext({ viewport: LAPTOP, permissions: ["clipboard-read", "clipboard-write"] });
    context.setDefaultTimeout(PATIENCE);
    /** @type {string[]} */
    const faults = [];
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("weberror", (error) => faults.push(String(error.error().stack)));
    context.on("request", (request) => {
      if (!/^(http:\/\/(127\.0\.0\.1|localhost):|data:)/.test(request.url()))
        faults.push(`a request to ${request.url()}`);
    });
    try {
      await body(await context.newPage());
    } finally {
      await context.close();
      assert.deepEqual(
        faults.filter((fault) => !expected?.test(fault)),
        [],
      );
    }
  });
}

/**
 * Asks until the answer is the one expected.
 * @template T
 * @param {() => Promise<T>} ask
 * @param {T | RegExp} expected
 */
export async function eventually(ask, expected) {
  for (const began = Date.now(); ; await sleep(25)) {
    const answer = await ask();
    if (expected instanceof RegExp ? expected.test(String(answer)) : isDeepStrictEqual(answer, expected)) return;
    if (Date.now() - began > PATIENCE) assert.deepEqual(answer, expected);
  }
}

/**
 * Waits for an element to have a text.
 * @param {Page} page
 * @param {string} selector
 * @param {string | RegExp} expected
 */
export function shows(page, selector, expected) {
  const read = async () => (await page.locator(selector).allTextContents()).join("|").trim();
  // Reading fails if the browser is going to another screen at that moment.
  return eventually(() => read().catch(() => "?"), expected);
}

/**
 * @param {Page} page
 * @param {string} name
 * @param {string} within
 */
export function press(page, name, within = "body") {
  return page.locator(within).getByRole("button", { name, exact: true }).click();
}

/**
 * Does something that downloads a file.
 * @param {Page} page
 * @param {() => Promise<void>} action
 */
export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  const path = await download.path();
  return { name: download.suggestedFilename(), path, bytes: await readFile(path) };
}

/**
 * Checks that axe-core finds no serious fault, and that nothing is wider than the window: light on a laptop, and dark
 * on a phone.
 * @param {Page} page
 */
export async function checkAccess(page) {
  await page.evaluate(axe.source);
  for (const [colorScheme, size] of /** @type {const} */ ([
    ["dark", PHONE],
    ["light", LAPTOP],
  ])) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(size);
    /** @type {import("axe-core").AxeResults} */
    const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'], preload: false })");
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    const faults = serious.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
    );
    assert.deepEqual(faults, [], `${page.url()}, ${colorScheme}`);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), size.width, page.url());
  }
}
