/** The DDS being edited: a plain text area, with colours, line numbers and diagnostics drawn behind it. */

import { byId, find, make } from "../dom.js";
import { FORM, POSITIONS, marginOf, positionAt, styles } from "./columns.js";

/**
 * @typedef {object} Diagnostic
 * @property {"error" | "warning"} severity
 * @property {string} message
 * @property {string | null} hint
 * @property {string} file
 * @property {number} line
 * @property {number} column
 * @property {number} end_column
 */

/** Lines that are drawn to each side of those in view. */
const SPARE_LINES = 60;

export const area = find("#source", HTMLTextAreaElement);
const code = byId("code");
const backdrop = byId("lines");

/** @type {string[]} */
let lines = [];
let margin = 0;
/** @type {Map<number, Diagnostic[]>} */
let faults = new Map();
/** After Escape, Tab leaves the editor as it does any other control. */
let isEscaping = false;

function lineHeight() {
  return parseFloat(getComputedStyle(area).lineHeight);
}

/** Where the caret is: its line, and its DDS column, both from 1. */
export function caret() {
  const before = area.value.slice(0, area.selectionDirection === "backward" ? area.selectionStart : area.selectionEnd);
  return { line: before.split("\n").length, column: before.length - before.lastIndexOf("\n") - margin };
}

/**
 * @param {number} number from 1
 * @param {boolean} isCurrent
 * @returns {HTMLElement}
 */
function drawLine(number, isCurrent) {
  const found = faults.get(number) ?? [];
  const text = lines[number - 1].padEnd(Math.max(0, ...found.map((fault) => fault.end_column + margin)));
  const classes = styles(text, margin);
  for (const { column, end_column, severity } of found) {
    for (let at = column; at <= end_column; at++) classes[at + margin - 1] += ` ${severity}`;
  }
  const worst = found.find((fault) => fault.severity === "error") ?? found[0];
  const line = make(
    "div",
    { class: isCurrent ? "current" : "" },
    make("b", { class: worst?.severity ?? "" }, `${number}`),
  );
  for (let start = 0, end = 1; end <= text.length; end++) {
    if (end < text.length && classes[end] === classes[start]) continue;
    line.append(make("span", { class: classes[start] }, text.slice(start, end)));
    start = end;
  }
  if (worst) line.append(make("em", { class: worst.severity }, worst.message));
  return line;
}

function draw() {
  const [height, { line, column }] = [lineHeight(), caret()];
  const first = Math.max(0, Math.floor(code.scrollTop / height) - SPARE_LINES);
  const last = Math.min(lines.length, Math.ceil((code.scrollTop + code.clientHeight) / height) + SPARE_LINES);
  const numbers = Array.from({ length: last - first }, (_, index) => first + index + 1);
  backdrop.style.top = `${first * height}px`;
  backdrop.replaceChildren(...numbers.map((number) => drawLine(number, number === line)));
  code.style.setProperty("--caret", String(column + margin - 1));
  byId("caret").textContent = `Line ${line} · Column ${Math.max(column, 1)} · ${positionAt(column).name}`;
}

function read() {
  lines = area.value.split("\n");
  margin = marginOf(lines);
  // A double-byte character is about two columns wide.
  const width = (/** @type {string} */ line) =>
    line.replace(/[\u1100-\uffff]/g, "  ").replaceAll("\t", " ".repeat(8)).length;
  code.style.setProperty("--lines", String(lines.length));
  code.style.setProperty("--columns", String(lines.reduce((most, line) => Math.max(most, width(line)), 80 + margin)));
  code.style.setProperty("--margin", String(margin));
  byId("form").textContent = FORM.map((row) => " ".repeat(margin) + row).join("\n");
  area.scrollTo(0, 0);
  draw();
}

/** @param {string} text */
export function setSource(text) {
  area.value = text;
  area.setSelectionRange(0, 0);
  faults = new Map();
  code.scrollTo(0, 0);
  read();
}

/** @param {Diagnostic[]} diagnostics those of this source, and not of the files that it refers to */
export function showDiagnostics(diagnostics) {
  faults = Map.groupBy(diagnostics, (diagnostic) => diagnostic.line);
  draw();
}

/**
 * Puts the caret on a line, and brings that into view.
 * @param {number} line
 * @param {number} column
 */
export function goTo(line, column) {
  const start = lines.slice(0, line - 1).reduce((length, text) => length + text.length + 1, 0);
  const at = start + Math.min(column - 1 + margin, lines[line - 1]?.length ?? 0);
  area.setSelectionRange(at, at);
  area.focus({ preventScroll: true });
  code.scrollTop = (line - 1) * lineHeight() - code.clientHeight / 3;
  code.scrollIntoView({ block: "nearest" });
  draw();
}

/**
 * Moves to the next position of the form, or the one before. A short line is filled with blanks, never with a tab.
 * @param {boolean} isBack
 * @returns {boolean} whether there is one
 */
function tab(isBack) {
  const { line, column } = caret();
  const stops = POSITIONS.map(({ first }) => first).slice(1, -1);
  const stop = isBack ? stops.findLast((first) => first < column) : stops.find((first) => first > column);
  if (!stop) return false;
  const [start, length] = [area.selectionEnd - (column + margin - 1), lines[line - 1].length];
  const at = start + Math.min(stop + margin - 1, length);
  area.setSelectionRange(at, at);
  // Unlike a change of the value, this can be undone.
  if (stop + margin - 1 > length) document.execCommand("insertText", false, " ".repeat(stop + margin - 1 - length));
  return true;
}

area.addEventListener("keydown", (event) => {
  const isCaret = area.selectionStart === area.selectionEnd;
  if (event.key === "Tab" && !isEscaping && isCaret && tab(event.shiftKey)) event.preventDefault();
  if (event.key !== "Shift") isEscaping = event.key === "Escape";
});
area.addEventListener("input", read);
document.addEventListener("selectionchange", () => document.activeElement === area && draw());
code.addEventListener("scroll", draw);
addEventListener("resize", draw);
area.setSelectionRange(0, 0);
read();
