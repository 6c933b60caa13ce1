/** A service whose file 1 has damaged pages, and whose file 2 has the line "sound". */

import { browserTest, visit } from "./harness.js";

browserTest(
  "the viewer says that a file is damaged, and shows the next one",
  async (page) => {
    await visit(page, "/spooled-files/1");
    await page.getByText("Stored data is damaged: spooled file 1").first().waitFor();
    await visit(page, "/spooled-files/2");
    await page.locator("#pages").getByText("sound").waitFor();
  },
  /status of 500/,
);
