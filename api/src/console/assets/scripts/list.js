/** The list of spooled files: its filters, its ticks, and what is done to the files that are ticked. */

import { call, sentence, withQuery } from "./api.js";
import { byId, closest, counted, find, make, toggle } from "./dom.js";
import { offerDownload } from "./download.js";
import { members, onSubmit, openDialog, overrides } from "./forms.js";
import { refresh } from "./live.js";
import { complain, confirmed, tell, tellSubmitted } from "./notices.js";

const TYPING_MILLISECONDS = 200;

const filters = find("#filters", HTMLFormElement);
let typing = 0;
/** @type {HTMLInputElement | undefined} */
let lastTicked;
/**
 * The files that a dialog is about, which stay the same although the list changes behind it.
 * @type {HTMLInputElement[]}
 */
let moving = [];

function applyFilters() {
  const parameters = { ...Object.fromEntries(new URLSearchParams(location.search)), after: "" };
  history.replaceState(null, "", withQuery("/", { ...parameters, ...Object.fromEntries(new FormData(filters)) }));
  sessionStorage.setItem("list", location.search);
  refresh();
}

/** @returns {HTMLInputElement[]} */
function boxes() {
  return /** @type {HTMLInputElement[]} */ ([...byId("files").querySelectorAll("[name=file]")]);
}

function showTicks() {
  const [all, count] = [document.getElementById("select-all"), boxes().filter((box) => box.checked).length];
  if (all instanceof HTMLInputElement) {
    all.checked = count === boxes().length;
    all.indeterminate = count > 0 && !all.checked;
  }
  byId("selected").textContent = `${count} selected`;
  byId("bulk").hidden = count === 0;
}

/**
 * Does one thing to each file, and goes on past those that refuse.
 * @param {HTMLInputElement[]} files
 * @param {string} done such as `held`
 * @param {(url: string) => Promise<unknown>} action
 */
async function forEachFile(files, done, action) {
  const refusals = [];
  byId("bulk").ariaBusy = "true";
  for (const file of files) {
    try {
      await action(`/api/v1/spooled-files/${file.value}`);
    } catch (error) {
      refusals.push(`${file.dataset.name} #${file.value}: ${sentence(error)}`);
    }
  }
  await refresh();
  byId("bulk").ariaBusy = null;
  if (refusals.length < files.length) tell(`${counted(files.length - refusals.length, "file")} ${done}`);
  if (refusals.length) complain(`${counted(refusals.length, "file")} not ${done}.\n${refusals.join("\n")}`);
}

/** @type {Record<string, (files: HTMLInputElement[]) => unknown>} */
const bulkActions = {
  hold: (files) => forEachFile(files, "held", (url) => call("POST", `${url}/hold`)),
  release: (files) => forEachFile(files, "released", (url) => call("POST", `${url}/release`)),
  download: (files) => offerDownload(files.map((file) => file.value)),
  move(files) {
    moving = files;
    openDialog("move");
  },
  async delete(files) {
    const what = files.length === 1 ? files[0].dataset.name : counted(files.length, "file");
    if (await confirmed(`Delete ${what}?`, "Deleted pages cannot be brought back.")) {
      await forEachFile(files, "deleted", (url) => call("DELETE", url));
    }
  },
};

async function suggestPrinterFiles() {
  /** @type {{items: {library: string, name: string}[]}} */
  const { items } = await call("GET", "/api/v1/printer-files?limit=1000");
  byId("stored").replaceChildren(...items.map(({ library, name }) => make("option", {}, `${library}/${name}`)));
}

filters.addEventListener("input", () => {
  clearTimeout(typing);
  typing = setTimeout(applyFilters, TYPING_MILLISECONDS);
});
toggle("more-filters", false, (isOpen) => filters.classList.toggle("open", isOpen));
sessionStorage.setItem("list", location.search);

byId("files").addEventListener("click", (event) => {
  const box = closest(event, "[type=checkbox]");
  if (!(box instanceof HTMLInputElement)) return;
  const all = boxes();
  const ends = [all.indexOf(box), all.indexOf(event.shiftKey && lastTicked?.isConnected ? lastTicked : box)];
  const affected = box.id === "select-all" ? all : all.slice(Math.min(...ends), Math.max(...ends) + 1);
  for (const other of affected) other.checked = box.checked;
  lastTicked = box.id === "select-all" ? undefined : box;
  showTicks();
});
document.addEventListener("refreshed", showTicks);
addEventListener("pageshow", showTicks);

byId("bulk").addEventListener("click", (event) => {
  const action = closest(event, "[data-bulk]")?.dataset.bulk;
  if (action) bulkActions[action](boxes().filter((box) => box.checked));
});

const move = find("#move form", HTMLFormElement);
onSubmit(move, () => {
  const json = members(move);
  return forEachFile(moving, `moved to ${json.queue}`, (url) => call("PATCH", url, { json }));
});

const submit = find("#submit form", HTMLFormElement);
find("[list=stored]", HTMLInputElement).addEventListener("focus", () => suggestPrinterFiles().catch(complain), {
  once: true,
});
onSubmit(submit, async () => {
  const [chosen, file] = [members(submit), find("[name=file]", HTMLInputElement, submit).files?.[0]];
  const text = find("[name=text]", HTMLTextAreaElement, submit).value;
  if (Boolean(file) === Boolean(text)) throw new Error("choose a file or paste a text, but not both");
  const { printer_file, on_overflow, plan } = chosen;
  const url = withQuery("/api/v1/spooled-files", { printer_file, on_overflow, plan, attrs: overrides(chosen) });
  tellSubmitted(await call("POST", url, { body: file ?? text }));
  await refresh();
});
