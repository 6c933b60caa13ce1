/**
 * What buttons and forms do, as their templates declare it:
 *
 * - `data-call="POST /api/v1/..."` makes that request. A button sends `data-body`, asks `data-confirm` and
 *   `data-detail` first, and goes to `data-then` afterwards. A form sends its members, of which `name` may be part of
 *   the path, and shows the reply in the dialog `data-reveal`.
 * - `data-open` opens a dialog, filled from the URL `data-load` or the JSON `data-fill`. `data-close` closes it.
 * - `data-copy` copies the value of the input with that id.
 */

import { call, isListed } from "./api.js";
import { closest, find } from "./dom.js";
import { changes, members, onSubmit, openDialog } from "./forms.js";
import { refresh } from "./live.js";
import { complain, confirmed, copy } from "./notices.js";

/** @param {DOMStringMap} declared */
async function act({ call: route = "", body, confirm, detail = "", then }) {
  if (confirm && !(await confirmed(confirm, detail))) return;
  const [method, url] = route.split(" ");
  await call(method, url, { body });
  if (then) location.assign(then);
  else await refresh();
}

/** @param {DOMStringMap} declared */
async function open({ open: id = "", load, fill = "{}" }) {
  openDialog(id, load ? await call("GET", load) : JSON.parse(fill));
}

/** @param {HTMLFormElement} form */
async function send(form) {
  const [method, path] = (form.dataset.call ?? "").split(" ");
  const { name, ...rest } = members(form);
  const url = path.replace("{name}", encodeURIComponent(name));
  // PUT would replace a thing of the same name, with its restrictions, which nobody means by making a new one.
  const isNew = name && !find("[name=name]", HTMLInputElement, form).readOnly;
  if (isNew && (await isListed(path.replace("/{name}", ""), name)))
    throw new Error(`${name.toUpperCase()} already exists`);
  const reply = await call(method, url, { json: method === "PATCH" ? changes(form) : rest });
  await refresh();
  if (form.dataset.reveal) {
    form.closest("dialog")?.close();
    find("input", HTMLInputElement, openDialog(form.dataset.reveal, reply)).select();
  }
}

export function attachActions() {
  document.addEventListener("click", (event) => {
    const button = closest(event, "button");
    if (!button) return;
    const declared = { ...button.dataset };
    if (declared.call) act(declared).catch(complain);
    if (declared.open) open(declared).catch(complain);
    if (declared.copy) copy(find(`#${declared.copy}`, HTMLInputElement).value, "It");
    if ("close" in declared) button.closest("dialog")?.close();
  });
  for (const form of document.forms) {
    if (form.dataset.call) onSubmit(form, () => send(form));
  }
}
