/** The dialog that downloads one spooled file, or several in an archive. */

import { request, withQuery } from "./api.js";
import { byId, counted, find, make } from "./dom.js";
import { onSubmit, openDialog } from "./forms.js";
import { complain } from "./notices.js";

const form = find("#download form", HTMLFormElement);

/** @type {string[]} */
let chosen = [];
/** The page that a format with only one has, unless another is typed. */
let currentPage = 1;

/**
 * @param {string[]} ids
 * @param {{page?: number, paper?: string, stationery?: boolean}} view what the viewer shows
 */
export function offerDownload(ids, { page = 1, ...view } = {}) {
  [chosen, currentPage] = [ids, page];
  byId("download-title").textContent = ids.length > 1 ? `Download ${counted(ids.length, "file")} as a ZIP` : "Download";
  openDialog("download", view);
  showOptions();
}

function holdsOnePage() {
  return ["png", "svg"].includes(String(new FormData(form).get("to")));
}

/** Shows only the options that mean something for the format. */
function showOptions() {
  const format = String(new FormData(form).get("to"));
  for (const label of form.querySelectorAll("label")) {
    const { single, formats } = label.dataset;
    label.hidden = (single !== undefined && chosen.length > 1) || formats?.split(" ").includes(format) === false;
    label.control?.toggleAttribute("disabled", label.hidden);
  }
  const placeholder = holdsOnePage() ? String(currentPage) : "All, or such as 3-5";
  find("[name=pages]", HTMLInputElement, form).placeholder = placeholder;
}

form.addEventListener("change", showOptions);

onSubmit(form, async () => {
  const options = Object.fromEntries(new FormData(form));
  if (holdsOnePage()) options.pages ||= String(currentPage);
  const url =
    chosen.length > 1
      ? withQuery("/console/archive", { ids: chosen.join(), ...options })
      : withQuery(`/api/v1/spooled-files/${chosen[0]}/content`, { ...options, download: true });
  // The browser saves the document by itself, however large, but could show neither a refusal nor a warning.
  const trial = await request("GET", url);
  await trial.body?.cancel();
  const warnings = trial.headers.get("greenbar-warning");
  if (warnings) complain(decodeURIComponent(warnings));
  make("a", { href: url, download: "" }).click();
});
