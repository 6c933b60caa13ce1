/** Signing in and out, access, requests from other sites, and markup in what people send. */

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";

import {
  adminToken,
  api,
  browserTest,
  checkAccess,
  press,
  setting,
  shows,
  spool,
  tokenFor,
  url,
  visit,
} from "./harness.js";

const MARKUP = `<img src=x onerror=alert(1)>&amp;"'`;

browserTest(
  "the link that serve --demo prints opens the examples, once",
  async (page) => {
    await page.goto(setting("GREENBAR_LINK"));
    assert.equal(page.url(), `${url}/`);
    await page.getByRole("link", { name: "INVOICE", exact: true }).click();
    await page.locator(".sheet image").first().waitFor({ state: "attached" });
    await shows(page, ".sheet", /Invoice/i);
    await page.goto(setting("GREENBAR_LINK"));
    await shows(page, ".alert", /This link has been used/);
  },
  /status of 401/,
);

browserTest(
  "the form signs in by a cookie that scripts cannot read, and signing out ends the session",
  async (page) => {
    await page.goto(`${url}/queues?from=mail`);
    await page.getByLabel("Token").fill("a guess");
    await press(page, "Sign in");
    await shows(page, ".alert", "That token is unknown, revoked or expired.");
    await checkAccess(page);
    await page.getByLabel("Token").fill(adminToken);
    await press(page, "Sign in");
    await page.waitForURL(`${url}/queues?from=mail`);
    const [cookie] = await page.context().cookies();
    assert.deepEqual([cookie.httpOnly, cookie.sameSite, await page.evaluate(() => document.cookie)], [true, "Lax", ""]);
    assert.ok(!cookie.value.includes(adminToken));

    await press(page, "Sign out");
    await page.waitForURL(/sign-in/);
    const replayed = await fetch(`${url}/api/v1/me`, { headers: { cookie: `${cookie.name}=${cookie.value}` } });
    assert.equal(replayed.status, 401);
  },
  /status of 401/,
);

browserTest(
  "revoking a token signs its browsers out",
  async (page) => {
    const { id, token } = await api("POST", "/tokens", { user: "BEN" });
    await visit(page, "/queues", token);
    await api("DELETE", `/tokens/${id}`);
    await page.waitForURL(`${url}/sign-in?next=%2Fqueues`);
  },
  /status of 401/,
);

browserTest(
  "a page on another site, or another port, can neither act nor frame the console",
  async (page) => {
    const id = await spool("Payroll", "SPLFNAME(TARGET)");
    const other = createServer((_, reply) => reply.setHeader("content-type", "text/html").end("<title>Other</title>"));
    await once(other.listen(0, "127.0.0.1").unref(), "listening");
    const { port } = /** @type {import("node:net").AddressInfo} */ (other.address());
    await visit(page, "/");
    // Another port is the same site, so the browser sends the cookie, and only the check of the origin refuses.
    for (const [host, refusal] of /** @type {const} */ ([
      ["127.0.0.1", 403],
      ["localhost", 401],
    ])) {
      const paths = [`/api/v1/spooled-files/${id}/hold`, "/console/draft/submit", "/sign-out", "/sign-in"];
      for (const path of paths) {
        await page.goto(`http://${host}:${port}/`);
        const answered = page.waitForResponse(url + path);
        await page.evaluate((action) => {
          document.body.appendChild(Object.assign(document.createElement("form"), { action, method: "post" })).submit();
        }, url + path);
        assert.equal((await answered).status(), path.startsWith("/sign") ? 403 : refusal, `${host} ${path}`);
        await page.waitForURL(url + path);
      }
    }
    assert.equal((await api("GET", `/spooled-files/${id}`)).status, "ready");
    const policy = (await page.goto(url))?.headers()["content-security-policy"] ?? "";
    await shows(page, "h1", "Spooled files");
    assert.match(policy, /^default-src 'none'; script-src 'self'; style-src 'self';.*frame-ancestors 'none'$/);
  },
  /status of 40[13]/,
);

browserTest(
  "people see only what the API would give them",
  async (page) => {
    await api("PUT", "/queues/PAY", { display_data: "owner" });
    const [ana, operator] = [await tokenFor("ANA", "user"), await tokenFor("OLGA", "operator")];
    const secret = await spool("Salary 9999", "SPLFNAME(PAYSLIP) OUTQ(PAY)");
    await spool("Mine", "SPLFNAME(OWN)", ana);

    await visit(page, "/", ana);
    await shows(page, "tbody th a", "OWN");
    assert.equal(await page.getByRole("link", { name: "Tokens" }).count(), 0);
    const refusals = {
      [`/spooled-files/${secret}`]: 404,
      [`/console/archive?ids=${secret}`]: 404,
      "/tokens": 403,
      "/nowhere": 404,
    };
    for (const [path, status] of Object.entries(refusals))
      assert.equal((await page.goto(url + path))?.status(), status, path);
    await shows(page, "h1", "Not found");
    await checkAccess(page);

    await visit(page, `/spooled-files/${secret}`, operator);
    await shows(page, ".desk h2", "These pages are private");
    assert.equal((await page.request.get(`${url}/console/archive?ids=${secret}`)).status(), 403);
    await press(page, "Hold");
    await shows(page, "#file .status", "Held");
  },
  /status of 40[34]/,
);

browserTest("markup in data, names and DDS stays text", async (page) => {
  const quoted = `'${MARKUP.replace("'", "''")}'`;
  const source = [
    "     A* </textarea><img src=x>",
    "     A                                      INDTXT(01 '<img src=x>')",
    "     A          R LINE                      SPACEA(1)",
    "     A  01                                 1'<img src=x></svg>'",
    "     A            TEXT          40A       30",
    "",
  ].join("\n");
  await api("PUT", "/printer-files/MARK%23UP", source);
  await api("PUT", "/queues/MARKUP", { description: MARKUP });
  await api("PUT", `/resources/${encodeURIComponent(MARKUP)}.pf`, "");
  await api("POST", "/tokens", { user: "EVE", description: MARKUP });
  const query = new URLSearchParams({ printer_file: "MARK#UP", attrs: `USRDTA('<img>') USRDFNDTA(${quoted})` });
  const { id } = await api("POST", `/spooled-files?${query}`, {
    format: "LINE",
    fields: { TEXT: MARKUP },
    indicators: [1],
  });

  await visit(page, "/");
  const screens = [
    ["/?name=mark%23", "tbody", "<img>"],
    [`/?sort=${encodeURIComponent("<img>")}&name=${encodeURIComponent(`">${MARKUP}`)}`, "#files", "<img>"],
    [
      `/spooled-files/${id}?q=${encodeURIComponent(MARKUP)}`,
      ".sheet:has(.hit)",
      `<img src=x></svg>            ${MARKUP}`,
    ],
    [`/spooled-files/${id}`, "#facts", MARKUP],
    ["/queues", "#queue-MARKUP", MARKUP],
    ["/tokens", "#tokens", MARKUP],
    ["/printer-files", "#resources", MARKUP.toUpperCase()],
    ["/printer-files/QGPL/MARK%23UP", "#switches:has(label)", "<img src=x>"],
  ];
  for (const [path, selector, text] of screens) {
    await page.goto(url + path);
    assert.ok((await page.locator(selector).textContent())?.includes(text), path);
    assert.equal(await page.locator("main img").count(), 0, path);
  }
  assert.equal(await page.locator("#source").inputValue(), source);
});
