/** Queues, writers, tokens and the API reference. */

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";

import { api, browserTest, checkAccess, eventually, press, shows, spool, url, visit } from "./harness.js";

browserTest("a queue is made, changed without losing a setting, held, cleared and deleted", async (page) => {
  await visit(page, "/queues");
  const form = page.locator("#queue");
  await press(page, "New queue");
  await form.getByLabel("Name").fill("qprint");
  await press(page, "Save", "#queue");
  await shows(page, "#queue .alert", "QPRINT already exists");
  await form.getByLabel("Name").fill("pay");
  await form.getByLabel("Only for these users").fill("ana, ben");
  await form.getByLabel("Most pages").fill("500 8:00-17:30");
  await form.getByLabel("Operators control it").uncheck();
  await checkAccess(page);
  await press(page, "Save", "#queue");
  await shows(page, "#queue-PAY h2", "PAY");
  const made = await api("GET", "/queues/PAY");
  assert.deepEqual(
    [made.users, made.operator_control, made.max_pages],
    [["ANA", "BEN"], false, [{ pages: 500, from: "08:00:00", to: "17:30:00" }]],
  );
  await press(page, "Change queue PAY");
  await form.getByLabel("Description").fill("Payroll");
  await press(page, "Save", "#queue");
  await eventually(() => api("GET", "/queues/PAY"), { ...made, description: "Payroll" });

  await spool("x", "OUTQ(PAY)");
  await shows(page, "#queue-PAY .counts", "1 ready");
  await press(page, "Hold", "#queue-PAY");
  await shows(page, "#queue-PAY h2 .status", "Held");
  await press(page, "Clear", "#queue-PAY");
  await press(page, "Clear", "#confirm");
  await shows(page, "#queue-PAY .counts", "");
  await press(page, "Delete queue PAY");
  await press(page, "Delete", "#confirm");
  await shows(page, ".queue h2", "QPRINT");
});

browserTest("a writer asks for a form, reports a printer that fails, and prints once it is mended", async (page) => {
  let [printed, isBroken] = ["", true];
  const printer = createServer((socket) => {
    if (isBroken) socket.resetAndDestroy();
    else socket.on("data", (bytes) => (printed += bytes));
  });
  await once(printer.listen(0, "127.0.0.1").unref(), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (printer.address());

  await visit(page, "/queues");
  await press(page, "Add a writer", "#queue-QPRINT");
  await page.locator("#writer").getByLabel("Name", { exact: true }).fill("PRT01");
  await page.locator("#writer [name=destination]").fill(`socket://127.0.0.1:${port}`);
  await page.locator("#writer [name=to]").selectOption("text");
  await press(page, "Save", "#writer");
  await shows(page, "#writer-PRT01 .status", "Idle");
  await spool("A cheque", "SPLFNAME(CHEQUE) FORMTYPE(CHEQUES)");
  await shows(page, ".message", /PRT01 waits for a reply.*CHEQUES/s);
  await shows(page, ".badge", /^1/);
  await checkAccess(page);
  await press(page, "The form is loaded");
  await shows(page, "#writer-PRT01 .trouble", /\w/);
  isBroken = false;
  await eventually(async () => printed, /A cheque/);
  await shows(page, "#writer-PRT01 .status", "Idle");

  for (const [button, status] of [
    ["Hold", "Held"],
    ["Release", "Idle"],
    ["End", "Ended"],
    ["Start", "Idle"],
  ]) {
    await press(page, button, "#writer-PRT01");
    await shows(page, "#writer-PRT01 .status", status);
  }
  const before = await api("GET", "/writers/PRT01");
  await press(page, "Change writer PRT01");
  await page.locator("#writer").getByLabel("Description").fill("By the door");
  await press(page, "Save", "#writer");
  await eventually(() => api("GET", "/writers/PRT01"), { ...before, description: "By the door" });
});

browserTest("a token is shown once, works, and is revoked", async (page) => {
  await visit(page, "/tokens");
  await press(page, "New token");
  await page.locator("#token [name=user]").fill("ana");
  await page.locator("#token [name=role]").selectOption("operator");
  await press(page, "Make the token");
  await press(page, "Copy");
  const token = await page.evaluate(() => navigator.clipboard.readText());
  assert.deepEqual(await api("GET", "/me", undefined, token), { user: "ANA", role: "operator" });
  await press(page, "Done");
  await checkAccess(page);
  await page.getByRole("button", { name: /^Revoke token \d+ of ANA/ }).click();
  await press(page, "Revoke", "#confirm");
  await shows(page, "#tokens tbody b", "ADMIN");
  await assert.rejects(api("GET", "/me", undefined, token));
});

browserTest("the reference has every operation of the OpenAPI document, with its parameters", async (page) => {
  /** @type {{paths: Record<string, Record<string, unknown>>}} */
  const { paths } = await (await fetch(`${url}/openapi.json`)).json();
  await visit(page, "/reference#searchSpooledFile");
  assert.equal(await page.locator(".method").count(), Object.values(paths).flatMap(Object.keys).length);
  await shows(page, "#searchSpooledFile th", /^q required\|page\|/);
  await page.locator("#searchSpooledFile").getByRole("link", { name: "Match" }).click();
  await page.locator("#schema-Match").getByText("The first column, from 1.").waitFor();
  await checkAccess(page);
});
