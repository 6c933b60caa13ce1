/** The draft's pages, messages and switches, which follow each change. */

import { call, sentence } from "../api.js";
import { byId, counted, find, make, toggle } from "../dom.js";
import { copyAsPrinted } from "../viewer/copy.js";
import { drawRuler } from "../viewer/ruler.js";
import { followPointer, markRun, pagesIn, parseSide, spotAt } from "../viewer/sheet.js";
import { draft, edited, records } from "./draft.js";
import { area, caret, goTo, showDiagnostics } from "./source.js";

/** @typedef {import("./source.js").Diagnostic} Diagnostic */
/** @typedef {{indicator: number, text: string | null, is_on: boolean}} Switch */
/**
 * @typedef {object} Preview
 * @property {Diagnostic[]} diagnostics
 * @property {string | null} refusal
 * @property {string[]} warnings
 * @property {string | null} sample
 * @property {Switch[]} switches
 * @property {string[] | null} sides
 * @property {number} pages
 */

const TYPING_MILLISECONDS = 250;
const ZOOM_STEP = 1.25;
const MOST_ZOOM = 4;
/** Where a field's name starts, and where keywords and constants do. */
const [NAME_COLUMN, KEYWORD_COLUMN] = [19, 45];

const desk = byId("pages");
const sheets = byId("preview");
const ruler = find("#ruler", SVGSVGElement);

/** @type {AbortController | undefined} */
let running;
let typing = 0;
/** 1 fits the width. */
let zoom = 1;

export function previewSoon() {
  running?.abort();
  clearTimeout(typing);
  typing = setTimeout(preview, TYPING_MILLISECONDS);
}

export async function preview() {
  running?.abort();
  clearTimeout(typing);
  const [{ signal }, json] = [(running = new AbortController()), edited()];
  /** @type {Preview} */
  let answer = { diagnostics: [], refusal: null, warnings: [], sample: null, switches: [], sides: null, pages: 0 };
  try {
    answer = await call("POST", "/console/draft/preview", { json, signal });
  } catch (error) {
    answer.refusal = sentence(error);
  }
  if (signal.aborted) return;
  const isOwn = (/** @type {Diagnostic} */ { file, line }) => line > 0 && file === `${json.name}.prtf`;
  showDiagnostics(answer.diagnostics.filter(isOwn));
  showMessages(answer, isOwn);
  if (draft.usesSample && answer.sample !== null) records.value = answer.sample;
  if (answer.sides) showSwitches(answer.switches);
  showPages(answer);
}

/**
 * @param {string} severity
 * @param {Node | string} place
 * @param {string} text
 * @param {string | null} [hint]
 * @returns {HTMLElement}
 */
function message(severity, place, text, hint) {
  const label = make("span", { class: "status", "data-status": severity }, sentence(severity));
  return make("li", {}, label, place, make("p", {}, sentence(text), make("small", {}, sentence(hint ?? ""))));
}

/**
 * @param {Preview} answer
 * @param {(diagnostic: Diagnostic) => boolean} isOwn
 */
function showMessages({ diagnostics, refusal, warnings }, isOwn) {
  const items = diagnostics.map((diagnostic) => {
    const { file, line, column } = diagnostic;
    const place = isOwn(diagnostic) ? make("button", {}, `Line ${line}`) : line ? `${file}:${line}` : "";
    if (place instanceof Element) place.addEventListener("click", () => goTo(line, column));
    return message(diagnostic.severity, place, diagnostic.message, diagnostic.hint);
  });
  if (refusal) items.unshift(message("error", "", refusal));
  items.push(...warnings.map((warning) => message("warning", "", warning)));
  const none = make("p", { class: "hint" }, "No errors and no warnings.");
  byId("problems").replaceChildren(items.length ? make("ul", {}, ...items) : none);
  byId("problem-count").textContent = items.length ? String(items.length) : "";
}

/** @param {Switch[]} switches */
function showSwitches(switches) {
  const focused = document.activeElement?.id;
  const labels = switches.map(({ indicator, text, is_on }) => {
    const box = make("input", { type: "checkbox", role: "switch", id: `indicator-${indicator}` });
    box.checked = draft.switched[indicator] ?? is_on;
    box.addEventListener("change", () => {
      draft.switched[indicator] = box.checked;
      preview();
    });
    return make("label", {}, box, make("b", {}, String(indicator).padStart(2, "0")), ` ${text ?? ""}`);
  });
  const reset = make("button", { title: "Let each record have its own indicators again" }, "As in the records");
  reset.hidden = Object.keys(draft.switched).length === 0;
  reset.addEventListener("click", () => {
    draft.switched = {};
    preview();
  });
  const none = make("span", { class: "hint" }, "No indicators");
  byId("switches").replaceChildren(...(labels.length ? labels : [none]), reset);
  if (focused?.startsWith("indicator-")) document.getElementById(focused)?.focus();
}

/** @param {Preview} answer */
function showPages({ sides, pages }) {
  const note = (/** @type {string} */ text) => make("div", { class: "empty" }, make("p", {}, text));
  // While the source is in error its last good pages stay, faded, so that the preview does not flash as one types.
  sheets.classList.toggle("stale", !sides);
  if (!sides) {
    if (!sheets.querySelector(".sheet")) sheets.replaceChildren(note("The pages appear once the errors are mended."));
    byId("outcome").textContent = "Not printed: see the messages";
    return;
  }
  const drawn = sides.map((side) => make("div", { class: "sheet" }, parseSide(side)));
  sheets.replaceChildren(...(drawn.length ? drawn : [note("These records print nothing.")]));
  const shown = pagesIn(sheets).length;
  byId("outcome").textContent = `${shown < pages ? `The first ${shown} of ` : ""}${counted(pages, "page")}`;
  markCaretLine();
  showRuler();
}

/** Picks out what the line with the caret prints. */
function markCaretLine() {
  for (const mark of sheets.querySelectorAll(".chosen")) mark.remove();
  for (const run of sheets.querySelectorAll(`tspan[data-source-line="${caret().line}"]`)) {
    if (run instanceof SVGTSpanElement) markRun(run, "chosen");
  }
}

function showRuler() {
  drawRuler(ruler, pagesIn(sheets)[0]);
}

/** @param {number} factor */
function zoomBy(factor) {
  zoom = Math.min(Math.max(zoom * factor, 1 / MOST_ZOOM), MOST_ZOOM);
  sheets.style.width = `${zoom * 100}%`;
  showRuler();
}

desk.addEventListener("click", (event) => {
  const [{ sourceLine, field }, selection] = [spotAt(event)?.run?.dataset ?? {}, getSelection()];
  const isSelecting = selection?.isCollapsed === false && desk.contains(selection.anchorNode);
  if (!sourceLine || isSelecting) return;
  goTo(Number(sourceLine), field ? NAME_COLUMN : KEYWORD_COLUMN);
  markCaretLine();
});
desk.addEventListener("scroll", showRuler);
addEventListener("resize", showRuler);
document.addEventListener("selectionchange", () => document.activeElement === area && markCaretLine());
followPointer(desk, byId("pointer"), (spot) => drawRuler(ruler, spot?.page ?? pagesIn(sheets)[0], spot?.column));
copyAsPrinted(desk);
ruler.classList.add("shown");
byId("zoom-in").addEventListener("click", () => zoomBy(ZOOM_STEP));
byId("zoom-out").addEventListener("click", () => zoomBy(1 / ZOOM_STEP));
toggle("green-bar", localStorage.getItem("green-bar") === "true", (isPressed) => {
  draft.isGreenBar = isPressed;
  preview();
});
