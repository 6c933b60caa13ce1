/** The forms in dialogs: filling them from the API's JSON, and reading them back into it. */

import { Refusal, sentence } from "./api.js";
import { find } from "./dom.js";

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */
/** @typedef {{pages: number, from: string, to: string}} Period */

/**
 * @param {HTMLFormElement} form
 * @returns {Control[]}
 */
function controls(form) {
  return /** @type {Control[]} */ ([...form.querySelectorAll("[name]")]);
}

/**
 * Opens a dialog with its form as new, but for the members that are given.
 * @param {string} id
 * @param {Record<string, any>} members
 * @returns {HTMLFormElement}
 */
export function openDialog(id, members = {}) {
  const dialog = find(`#${id}`, HTMLDialogElement);
  const form = find("form", HTMLFormElement, dialog);
  form.reset();
  form.querySelector(".alert")?.setAttribute("hidden", "");
  for (const control of controls(form)) {
    if (control.name in members) write(control, members[control.name]);
    if (control instanceof HTMLInputElement && control.name === "name") control.readOnly = "name" in members;
    control.dataset.was = JSON.stringify(read(control));
  }
  dialog.showModal();
  return form;
}

/**
 * @param {Control} control
 * @param {any} value
 */
function write(control, value) {
  if (control instanceof HTMLInputElement && control.type === "checkbox") {
    control.checked = value;
    return;
  }
  const period = (/** @type {Period} */ { pages, from, to }) => `${pages} ${minute(from)}-${minute(to)}`;
  const minute = (/** @type {string} */ time) => time.replace(/^(\d+:\d+):00$/, "$1");
  const text = control.dataset.kind === "periods" ? value.map(period).join(", ") : [value ?? []].flat().join(" ");
  // An empty list lets nobody in, where no list lets everyone in.
  control.dataset.emptyList = String(Array.isArray(value) && value.length === 0);
  if (control instanceof HTMLSelectElement && ![...control.options].some((option) => option.value === text)) {
    control.add(new Option(text));
  }
  control.value = text;
}

/**
 * @param {Control} control
 * @returns {unknown} null if it is empty
 */
function read(control) {
  if (control instanceof HTMLInputElement && control.type === "checkbox") return control.checked;
  const text = control.value.trim();
  if (!text) return control.dataset.emptyList === "true" ? [] : null;
  switch (control.dataset.kind ?? control.type) {
    case "number":
      return Number(text);
    case "flag":
      return text === "true";
    case "list":
      return text.split(/[\s,]+/).filter(Boolean);
    case "periods":
      return text.split(",").map(readPeriod);
    default:
      return text;
  }
}

/**
 * @param {string} text
 * @returns {Period}
 */
function readPeriod(text) {
  const parts = /^\s*(\d+)\s+([\d:.]+)\s*-\s*([\d:.]+)\s*$/.exec(text);
  if (!parts) throw new Refusal(`“${text.trim()}” is not a number of pages and a period, such as 500 08:00-17:30`);
  return { pages: Number(parts[1]), from: parts[2].padStart(5, "0"), to: parts[3].padStart(5, "0") };
}

/**
 * The members that have a value.
 * @param {HTMLFormElement} form
 * @returns {Record<string, any>}
 */
export function members(form) {
  const all = controls(form).map((control) => [control.name, read(control)]);
  return Object.fromEntries(all.filter(([, value]) => value !== null));
}

/**
 * The members that have changed since the dialog opened. A number that was emptied is null, and a text is empty.
 * @param {HTMLFormElement} form
 * @returns {Record<string, unknown>}
 */
export function changes(form) {
  const changed = controls(form).filter((control) => JSON.stringify(read(control)) !== control.dataset.was);
  const value = (/** @type {Control} */ control) => read(control) ?? (control.type === "number" ? null : "");
  return Object.fromEntries(changed.map((control) => [control.name, value(control)]));
}

/**
 * The OVRPRTF parameters that a form for submitting stands for.
 * @param {Record<string, any>} chosen
 * @returns {string}
 */
export function overrides({ attrs, queue, hold }) {
  return [attrs, queue && `OUTQ(${queue})`, hold && "HOLD(*YES)"].filter(Boolean).join(" ");
}

/**
 * Has a dialog's form do its work and close, or stay open and say what is wrong.
 * @param {HTMLFormElement} form
 * @param {() => Promise<unknown>} work
 */
export function onSubmit(form, work) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy === "true") return;
    const alert = find(".alert", HTMLElement, form);
    form.ariaBusy = "true";
    try {
      await work();
      form.closest("dialog")?.close();
    } catch (error) {
      alert.textContent = sentence(error);
      alert.hidden = false;
      alert.scrollIntoView({ block: "nearest" });
    } finally {
      form.ariaBusy = null;
    }
  });
}
