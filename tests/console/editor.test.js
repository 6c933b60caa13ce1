/** Editing, uploading, saving and submitting printer files. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

import { api, browserTest, checkAccess, eventually, press, shows, tokenFor, url, visit } from "./harness.js";

const SOURCE = `     A                                      INDTXT(30 'Overdue')
     A          R DETAIL                    SPACEA(1)
     A            ITEM          10A        1
     A            AMOUNT        22S 2     15EDTCDE(1)
     A  30                                50'LATE'
`;

/** @param {string} path */
function example(path) {
  return fileURLToPath(new URL(`../../examples/${path}`, import.meta.url));
}

browserTest("pasted DDS previews, shows its errors at their lines, and is saved", async (page) => {
  await visit(page, "/printer-files");
  await shows(page, "#printer-files h2", "No printer files yet");
  await page.getByRole("link", { name: "Open the editor" }).click();
  await shows(page, ".sheet", /Stock on hand/);
  await shows(page, "#problems", "No errors and no warnings.");
  await page.locator("#source").fill(SOURCE.replace("EDTCDE", "EDTCOD"));
  await shows(page, "#lines b.error", "4");
  await shows(page, "#lines span.error", /EDTCOD/);
  await checkAccess(page);
  await press(page, "Line 4");
  await shows(page, "#caret", "Line 4 · Column 45 · Keywords");
  await page.getByLabel("Name", { exact: true }).fill("late#1");
  await press(page, "Save");
  await shows(page, ".notice", "LATE#1 is not saved, since it has errors");

  await page.locator("#source").fill(SOURCE);
  await page.locator("#preview:not(.stale) [data-field=AMOUNT]").click();
  await shows(page, "#caret", "Line 4 · Column 19 · Name");
  await page.keyboard.press("Control+End");
  await page.keyboard.type("     A");
  for (let stop = 0; stop < 10; stop++) await page.keyboard.press("Tab");
  await shows(page, "#caret", "Line 6 · Column 42 · Position");
  await page.keyboard.type(" 60'Typed'");
  await shows(page, ".sheet [data-column='60']", "Typed");
  await page.keyboard.press("Control+s");
  await page.waitForURL(`${url}/printer-files/QGPL/LATE%231`);
  const saved = `${SOURCE}${"     A".padEnd(42)}60'Typed'`;
  assert.equal(await api("GET", "/printer-files/LATE%231/source"), saved);
  await page.reload();
  assert.equal(await page.locator("#source").inputValue(), `${saved}\n`);
});

browserTest("anyone may submit pasted records with a draft, with its indicators switched", async (page) => {
  await visit(page, "/printer-files/new", await tokenFor("ANA", "user"));
  assert.equal(await page.locator("#save").count(), 0);
  await page.locator("#source").fill(SOURCE);
  await page.getByRole("tab", { name: "Records" }).click();
  await eventually(() => page.locator("#records").inputValue(), /^\{"format": "DETAIL".*\n$/);
  await page.locator("#records").fill('{"format": "DETAIL", "fields": {"ITEMS": "Bolt"}}');
  await shows(page, "#problems", /ITEMS/);
  await page
    .locator("#records")
    .fill('{"format": "DETAIL", "fields": {"ITEM": "Bolt", "AMOUNT": 12345678901234567890.12}}');
  await shows(page, ".sheet", /^Bolt +12,345,678,901,234,567,890\.12$/);
  await page.getByRole("switch", { name: "30 Overdue" }).check();
  await shows(page, ".sheet", /890\.12 +LATE$/);

  await press(page, "Submit", ".title-bar");
  await page.getByLabel("Hold it").check();
  await press(page, "Submit", "#job");
  await shows(page, ".notice", /^DRAFT #\d+ is on QPRINT$/);
  const [{ id, status }] = (await api("GET", "/spooled-files?owner=ANA")).items;
  assert.equal(status, "held");
  assert.match(await api("GET", `/spooled-files/${id}/content`), /^Bolt +12,345,678,901,234,567,890\.12 +LATE\n/);
});

browserTest("a source is opened with its records and referenced files, which are saved with it", async (page) => {
  await visit(page, "/printer-files/new");
  await page.locator("#chosen").setInputFiles(example("receivables/AGING.prtf"));
  await shows(page, "#problems", /ARREF/);
  await page.locator("#chosen").setInputFiles(["receivables/ARREF.pf", "receivables/records.jsonl"].map(example));
  await shows(page, "#outcome", /^[2-4] pages$/);
  await page.getByRole("tab", { name: "Attributes" }).click();
  await page.getByLabel("CRTPRTF parameters").fill("MULTIUP(4)");
  await eventually(() => page.locator(".sheet").count(), 1);
  await page.locator("#chosen").setInputFiles(["invoice/INVOICE.prtf", "label/SHIPLABEL.prtf"].map(example));
  await shows(page, ".notice", "Open only one of INVOICE.prtf, SHIPLABEL.prtf at a time");
  await press(page, "Dismiss");
  await press(page, "Save");
  await shows(page, ".notice", "QGPL/AGING is saved");
  assert.equal((await api("GET", "/printer-files/AGING")).references[0].name, "ARREF.PF");

  await page.goto(`${url}/printer-files`);
  await press(page, "Upload");
  await page
    .locator("#upload [type=file]")
    .setInputFiles({ name: "ARREF.pf", mimeType: "text/plain", buffer: Buffer.from("     A*") });
  await press(page, "Upload", "#upload");
  await shows(page, "#printer-files .status", "Out of date");
  await checkAccess(page);
});

browserTest("a member in EBCDIC, with sequence numbers and no line ends, is edited by its columns", async (page) => {
  const lines = SOURCE.trimEnd()
    .split("\n")
    .map((line, index) => `000${index + 1}00261221${line}`.padEnd(92));
  const buffer = execFileSync("iconv", ["-t", "IBM037"], { input: lines.join("") });
  await visit(page, "/printer-files/new");
  await page.locator("#chosen").setInputFiles({ name: "OLD.mbr", mimeType: "application/octet-stream", buffer });
  await page.locator("[data-field=ITEM]").click();
  await shows(page, "#caret", "Line 3 · Column 19 · Name");
  await shows(page, "#lines .current .field", "ITEM");
  assert.equal(await page.getByLabel("Name", { exact: true }).inputValue(), "OLD");
});
