/**
 * Keeps a screen up to date. When the service reports an event, the screen is fetched again, and each element with
 * `data-live` is made like its new self. Then `refreshed` is dispatched on the document.
 */

import { byId, morph } from "./dom.js";

/** The least time between two refreshes. A slow screen waits longer, so that it cannot keep the service busy. */
const PAUSE_MILLISECONDS = 300;
const PAUSE_FACTOR = 3;
/** Progress makes no events, so a screen with `data-changing` is fetched this often. */
const POLL_MILLISECONDS = 2000;
const RECONNECT_MILLISECONDS = 3000;

/** @type {EventSource | undefined} */
let events;
/** @type {AbortController | undefined} */
let fetching;
let isPacing = false;
let isStale = false;
let isGone = false;

/** Fetches the screen now, in place of any fetch that is under way. */
export async function refresh() {
  fetching?.abort();
  const { signal } = (fetching = new AbortController());
  let html;
  try {
    html = await (await fetch(location.href, { signal })).text();
  } catch {
    if (!signal.aborted) report("Not connected");
    return;
  }
  const fresh = new DOMParser().parseFromString(html, "text/html");
  const screen = fresh.body.dataset.screen;
  if (screen === "sign-in") return location.reload();
  isGone = screen === "gone" && document.body.dataset.screen !== "gone";
  if (screen !== document.body.dataset.screen) return report(isGone ? "No longer spooled" : "Not up to date");
  report("");
  for (const region of document.querySelectorAll("[data-live]")) {
    const replacement = fresh.getElementById(region.id);
    if (replacement) morph(region, replacement);
  }
  document.dispatchEvent(new Event("refreshed"));
}

/** @param {string} trouble */
function report(trouble) {
  byId("offline").textContent = trouble;
}

async function refreshSoon() {
  isStale = !isGone;
  if (isPacing) return;
  isPacing = true;
  while (isStale) {
    isStale = false;
    const began = performance.now();
    await refresh();
    const pause = Math.max(PAUSE_MILLISECONDS, (performance.now() - began) * PAUSE_FACTOR);
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
  isPacing = false;
}

/**
 * Nearly all events are about spooled files, and most screens show few of those or none.
 * @param {{topic: string, spooled_file: string | null}} event
 * @returns {boolean}
 */
function matters({ topic, spooled_file }) {
  if (topic !== "spooled_file" && topic !== "job") return true;
  const showsMany = ["list", "queues"].includes(document.body.dataset.screen ?? "");
  return showsMany || spooled_file === document.getElementById("file")?.dataset.id;
}

/** A browser has only six connections to a host, so a tab that is out of sight gives its own up. */
function listen() {
  events?.close();
  if (document.hidden) return;
  const source = (events = new EventSource("/api/v1/events"));
  source.addEventListener("open", refreshSoon);
  source.addEventListener("message", ({ data }) => matters(JSON.parse(data)) && refreshSoon());
  source.addEventListener("error", () => {
    source.close();
    refreshSoon();
    setTimeout(() => events === source && listen(), RECONNECT_MILLISECONDS);
  });
}

export function follow() {
  listen();
  document.addEventListener("visibilitychange", listen);
  setInterval(() => !document.hidden && document.querySelector("[data-changing]") && refreshSoon(), POLL_MILLISECONDS);
}
