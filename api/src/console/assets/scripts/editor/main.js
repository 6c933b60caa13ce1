/** The editor's panels, and opening, saving and submitting. */

import { call, isListed, withQuery } from "../api.js";
import { byId, closest, find, icon, make } from "../dom.js";
import { members, onSubmit, overrides } from "../forms.js";
import { complain, confirmed, tell, tellSubmitted } from "../notices.js";
import { storeResource } from "../uploads.js";
import { attach, draft, edited, input, records, recordsOf, sort, stemOf, textOf } from "./draft.js";
import { preview, previewSoon } from "./preview.js";
import { setSource } from "./source.js";

const tabs = [...document.querySelectorAll("[role=tab]")];

/** The stored printer file that this is, if it is one. */
let stored = input("name").value && `${edited().library}/${edited().name}`;
let saved = savable();

/** What saving would store. */
function savable({ name, library, source, attributes, libraries, files } = edited()) {
  return JSON.stringify([name, library, source, attributes, libraries, files.length]);
}

function showSaved() {
  byId("saved").textContent = savable() === saved ? "" : "Not saved";
}

/** @param {Element} chosen */
function showTab(chosen) {
  for (const tab of tabs) {
    tab.ariaSelected = String(tab === chosen);
    byId(tab.getAttribute("aria-controls") ?? "").hidden = tab !== chosen;
  }
}

/** @param {boolean} usesSample */
function useSample(usesSample) {
  draft.usesSample = usesSample;
  byId("use-sample").hidden = usesSample;
  byId("records-note").textContent = usesSample
    ? "A sample, which follows the source. Change it, or paste your own JSON Lines or CSV."
    : "Your own records.";
}

function showFiles() {
  const items = [...draft.files.keys()].map((name) => {
    const remove = make("button", { class: "bare", "aria-label": `Remove ${name}` }, icon("close"));
    remove.addEventListener("click", () => {
      draft.files.delete(name);
      showFiles();
      preview();
    });
    return make("li", { class: "mono" }, name, remove);
  });
  byId("files").replaceChildren(...items);
  byId("file-count").textContent = items.length ? String(items.length) : "";
  showSaved();
}

/** @param {File[]} files */
async function openFiles(files) {
  const { source, data, referenced } = await sort(files);
  if (source) {
    const question = `Replace the source with ${source.name}?`;
    if (savable() !== saved && !(await confirmed(question, "Your changes are not saved."))) return;
    setSource(await textOf(source));
    input("name").value = stemOf(source);
    draft.switched = {};
    useSample(true);
  }
  if (data) {
    records.value = await recordsOf(data);
    useSample(false);
  }
  for (const file of referenced) await attach(file);
  showFiles();
  await preview();
}

async function save() {
  if (!input("name").value.trim()) {
    input("name").focus();
    throw new Error("give the printer file a name");
  }
  const all = edited();
  const { name, library, source, attributes, libraries } = all;
  const path = `${library}/${name}`;
  if (path !== stored && (await isListed("/api/v1/printer-files", name, { library }))) {
    if (!(await confirmed(`Replace ${path}?`, "There is already a printer file of that name."))) return;
  }
  // A source in error is not stored, and then neither are the files that it refers to.
  /** @type {import("./preview.js").Preview} */
  const { diagnostics } = await call("POST", "/console/draft/preview", { json: { ...all, records: "" } });
  if (diagnostics.some(({ severity }) => severity === "error")) {
    showTab(byId("tab-problems"));
    throw new Error(`${name} is not saved, since it has errors`);
  }
  for (const { file } of draft.files.values()) await storeResource(file, library);
  const url = `/api/v1/printer-files/${encodeURIComponent(name)}`;
  await call("PUT", withQuery(url, { library, attrs: attributes, libraries, encoding: "utf-8" }), { body: source });
  draft.files.clear();
  [stored, saved] = [path, savable({ ...all, files: [] })];
  showFiles();
  history.replaceState(null, "", `/printer-files/${[library, name].map(encodeURIComponent).join("/")}`);
  document.title = `${name} · Greenbar`;
  tell(`${path} is saved`);
}

document.addEventListener("input", (event) => {
  if (closest(event, "dialog, #switches, #chosen")) return;
  if (event.target === records) useSample(false);
  showSaved();
  previewSoon();
});
for (const [index, tab] of tabs.entries()) {
  tab.addEventListener("click", () => showTab(tab));
  tab.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[/** @type {KeyboardEvent} */ (event).key];
    const next = step && tabs.at((index + step) % tabs.length);
    if (!(next instanceof HTMLElement)) return;
    next.focus();
    showTab(next);
  });
}
byId("use-sample").addEventListener("click", () => {
  useSample(true);
  preview();
});
useSample(true);

byId("choose").addEventListener("click", () => input("chosen").click());
input("chosen").addEventListener("change", () => {
  openFiles([...(input("chosen").files ?? [])]).catch(complain);
  input("chosen").value = "";
});
document.addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  openFiles([...event.dataTransfer.files]).catch(complain);
});

document.getElementById("save")?.addEventListener("click", () => save().catch(complain));
document.addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.key !== "s") return;
  event.preventDefault();
  document.getElementById("save")?.click();
});
addEventListener("beforeunload", (event) => savable() === saved || event.preventDefault());

const job = find("#job form", HTMLFormElement);
onSubmit(job, async () => {
  const json = { ...edited(), overrides: overrides(members(job)) };
  tellSubmitted(await call("POST", "/console/draft/submit", { json }));
});
