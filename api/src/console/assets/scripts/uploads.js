/** Storing resources. */

import { call, withQuery } from "./api.js";
import { counted } from "./dom.js";
import { members, onSubmit } from "./forms.js";
import { refresh } from "./live.js";
import { complain, tell } from "./notices.js";

/**
 * @param {File} file
 * @param {string} library
 */
export async function storeResource(file, library) {
  const url = withQuery(`/api/v1/resources/${encodeURIComponent(file.name)}`, { library });
  const { warnings = [] } = await call("PUT", url, { body: file });
  for (const warning of warnings) complain(warning);
}

const form = document.querySelector("#upload form");
if (form instanceof HTMLFormElement) {
  onSubmit(form, async () => {
    const files = /** @type {File[]} */ (new FormData(form).getAll("files"));
    for (const file of files) await storeResource(file, members(form).library);
    tell(`${counted(files.length, "resource")} stored`);
    await refresh();
  });
}
