/** The list of spooled files, on a service that starts empty. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";

import { api, browserTest, checkAccess, downloaded, eventually, press, shows, spool, url, visit } from "./harness.js";

const NAMES = "tbody th a";

browserTest(
  "an empty console says what to do first, and takes a report",
  async (page) => {
    await visit(page, "/");
    await shows(page, "#files h2", "Nothing is spooled yet");
    await checkAccess(page);
    await press(page, "Choose a file");
    await page
      .getByLabel("File", { exact: true })
      .setInputFiles({ name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("One\n\fTwo\n") });
    await page.getByLabel("Attributes", { exact: true }).fill("OUTQ(NOWHERE)");
    await press(page, "Submit", "#submit");
    await shows(page, "#submit .alert", /NOWHERE/);
    await checkAccess(page);
    await page.getByLabel("Attributes", { exact: true }).fill("SPLFNAME(FIRST)");
    await page.getByLabel("Hold it").check();
    await press(page, "Submit", "#submit");
    await shows(page, "tbody tr", /FIRST.*Held/s);
    await shows(page, "#summary p", "1 file · 2 pages");
  },
  /status of 4(04|22)/,
);

browserTest("pasted records are submitted to a stored printer file", async (page) => {
  await api("PUT", "/printer-files/NOTE", "     A          R LINE\n     A            TEXT          10A        3\n");
  await visit(page, "/?name=note");
  await press(page, "Submit", ".heading");
  await shows(page, "#stored option", "QGPL/NOTE");
  await page.locator("[name=printer_file]").fill("note");
  await page.getByLabel("Or paste").fill('{"format": "LINE", "fields": {"TEXT": "Hello"}}');
  await press(page, "Submit", "#submit");
  await page.locator(NAMES).click();
  await shows(page, "[data-field=TEXT]", "Hello");
  await page.getByRole("link", { name: "Back to the list" }).click();
  await page.waitForURL(`${url}/?name=note`);
});

browserTest("the list follows the service, and keeps its ticks as it does", async (page) => {
  const id = await spool("x", "SPLFNAME(LIVE1)");
  await visit(page, "/?name=live");
  await page.getByLabel(`Select LIVE1 ${id}`).check();
  await spool("x", "SPLFNAME(LIVE2)");
  await api("POST", `/spooled-files/${id}/hold`);
  await shows(page, "tbody .status", "Ready|Held");
  await shows(page, "#selected", "1 selected");
  assert.equal(await page.locator(":focus:checked").inputValue(), id);
  await press(page, "Release LIVE1");
  await shows(page, "tbody .status", "Ready|Ready");
  await checkAccess(page);
});

browserTest("filters, sorting and paging are in the URL", async (page) => {
  await api("PUT", "/queues/MANY", {});
  const names = Array.from({ length: 105 }, (_, index) => `N${String(index).padStart(3, "0")}`);
  for (const [index, name] of names.entries()) {
    await spool(
      "x",
      `SPLFNAME(${name}) OUTQ(MANY) USRDTA('${index === 7 ? "March" : ""}') HOLD(${index === 9 ? "*YES" : "*NO"})`,
    );
  }
  await visit(page, "/");
  await page.locator("#filters").getByLabel("Queue").selectOption("MANY");
  await shows(page, "#summary p", /^105 files/);
  await page.getByRole("link", { name: "Name", exact: true }).click();
  await page.waitForURL(`${url}/?queue=MANY&sort=name`);
  for (const [link, first] of /** @type {const} */ ([
    ["Next", 50],
    ["Next", 100],
    ["Previous", 50],
    ["Previous", 0],
  ])) {
    await page.getByRole("link", { name: link }).click();
    await eventually(
      () =>
        page
          .locator(NAMES)
          .allTextContents()
          .catch(() => []),
      names.slice(first, first + 50),
    );
    await page.waitForLoadState();
  }
  await page.getByLabel("User data").fill("Mar");
  await shows(page, NAMES, "N007");
  await page.reload();
  await shows(page, NAMES, "N007");
  assert.equal(await page.getByLabel("User data").inputValue(), "Mar");
  const filters = {
    "queue=MANY&status=held": "N009",
    "owner=nobody": "",
    "until=2001-01-01": "",
    "name=n104&since=2001-01-01&owner=admin": "N104",
  };
  for (const [query, found] of Object.entries(filters)) {
    await page.goto(`${url}/?${query}`);
    await shows(page, NAMES, found);
  }
  await page.getByLabel("Owner").fill("not a name");
  await shows(page, "#files [role=alert]", /is not a name/);
});

browserTest("ticked files are held, released, moved, downloaded and, after a question, deleted", async (page) => {
  await api("PUT", "/queues/ELSEWHERE", {});
  const ids = [await spool("Alpha", "SPLFNAME(BULK1)"), await spool("Beta", "SPLFNAME(BULK2)")];
  const stored = async (/** @type {string} */ member) => {
    return (await api("GET", "/spooled-files?name=BULK*")).items.map((/** @type {any} */ file) => file[member]);
  };
  await visit(page, "/?name=bulk");
  await page.getByLabel("Select all").check();
  await press(page, "Hold", "#bulk");
  await eventually(() => stored("status"), ["held", "held"]);
  await press(page, "Release", "#bulk");
  await eventually(() => stored("status"), ["ready", "ready"]);
  await press(page, "Move", "#bulk");
  await page.locator("#move select").selectOption("ELSEWHERE");
  await press(page, "Move", "#move");
  await eventually(() => stored("queue"), ["ELSEWHERE", "ELSEWHERE"]);

  await press(page, "Download", "#bulk");
  await page.locator("[value=text]").check();
  const archive = await downloaded(page, () => press(page, "Download", "#download"));
  const unzip =
    "import json, sys, zipfile; z = zipfile.ZipFile(sys.argv[1]); print(json.dumps({n: z.read(n).decode() for n in z.namelist()}))";
  assert.deepEqual(JSON.parse(execFileSync("python3", ["-c", unzip, archive.path], { encoding: "utf8" })), {
    [`BULK1-${ids[0]}.txt`]: "Alpha\n\f",
    [`BULK2-${ids[1]}.txt`]: "Beta\n\f",
  });

  await press(page, "Delete", "#bulk");
  await shows(page, "#confirm h2", "Delete 2 files?");
  await press(page, "Cancel", "#confirm");
  assert.deepEqual(await stored("id"), ids);
  await press(page, "Delete", "#bulk");
  await press(page, "Delete", "#confirm");
  await shows(page, "#files h2", "No files match");
  assert.deepEqual(await stored("id"), []);
  await page.goto(`${url}/spooled-files/${ids[0]}`);
  await shows(page, ".history b", /^Created\|Held\|Released\|.*Deleted$/);
});
