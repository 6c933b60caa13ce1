/** One side of paper, as the service draws it in SVG: reading it, finding what is at a point, and marking cells. */

import { makeSvg } from "../dom.js";

const PIXELS_PER_POINT = 96 / 72;

/**
 * @param {string} svg
 * @returns {SVGSVGElement}
 */
export function parseSide(svg) {
  const side = document.importNode(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement, true);
  if (!(side instanceof SVGSVGElement)) throw new Error("the page's drawing cannot be read");
  // It would show as a tip over the whole page.
  side.querySelector("title")?.remove();
  return side;
}

/**
 * Its size in pixels, when it is as large as the paper.
 * @param {SVGSVGElement} side
 * @returns {{width: number, height: number}}
 */
export function sizeOf(side) {
  const { width, height } = side.viewBox.baseVal;
  return { width: width * PIXELS_PER_POINT, height: height * PIXELS_PER_POINT };
}

/**
 * The pages within something. A side has several under MULTIUP.
 * @param {ParentNode} within
 * @returns {SVGGElement[]}
 */
export function pagesIn(within) {
  return /** @type {SVGGElement[]} */ ([...within.querySelectorAll("g[data-page]")]);
}

/**
 * @typedef {object} Spot
 * @property {SVGGElement} page
 * @property {number} line
 * @property {number} column
 * @property {SVGTSpanElement | null} run the text that is there
 */

/**
 * What is under the pointer.
 * @param {MouseEvent} event
 * @returns {Spot | undefined}
 */
export function spotAt(event) {
  const target = event.target instanceof Element ? event.target : null;
  const sheet = target?.closest(".sheet");
  const run = /** @type {SVGTSpanElement | null} */ (target?.closest("tspan[data-line]") ?? null);
  // Pages lie in reading order, so the pointer is on the last one whose corner it has passed.
  for (const page of sheet ? pagesIn(sheet).reverse() : []) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(page.getScreenCTM()?.inverse());
    if (x < 0 || y < 0) continue;
    // A line is counted at its baseline, and letters hang a little below that.
    const line = run ? Number(run.dataset.line) : Math.max(1, Math.ceil(y / Number(page.dataset.lineHeight) - 0.25));
    return { page, line, column: Math.floor(x / Number(page.dataset.columnWidth)) + 1, run };
  }
  return undefined;
}

/**
 * @param {Spot} spot
 * @returns {string}
 */
function describe({ page, line, column, run }) {
  const { format, field } = run?.dataset ?? {};
  const origin = format ? ` · Format ${format} · ${field ? `Field ${field}` : "Constant"}` : "";
  return `Page ${page.dataset.page} · Line ${line} · Column ${column}${origin}`;
}

/**
 * Lays a rectangle over some characters of a run.
 * @param {SVGTSpanElement} run
 * @param {string} classes
 * @param {number} [start] the first character, from 0
 * @param {number} [end] the character after the last
 */
export function markRun(run, classes, start = 0, end = Infinity) {
  const [characters, limit] = [[...run.textContent], run.getNumberOfChars() - 1];
  const units = (/** @type {number} */ count) => characters.slice(0, count).join("").length;
  if (limit < 0) return;
  const [first, last] = [units(start), units(end) - 1].map((index) => run.getExtentOfChar(Math.min(index, limit)));
  const box = { x: first.x, y: first.y, width: Math.max(0, last.x + last.width - first.x), height: first.height };
  const transform = run.parentElement?.getAttribute("transform") ?? "scale(1)";
  run.closest("g[data-page]")?.append(makeSvg("rect", { class: classes, ...box, transform }));
}

/**
 * Marks what shows in some columns of a line, wherever its font and its position have put it.
 * @param {SVGGElement} page
 * @param {{line: number, column: number, columns: number}} cells
 * @param {string} classes
 */
export function markCells(page, { line, column, columns }, classes) {
  const before = page.childElementCount;
  for (const run of page.querySelectorAll(`tspan[data-line="${line}"]`)) {
    if (!(run instanceof SVGTSpanElement) || !run.textContent.trim()) continue;
    const [first, width] = [Number(run.dataset.column), Number(run.dataset.columns)];
    const [start, end] = [Math.max(column - first, 0), Math.min(column + columns - first, width)];
    const step = width / [...run.textContent].length;
    if (start < end) markRun(run, classes, Math.floor(start / step), Math.ceil(end / step));
  }
  // A bar code's data is found although it is drawn as no text.
  if (page.childElementCount === before) {
    const [width, height] = [Number(page.dataset.columnWidth), Number(page.dataset.lineHeight)];
    const box = { x: (column - 1) * width, y: (line - 0.75) * height, width: columns * width, height };
    page.append(makeSvg("rect", { class: classes, ...box }));
  }
}

/**
 * Names what is under the pointer, and outlines it.
 * @param {HTMLElement} desk
 * @param {HTMLElement} caption
 * @param {(spot: Spot | undefined) => void} moved
 */
export function followPointer(desk, caption, moved) {
  const invitation = caption.textContent;
  const show = (/** @type {MouseEvent} */ event) => {
    const spot = spotAt(event);
    desk.querySelector(".pointed")?.remove();
    if (spot?.run && !event.buttons) markRun(spot.run, "pointed");
    caption.textContent = spot ? describe(spot) : invitation;
    moved(spot);
  };
  for (const type of /** @type {const} */ (["mousemove", "mouseleave"])) desk.addEventListener(type, show);
}
