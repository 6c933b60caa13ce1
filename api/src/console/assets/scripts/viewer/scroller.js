/**
 * Continuous scrolling through any number of pages, of which only those in view are loaded.
 *
 * A sheet is one side of paper, with one page or, under MULTIUP, several. Sheets lie in a column that can be taller
 * than a browser allows an element to be. So `#position`, in that column, is kept apart from the element's own scroll
 * position: short moves are followed exactly, and a drag of the scroll bar goes to the same proportion of the column.
 */

import { sentence } from "../api.js";
import { make } from "../dom.js";
import { pagesIn, sizeOf } from "./sheet.js";

/** Pixels around and between sheets. */
const GAP = 16;
/** Less than any browser's greatest height, and small enough for positions to be exact. */
const TALLEST = 4_000_000;
/** Within this of either end the two positions agree, so that the ends are reached together. */
const END = 100_000;
/** A move of more than this at once is a drag of the scroll bar. */
const LEAP = 3000;
/** The most pages on a side. */
const MOST_UP = 4;
/** A sheet that is only scrolled past is not fetched. */
const SETTLE_MILLISECONDS = 40;

/** @typedef {(first: number, last: number, signal?: AbortSignal) => Promise<SVGSVGElement>} Load */
/** @typedef {{width: number, height: number}} Size */

/**
 * Maps a position in one range to the other.
 * @param {number} position
 * @param {number} from the length of its own range
 * @param {number} to the length of the other
 * @returns {number}
 */
function mapped(position, from, to) {
  if (Math.abs(from - to) < 1 || position <= END) return position;
  if (position >= from - END) return to - (from - position);
  return END + ((position - END) * (to - 2 * END)) / (from - 2 * END);
}

/** Dispatches `moved` when what is in view changes, and `drawn` when a sheet has arrived. */
export class Scroller extends EventTarget {
  /** 1 shows paper at its own size. */
  zoom = 1;
  pageCount = 0;
  #desk;
  #column;
  #load;
  #pagesPerSheet = 1;
  /** The size of the first sheet, which the others are taken to have until they are seen. */
  #usual = { width: 1, height: 1 };
  /** @type {Map<number, Size>} */
  #unusual = new Map();
  /** @type {Map<number, {element: HTMLElement, loading: AbortController}>} */
  #shown = new Map();
  #position = 0;
  #scrollTop = 0;
  /** The page that was asked for, which is the current one until the reader scrolls. */
  #asked = 0;
  #isReady = false;
  #openings = 0;

  /**
   * @param {HTMLElement} desk which scrolls
   * @param {HTMLElement} column which holds the sheets
   * @param {Load} load gives the side that begins with page `first`
   */
  constructor(desk, column, load) {
    super();
    this.#desk = desk;
    this.#column = column;
    this.#load = load;
    desk.addEventListener("scroll", () => this.#scrolled());
    desk.addEventListener("scrollend", () => this.#isReady && this.#moveTo(this.#position));
  }

  /**
   * Measures the paper, and starts again at a page.
   * @param {number} page
   * @param {() => number} zoom gives the zoom, once the paper is measured
   */
  async open(page, zoom) {
    const opening = ++this.#openings;
    const side = await this.#load(1, Math.min(MOST_UP, this.pageCount));
    if (opening !== this.#openings) return;
    [this.#usual, this.#pagesPerSheet, this.#isReady] = [sizeOf(side), pagesIn(side).length || 1, true];
    this.#unusual.clear();
    for (const sheet of this.#shown.keys()) this.#forget(sheet);
    this.zoom = zoom();
    this.goTo(page);
  }

  get isReady() {
    return this.#isReady;
  }

  /** The zoom at which the widest sheet fills the desk. */
  get fittingZoom() {
    return Math.max(1, this.#desk.clientWidth - 2 * GAP) / this.#widest;
  }

  /** The page that is being read. */
  get page() {
    const isAtEnd = this.#position > 0 && this.#position >= this.#height - this.#desk.clientHeight - 1;
    const depth = Math.min(this.#desk.clientHeight / 4, this.#usual.height * this.zoom);
    const sheet = isAtEnd ? this.#sheetCount - 1 : this.#sheetAt(this.#position + depth);
    return this.#asked || sheet * this.#pagesPerSheet + 1;
  }

  /** @param {number} page */
  goTo(page) {
    this.#asked = Math.min(Math.max(1, page), this.pageCount);
    if (this.#isReady) this.#moveTo(this.#top(Math.floor((this.#asked - 1) / this.#pagesPerSheet)) - GAP);
  }

  /** @param {number} sheets to go on by, or back if negative */
  turn(sheets) {
    this.goTo(this.page + sheets * this.#pagesPerSheet);
  }

  /**
   * Brings something on a sheet into view.
   * @param {Element} element
   */
  reveal(element) {
    const [box, view] = [element.getBoundingClientRect(), this.#desk.getBoundingClientRect()];
    if (box.left < view.left || box.right > view.left + this.#desk.clientWidth) {
      this.#desk.scrollLeft += box.left + box.width / 2 - view.left - view.width / 2;
    }
    if (box.top < view.top + GAP || box.bottom > view.bottom - 2 * GAP) {
      this.#moveTo(this.#position + box.top - view.top - view.height / 3);
    }
  }

  /** @param {number} zoom */
  setZoom(zoom) {
    const { scrollLeft, scrollWidth, clientWidth } = this.#desk;
    this.keepingPlace(() => (this.zoom = zoom));
    if (scrollLeft > 0) {
      this.#desk.scrollLeft = ((scrollLeft + clientWidth / 2) * this.#desk.scrollWidth) / scrollWidth - clientWidth / 2;
    }
  }

  /**
   * Changes sizes, and leaves the same spot at the top of the view.
   * @param {() => unknown} change
   */
  keepingPlace(change) {
    this.#scrolled();
    const sheet = this.#sheetAt(this.#position + GAP + 1);
    const part = (this.#position + GAP - this.#top(sheet)) / (this.#size(sheet).height * this.zoom);
    change();
    if (this.#isReady) this.#moveTo(this.#top(sheet) - GAP + part * this.#size(sheet).height * this.zoom);
  }

  get #sheetCount() {
    return Math.ceil(this.pageCount / this.#pagesPerSheet);
  }

  get #height() {
    return this.#top(this.#sheetCount);
  }

  get #widest() {
    return [...this.#unusual.values()].reduce((widest, size) => Math.max(widest, size.width), this.#usual.width);
  }

  /** @param {number} sheet from 0 */
  #size(sheet) {
    return this.#unusual.get(sheet) ?? this.#usual;
  }

  /** @param {number} sheet */
  #top(sheet) {
    let paper = sheet * this.#usual.height;
    for (const [other, size] of this.#unusual) if (other < sheet) paper += size.height - this.#usual.height;
    return paper * this.zoom + (sheet + 1) * GAP;
  }

  /** @param {number} position */
  #sheetAt(position) {
    let [low, high] = [0, Math.max(0, this.#sheetCount - 1)];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.#top(middle) <= position) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** How far the column, and the element, can scroll. */
  get #ranges() {
    return [this.#height, Math.min(this.#height, TALLEST)].map((height) =>
      Math.max(0, height - this.#desk.clientHeight),
    );
  }

  /** @param {number} position */
  #moveTo(position) {
    this.#column.style.height = `${Math.min(this.#height, TALLEST)}px`;
    this.#column.style.width = `${Math.floor(this.#widest * this.zoom + 2 * GAP)}px`;
    const [own, elements] = this.#ranges;
    this.#position = Math.min(Math.max(0, position), own);
    const scrollTop = mapped(this.#position, own, elements);
    if (Math.abs(scrollTop - this.#desk.scrollTop) >= 1) this.#desk.scrollTop = scrollTop;
    this.#scrollTop = this.#desk.scrollTop;
    this.#arrange();
  }

  #scrolled() {
    if (!this.#isReady) return;
    const [{ scrollTop }, [own, elements]] = [this.#desk, this.#ranges];
    const move = scrollTop - this.#scrollTop;
    if (move !== 0) {
      const isNearEnd = scrollTop < END || scrollTop > elements - END;
      this.#position = Math.abs(move) > LEAP || isNearEnd ? mapped(scrollTop, elements, own) : this.#position + move;
      [this.#scrollTop, this.#asked] = [scrollTop, 0];
    }
    this.#arrange();
  }

  /** Has the sheets in view, and a screenful to each side, in their places. */
  #arrange() {
    const view = this.#desk.clientHeight;
    const [first, last] = [this.#sheetAt(this.#position - view), this.#sheetAt(this.#position + 2 * view)];
    for (const sheet of this.#shown.keys()) if (sheet < first || sheet > last) this.#forget(sheet);
    for (let sheet = first; sheet <= last; sheet++) {
      const { style } = this.#shown.get(sheet)?.element ?? this.#add(sheet);
      const { width, height } = this.#size(sheet);
      style.top = `${this.#top(sheet) - this.#position + this.#scrollTop}px`;
      [style.width, style.height] = [`${width * this.zoom}px`, `${height * this.zoom}px`];
    }
    this.dispatchEvent(new Event("moved"));
  }

  /** @param {number} sheet */
  #forget(sheet) {
    this.#shown.get(sheet)?.loading.abort();
    this.#shown.get(sheet)?.element.remove();
    this.#shown.delete(sheet);
  }

  /** @param {number} sheet */
  #add(sheet) {
    const page = (sheet * this.#pagesPerSheet + 1).toLocaleString("en");
    const element = make("div", { class: "sheet", role: "group", "aria-label": `Page ${page}` });
    const loading = new AbortController();
    // In reading order, so that a selection runs from one sheet into the next.
    const next = Math.min(...[...this.#shown.keys()].filter((other) => other > sheet));
    this.#column.insertBefore(element, this.#shown.get(next)?.element ?? null);
    this.#shown.set(sheet, { element, loading });
    setTimeout(() => this.#fill(sheet, element, loading.signal), SETTLE_MILLISECONDS);
    return element;
  }

  /**
   * @param {number} sheet
   * @param {HTMLElement} element
   * @param {AbortSignal} signal
   */
  async #fill(sheet, element, signal) {
    const last = Math.min((sheet + 1) * this.#pagesPerSheet, this.pageCount);
    const sides = [];
    try {
      // A page that starts a side of its own makes two of what would have been one.
      for (let page = sheet * this.#pagesPerSheet + 1; page <= last;) {
        const side = await this.#load(page, last, signal);
        sides.push(side);
        page += pagesIn(side).length || 1;
      }
    } catch (error) {
      if (signal.aborted) return;
      const again = make("button", {}, "Try again");
      again.addEventListener("click", () => this.#fill(sheet, element, signal));
      element.replaceChildren(make("div", { class: "empty" }, make("p", {}, sentence(error)), again));
      return;
    }
    if (signal.aborted) return;
    element.replaceChildren(...sides);
    const width = Math.max(...sides.map((side) => sizeOf(side).width));
    const height = sides.map(sizeOf).reduce((sum, size) => sum + (size.height * width) / size.width, 0);
    const known = this.#size(sheet);
    if (Math.abs(width - known.width) + Math.abs(height - known.height) > 0.01) {
      this.keepingPlace(() => this.#unusual.set(sheet, { width, height }));
    }
    this.dispatchEvent(new Event("drawn"));
  }
}
