/**
 * The hits of one text in one file, which the service finds. A text may be on every line of 100,000 pages, so only
 * the first hits are fetched, and after those the hits of each page as it is needed.
 */

import { call, withQuery } from "../api.js";

const FIRST_HITS = 1000;

/** @typedef {{page: number, line: number, column: number, columns: number}} Hit */

export class Search {
  /**
   * The hit that the reader is at.
   * @type {Hit | undefined}
   */
  current;
  /** @type {Hit[]} */
  #first = [];
  /** All hits on the pages up to this one are among the first. */
  #knownTo = 0;
  /** @type {Map<number, Promise<Hit[]>>} */
  #later = new Map();
  #url;
  #stopper = new AbortController();

  /**
   * @param {string} url the file's
   * @param {string} text
   * @param {number} pageCount
   */
  constructor(url, text, pageCount) {
    this.#url = `${url}/search`;
    this.text = text;
    this.pageCount = pageCount;
  }

  stop() {
    this.#stopper.abort();
  }

  /**
   * Goes to the first hit on or after a page, or else to the first of all.
   * @param {number} page
   */
  async begin(page) {
    const { items, next } = await this.#fetch(1, this.pageCount, FIRST_HITS);
    [this.#first, this.#knownTo] = [items, next ? items[items.length - 1].page - 1 : this.pageCount];
    this.current = (await this.#firstFrom(page)) ?? items[0];
  }

  /**
   * Goes to the next hit or the one before, and round from one end to the other.
   * @param {1 | -1} direction
   */
  async step(direction) {
    if (!this.current) return;
    const { page } = this.current;
    const hits = await this.on(page);
    const near = hits[hits.findIndex((hit) => this.isCurrent(hit)) + direction];
    if (direction > 0) this.current = near ?? (await this.#firstFrom(page + 1)) ?? this.#first[0];
    else this.current = near ?? (await this.#lastTo(page - 1)) ?? (await this.#lastTo(this.pageCount));
  }

  /** @param {Hit} hit */
  isCurrent({ page, line, column }) {
    return page === this.current?.page && line === this.current.line && column === this.current.column;
  }

  /** Such as `3 of 12`. */
  get summary() {
    if (!this.current) return "No hits";
    const total = this.#first.length.toLocaleString("en") + (this.#knownTo < this.pageCount ? "+" : "");
    const place = this.#first.findIndex((hit) => this.isCurrent(hit)) + 1;
    return place ? `${place.toLocaleString("en")} of ${total}` : `${total} hits`;
  }

  /**
   * The hits on a page.
   * @param {number} page
   * @returns {Promise<Hit[]>}
   */
  async on(page) {
    if (page <= this.#knownTo) return this.#first.filter((hit) => hit.page === page);
    const hits = this.#later.get(page) ?? this.#fetchPage(page);
    this.#later.set(page, hits);
    hits.catch(() => this.#later.delete(page));
    return hits;
  }

  /** @param {number} page */
  async #fetchPage(page) {
    const hits = [];
    let after;
    do {
      const { items, next } = await this.#fetch(page, page, FIRST_HITS, after);
      hits.push(...items);
      after = next;
    } while (after);
    return hits;
  }

  /**
   * @param {number} page
   * @param {number} last
   * @returns {Promise<Hit | undefined>}
   */
  async #firstFrom(page, last = this.pageCount) {
    const known = this.#first.find((hit) => hit.page >= page);
    if (known || this.#knownTo >= last || page > last) return known && known.page <= last ? known : undefined;
    return (await this.#fetch(page, last, 1)).items[0];
  }

  /**
   * The service searches only forwards, so this looks at ever more of the pages before, and then halves them.
   * @param {number} last
   * @returns {Promise<Hit | undefined>}
   */
  async #lastTo(last) {
    for (let span = 1; last > this.#knownTo; span *= 4) {
      const start = Math.max(this.#knownTo + 1, last - span + 1);
      let found = (await this.#firstFrom(start, last))?.page ?? 0;
      while (found > 0 && found < last) {
        const middle = Math.ceil((found + last) / 2);
        const later = await this.#firstFrom(middle, last);
        if (later) found = later.page;
        else last = middle - 1;
      }
      if (found > 0) return (await this.on(found)).at(-1);
      last = start - 1;
    }
    return this.#first.findLast((hit) => hit.page <= last);
  }

  /**
   * @param {number} page
   * @param {number} last
   * @param {number} limit
   * @param {string | null} [after]
   * @returns {Promise<{items: Hit[], next: string | null}>}
   */
  #fetch(page, last, limit, after) {
    const url = withQuery(this.#url, { q: this.text, page, last_page: last, limit, after });
    return call("GET", url, { signal: this.#stopper.signal });
  }
}
