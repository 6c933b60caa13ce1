/** Telling people what happened, and asking before what cannot be undone. */

import { sentence } from "./api.js";
import { byId, find, icon, make } from "./dom.js";

const SHOWN_MILLISECONDS = 6000;
const MOST_SHOWN = 4;

/**
 * Says that something was done.
 * @param {(Node | string)[]} content
 */
export function tell(...content) {
  const notice = add("notice", content);
  setTimeout(() => notice.remove(), SHOWN_MILLISECONDS);
}

/**
 * Says what went wrong, until it is dismissed.
 * @param {unknown} error
 */
export function complain(error) {
  add("notice failed", [sentence(error)]);
}

/**
 * @param {string} classes
 * @param {(Node | string)[]} content
 * @returns {HTMLElement}
 */
function add(classes, content) {
  const dismiss = make("button", { class: "bare", "aria-label": "Dismiss" }, icon("close"));
  const notice = make("div", { class: classes }, make("p", {}, ...content), dismiss);
  dismiss.addEventListener("click", () => notice.remove());
  const notices = byId("notices");
  notices.append(notice);
  if (notices.childElementCount > MOST_SHOWN) notices.firstElementChild?.remove();
  return notice;
}

/**
 * Says that a file was spooled, with a link to it.
 * @param {{id: string, name: string, queue: string}} file
 */
export function tellSubmitted(file) {
  tell(make("a", { href: `/spooled-files/${file.id}` }, `${file.name} #${file.id}`), ` is on ${file.queue}`);
}

/**
 * @param {string} question whose first word goes on the button that agrees
 * @param {string} detail
 * @returns {Promise<boolean>}
 */
export function confirmed(question, detail) {
  const dialog = find("#confirm", HTMLDialogElement);
  byId("confirm-question").textContent = question;
  byId("confirm-detail").textContent = detail;
  byId("confirm-verb").textContent = question.split(" ")[0];
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true });
  });
}

/**
 * Puts a text on the clipboard.
 * @param {string} text
 * @param {string} what names it for the notice
 */
export function copy(text, what) {
  // The clipboard's newer interface is not there for a service that is reached by plain HTTP.
  const put = (/** @type {ClipboardEvent} */ event) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  addEventListener("copy", put, true);
  const isCopied = document.execCommand("copy");
  removeEventListener("copy", put, true);
  if (isCopied) tell(`${what} is copied`);
  else complain(`the browser did not allow copying: ${text}`);
}
