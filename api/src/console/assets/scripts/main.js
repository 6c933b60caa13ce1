/** What every signed-in screen does. */

import { attachActions } from "./actions.js";
import { follow } from "./live.js";

attachActions();
// The editor holds work that is not saved, and following would reload it when the session ends.
if (document.body.dataset.screen !== "editor") follow();

/** The way back from a file leads to the list as it was filtered. */
function restoreList() {
  document.querySelector("[data-back]")?.setAttribute("href", `/${sessionStorage.getItem("list") ?? ""}`);
}
restoreList();
document.addEventListener("refreshed", restoreList);

/** A link into a folded part of the reference unfolds it. */
function unfold() {
  const target = document.getElementById(location.hash.slice(1) || "none");
  target?.closest("details")?.setAttribute("open", "");
  target?.closest("details")?.scrollIntoView();
}
unfold();
addEventListener("hashchange", unfold);
