/** The viewer's controls and keys. The page and the search are kept in the URL, and choices of view in the browser. */

import { request, sentence, withQuery } from "../api.js";
import { byId, closest, find, make, toggle } from "../dom.js";
import { offerDownload } from "../download.js";
import { complain, copy } from "../notices.js";
import { copyAsPrinted } from "./copy.js";
import { drawRuler } from "./ruler.js";
import { Scroller } from "./scroller.js";
import { Search } from "./search.js";
import { followPointer, markCells, pagesIn, parseSide } from "./sheet.js";

const ZOOMS = [0.25, 0.33, 0.5, 0.67, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2, 3, 4];
/** A label that filled a wide screen would be hard to take in. */
const MOST_FITTED = 1.5;
/** Browsers limit how often the URL may change. */
const URL_MILLISECONDS = 250;

const id = byId("file").dataset.id ?? "";
const url = `/api/v1/spooled-files/${id}`;
const asked = new URLSearchParams(location.search);
const desk = byId("pages");
const ruler = find("#ruler", SVGSVGElement);
const pageBox = find("#page", HTMLInputElement);
const query = find("#query", HTMLInputElement);
const paper = find("#paper", HTMLSelectElement);

let isGreenBar = false;
let fitsWidth = true;
let urlTimer = 0;
/** @type {Search | undefined} */
let search;
/** Each step of the search waits for the one before. */
let searching = Promise.resolve();
/** The current hit has yet to be brought into view. */
let isHitWanted = false;

const scroller = new Scroller(desk, byId("sheets"), async (first, last, signal) => {
  const view = { to: "svg", pages: `${first}-${last}`, paper: paper.value, stationery: isGreenBar && "greenbar" };
  return parseSide(await (await request("GET", withQuery(`${url}/content`, view), { signal })).text());
});

function wantedZoom() {
  return fitsWidth ? Math.min(scroller.fittingZoom, MOST_FITTED) : scroller.zoom;
}

async function open() {
  if (scroller.pageCount === 0) return;
  try {
    await scroller.open(scroller.isReady ? scroller.page : Math.floor(Number(asked.get("page"))) || 1, wantedZoom);
    document.getElementById("unreadable")?.remove();
  } catch (error) {
    if (scroller.isReady) return complain(error);
    const message = [make("h2", {}, "The pages cannot be shown"), make("p", { role: "alert" }, sentence(error))];
    byId("sheets").replaceChildren(make("div", { class: "empty", id: "unreadable" }, ...message));
  }
}

/** Takes in the pages that an open file has gained. */
async function countPages() {
  const count = Number(byId("file").dataset.pages);
  byId("no-pages").hidden = count > 0;
  if (count === scroller.pageCount) return;
  scroller.keepingPlace(() => (scroller.pageCount = count));
  if (!scroller.isReady) await open();
}

function address() {
  return withQuery(location.pathname, { page: scroller.page > 1 && scroller.page, q: search?.text });
}

function showPlace() {
  if (document.activeElement !== pageBox) pageBox.value = String(scroller.page);
  byId("zoom").textContent = `${Math.round(scroller.zoom * 100)}%`;
  drawRuler(ruler, currentPage());
  clearTimeout(urlTimer);
  urlTimer = setTimeout(() => history.replaceState(null, "", address()), URL_MILLISECONDS);
}

function currentPage() {
  const pages = pagesIn(desk);
  return pages.find((page) => page.dataset.page === String(scroller.page)) ?? pages[0];
}

function fit() {
  scroller.setZoom(wantedZoom());
}

/** @param {number} zoom */
function zoomTo(zoom) {
  fitsWidth = false;
  byId("fit").setAttribute("aria-pressed", "false");
  scroller.setZoom(zoom);
}

async function markHits() {
  const marking = search;
  for (const page of pagesIn(desk)) {
    const hits = (await marking?.on(Number(page.dataset.page)).catch(() => [])) ?? [];
    if (marking !== search) return;
    if (!page.isConnected) continue;
    for (const mark of page.querySelectorAll(".hit")) mark.remove();
    for (const hit of hits) markCells(page, hit, marking?.isCurrent(hit) ? "hit current" : "hit");
    const current = page.querySelector(".hit.current");
    if (current && isHitWanted) {
      isHitWanted = false;
      scroller.reveal(current);
    }
  }
}

/**
 * Starts a search for what is typed or, if that has not changed, goes on with it.
 * @param {1 | -1} direction
 */
function seek(direction) {
  const isNew = query.value !== search?.text || search.pageCount !== scroller.pageCount;
  if (isNew) {
    search?.stop();
    search = query.value && scroller.isReady ? new Search(url, query.value, scroller.pageCount) : undefined;
    byId("hits").textContent = search ? "Searching…" : "";
  }
  const own = search;
  searching = searching.then(async () => {
    try {
      await (isNew ? own?.begin(scroller.page) : own?.step(direction));
    } catch (error) {
      if (own !== search) return;
      [search, byId("hits").textContent] = [undefined, ""];
      return complain(error);
    }
    if (own !== search) return;
    byId("hits").textContent = own?.summary ?? "";
    isHitWanted = Boolean(own?.current);
    if (own?.current && own.current.page !== scroller.page) scroller.goTo(own.current.page);
    showPlace();
    await markHits();
  });
}

/**
 * A button that stays pressed, as the reader last left it.
 * @param {string} name
 * @param {boolean} usual
 * @param {(isPressed: boolean) => void} changed
 */
function remembered(name, usual, changed) {
  toggle(name, (localStorage.getItem(name) ?? String(usual)) === "true", changed);
  byId(name).addEventListener("click", () => localStorage.setItem(name, String(byId(name).ariaPressed)));
}

/** @type {Record<string, () => unknown>} */
const buttons = {
  "previous-page": () => scroller.turn(-1),
  "next-page": () => scroller.turn(1),
  "previous-hit": () => seek(-1),
  "zoom-out": () => zoomTo(ZOOMS.findLast((zoom) => zoom < scroller.zoom - 0.01) ?? scroller.zoom),
  "zoom-in": () => zoomTo(ZOOMS.find((zoom) => zoom > scroller.zoom + 0.01) ?? scroller.zoom),
  "copy-link": () => copy(location.origin + address(), `The link to page ${scroller.page}`),
  "open-download": () => offerDownload([id], { page: scroller.page, paper: paper.value, stationery: isGreenBar }),
};

const press = (/** @type {string} */ button) => () => byId(button).click();

/** @type {Record<string, () => unknown>} */
const keys = {
  "/": () => query.select(),
  g: () => pageBox.select(),
  j: buttons["next-page"],
  k: buttons["previous-page"],
  n: () => seek(1),
  N: () => seek(-1),
  Home: () => scroller.goTo(1),
  End: () => scroller.goTo(scroller.pageCount),
  "+": buttons["zoom-in"],
  "=": buttons["zoom-in"],
  "-": buttons["zoom-out"],
  0: () => zoomTo(1),
  w: press("fit"),
  b: press("green-bar"),
  r: press("show-ruler"),
  i: press("show-details"),
  d: buttons["open-download"],
};

document.addEventListener("click", (event) => buttons[closest(event, "button")?.id ?? ""]?.());
document.addEventListener("keydown", (event) => {
  if (closest(event, "dialog")) return;
  const isCommand = event.ctrlKey || event.metaKey;
  let action = isCommand || event.altKey || closest(event, "input, select") ? undefined : keys[event.key];
  // The browser's own search would see only the pages that are loaded.
  if (isCommand && event.key === "f") action = keys["/"];
  if (event.key === "F3" || (event.key === "Enter" && event.target === query))
    action = keys[event.shiftKey ? "N" : "n"];
  if (event.key === "Escape") desk.focus();
  if (action) event.preventDefault();
  action?.();
});

byId("search").addEventListener("submit", (event) => {
  event.preventDefault();
  seek(1);
});
query.addEventListener("input", () => query.value || seek(1));
byId("go").addEventListener("submit", (event) => {
  event.preventDefault();
  desk.focus();
  scroller.goTo(Number(pageBox.value.replace(/\D/g, "")) || scroller.page);
});
pageBox.addEventListener("focus", () => pageBox.select());
paper.addEventListener("change", open);

scroller.addEventListener("moved", showPlace);
scroller.addEventListener("drawn", () => {
  if (wantedZoom() !== scroller.zoom) fit();
  markHits();
});
document.addEventListener("refreshed", countPages);
new ResizeObserver(() => requestAnimationFrame(fit)).observe(desk);
followPointer(desk, byId("pointer"), (spot) => drawRuler(ruler, spot?.page ?? currentPage(), spot?.column));
copyAsPrinted(desk);

toggle("fit", true, (isPressed) => {
  fitsWidth = isPressed;
  scroller.setZoom(isPressed ? wantedZoom() : 1);
});
remembered("green-bar", false, (isPressed) => {
  isGreenBar = isPressed;
  open();
});
remembered("show-ruler", false, (isPressed) => ruler.classList.toggle("shown", isPressed));
const showDetails = (/** @type {boolean} */ isPressed) => (byId("details").dataset.shown = String(isPressed));
// On a narrow screen the details cover the pages, so there they start out of the way.
if (matchMedia("(width > 900px)").matches) remembered("show-details", true, showDetails);
else toggle("show-details", false, showDetails);

desk.focus({ preventScroll: true });
query.value = asked.get("q") ?? "";
await countPages();
if (asked.has("q")) seek(1);
