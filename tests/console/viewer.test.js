/** Reading, searching, copying and downloading one file. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";

import { api, browserTest, checkAccess, downloaded, eventually, press, shows, spool, url, visit } from "./harness.js";

/** @typedef {import("./harness.js").Page} Page */

const SOURCE = `
     A          R LINE                      SPACEA(2)
     A                                     3'['
     A            CODE          12A        4
     A                                    16']'
     A            AMOUNT         7S 2     30EDTCDE(1)
`;

/** @param {number} count */
function numbered(count) {
  return Array.from({ length: count }, (_, index) => `Sheet ${index + 1}.\n`).join("\f");
}

/**
 * The numbers of the pages that can be seen.
 * @param {Page} page
 */
function inView(page) {
  return page.locator("#pages").evaluate((desk) => {
    const view = desk.getBoundingClientRect();
    const pages = [...desk.querySelectorAll("g[data-page]")].filter((drawn) => {
      const paper = drawn.closest("svg")?.getBoundingClientRect() ?? view;
      return paper.bottom > view.top + 1 && paper.top < view.bottom;
    });
    return pages.map((drawn) => Number(drawn.getAttribute("data-page")));
  });
}

browserTest("text copies with its blanks, and the field under the pointer is named", async (page) => {
  await api("PUT", "/printer-files/CODES", SOURCE);
  const records = [
    { CODE: "         MED", AMOUNT: 1234.5 },
    { CODE: "B", AMOUNT: 2 },
  ].map((fields) => ({ format: "LINE", fields }));
  const { id } = await api("POST", "/spooled-files?printer_file=CODES", records);
  await visit(page, `/spooled-files/${id}`);
  await page.locator("[data-field=AMOUNT]").first().hover();
  await shows(page, "#pointer", /^Page 1 · Line 1 · Column 3\d · Format LINE · Field AMOUNT$/);

  const [first, last] = [page.locator(".sheet [data-line]").first(), page.locator(".sheet [data-line]").last()];
  const [start, end] = [await first.boundingBox(), await last.boundingBox()];
  assert.ok(start && end);
  await page.mouse.move(start.x + 1, start.y + start.height / 2);
  await page.mouse.down();
  await page.mouse.move(end.x + end.width - 1, end.y + end.height / 2, { steps: 4 });
  await page.mouse.up();
  await page.keyboard.press("Control+c");
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  // The selection starts in column 3, and AMOUNT, edited to nine characters, ends in column 38.
  assert.equal(copied, `[         MED]${"1,234.50".padStart(38 - 16)}\n\n  [B           ]${"2.00".padStart(38 - 16)}`);

  // On the screen too: the hit lies nine cells after the bracket, and under its column on the ruler.
  await page.keyboard.press("r");
  await page.keyboard.press("/");
  await page.keyboard.type("med\n");
  await shows(page, "#hits", "1 of 1");
  const [hit, ten] = [await page.locator(".hit").boundingBox(), await page.locator("#ruler text").nth(1).boundingBox()];
  assert.ok(hit && ten);
  assert.equal(Math.round((hit.x - start.x) / start.width), 10);
  assert.equal(Math.floor((ten.x + ten.width / 2 - start.x) / start.width) + 3, 10);
  await checkAccess(page);
});

browserTest("100,000 pages load only those in view, and every one can be reached", async (page) => {
  const id = await spool(numbered(100_000), "SPLFNAME(HUGE)");
  let fetched = 0;
  page.on("request", (request) => (fetched += Number(request.url().includes("/content"))));
  await visit(page, `/spooled-files/${id}?page=90000`);
  await eventually(() => inView(page), [90_000]);
  await shows(page, "[data-page='90000']", "Sheet 90000.");
  assert.ok(fetched <= 5, `${fetched} pages were fetched`);

  await page.mouse.move(400, 400);
  await page.mouse.wheel(0, 1000);
  await eventually(() => inView(page), /^90001/);
  await page.waitForURL(/page=90001/);
  for (const [key, expected] of /** @type {const} */ ([
    ["End", 100_000],
    ["k", 99_999],
    ["Home", 1],
    ["j", 2],
  ])) {
    await page.keyboard.press(key);
    await eventually(() => inView(page), [expected]);
  }
  await page.keyboard.press("g");
  await page.keyboard.type("54321\n");
  await eventually(() => inView(page), [54_321]);
  await page.keyboard.press("+");
  await shows(page, "#zoom", /^(80|90)%$/);
  await page.keyboard.press("b");
  await page.locator("[data-page='54321'] circle").first().waitFor();
  await press(page, "Copy a link to this page");
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), `${url}/spooled-files/${id}?page=54321`);

  // As a drag of the scroll bar does.
  await page.locator("#pages").evaluate((desk) => (desk.scrollTop = (desk.scrollHeight - desk.clientHeight) / 2));
  await eventually(() => inView(page), /^(49999|5000[01])/);
  await page.locator("#pages").evaluate((desk) => (desk.scrollTop = desk.scrollHeight));
  await eventually(() => inView(page), [100_000]);
  assert.ok((await page.locator(".sheet").count()) <= 4);
});

browserTest("search goes through the whole file, both ways, however many hits there are", async (page) => {
  const id = await spool(`${numbered(1500)}\f${"Other\f".repeat(40)}The end`, "SPLFNAME(SEARCHED)");
  const current = () =>
    page.evaluate(() => document.querySelector(".hit.current")?.closest("g")?.getAttribute("data-page"));
  await visit(page, `/spooled-files/${id}`);
  await page.locator(".sheet text").first().waitFor();
  await page.keyboard.press("Control+f");
  await page.keyboard.type("t 149\n");
  await shows(page, "#hits", "1 of 11");
  await eventually(current, "149");
  await press(page, "Next hit");
  await eventually(current, "1490");
  await eventually(() => inView(page), [1490]);

  await page.getByLabel("Search the whole file").fill("sheet");
  for (const [key, expected] of [
    ["Enter", "1490"],
    ["Enter", "1491"],
    ["Shift+Enter", "1490"],
    ["Shift+Enter", "1489"],
  ]) {
    await page.keyboard.press(key);
    await shows(page, "#hits", "1,000+ hits");
    await eventually(current, expected);
  }
  await page.goto(`${url}/spooled-files/${id}?q=sheet`);
  await shows(page, "#hits", "1 of 1,000+");
  await press(page, "Previous hit");
  await eventually(current, "1500");
  await press(page, "Next hit");
  await eventually(current, "1");
  await page.getByLabel("Search the whole file").fill("absent");
  await page.keyboard.press("Enter");
  await shows(page, "#hits", "No hits");
  await eventually(() => page.locator(".hit").count(), 0);
});

browserTest(
  "a file is held, released, changed, and downloaded whole or in part",
  async (page) => {
    const id = await spool(numbered(5), "SPLFNAME(FIVE)");
    await visit(page, `/spooled-files/${id}`);
    await press(page, "Hold");
    await shows(page, "#file .status", "Held");
    await press(page, "Release");
    await shows(page, ".history b", "Created|Held|Released");
    await press(page, "Change");
    await page.getByLabel("Copies").fill("3");
    await press(page, "Change", "#change");
    await shows(page, "#facts dl", /Copies3/);

    await press(page, "Download", "#file");
    await page.locator("#download [name=pages]").fill("9");
    await press(page, "Download", "#download");
    await shows(page, "#download .alert", /last page is 5/);
    await checkAccess(page);
    await page.locator("#download [name=pages]").fill("2-3");
    const pdf = await downloaded(page, () => press(page, "Download", "#download"));
    assert.equal(pdf.name, `FIVE-${id}.pdf`);
    assert.deepEqual(execFileSync("pdftotext", [pdf.path, "-"], { encoding: "utf8" }).match(/Sheet \d/g), [
      "Sheet 2",
      "Sheet 3",
    ]);
    await press(page, "Download", "#file");
    await page.locator("[value=text]").check();
    const text = await downloaded(page, () => press(page, "Download", "#download"));
    assert.equal(text.bytes.toString(), `${numbered(5)}\f`);

    await api("DELETE", `/spooled-files/${id}`);
    await shows(page, "#offline", "No longer spooled");
  },
  /status of 4(04|22)/,
);

browserTest(
  "a page that fails to load says so, and can be tried again",
  async (page) => {
    await visit(page, `/spooled-files/${await spool(numbered(20), "")}`);
    await eventually(() => inView(page), [1]);
    await page.context().setOffline(true);
    await page.keyboard.press("End");
    await shows(page, "[aria-label='Page 20'] p", "The service cannot be reached");
    await page.context().setOffline(false);
    await press(page, "Try again", "[aria-label='Page 20']");
    await eventually(() => inView(page), [20]);
  },
  /ERR_INTERNET_DISCONNECTED/,
);

browserTest("several pages on a side, and the pages of an open file, are shown as they print", async (page) => {
  await visit(page, `/spooled-files/${await spool(numbered(9), "MULTIUP(4)")}?page=6`);
  await eventually(() => inView(page), /5,6,7,8/);

  await api("PUT", "/printer-files/PAGED", SOURCE.replace("SPACEA(2)", "SKIPB(1) SPACEA(1)"));
  const { id } = await api("POST", "/spooled-files?printer_file=PAGED&open=true", "");
  await page.goto(`${url}/spooled-files/${id}`);
  await page.getByText("still writing this file. Each").waitFor();
  await api(
    "POST",
    `/spooled-files/${id}/writes`,
    ["ONE", "TWO"].map((CODE) => ({ format: "LINE", fields: { CODE } })),
  );
  await shows(page, "[data-field=CODE]", "ONE");
  await api("POST", `/spooled-files/${id}/close`);
  await shows(page, "[data-field=CODE]", /^ONE *\|TWO$/);
});
