/** All that is in the editor, as the service takes it, and the files that come with a source. */

import { request } from "../api.js";
import { find } from "../dom.js";
import { area } from "./source.js";

/** Extensions of what DDS refers to. A `.dds`, `.mbr` or `.txt` may be either that or a source. */
const REFERENCED = /\.(pf|lf|msgd|edtd|png|jpe?g|tiff?|pdf|ttf|otf|toml)$/i;
const RECORDS = /\.(jsonl?|ndjson|csv|tsv)$/i;
const SOURCE = /\.(prtf|rlu)\b/i;

export const input = (/** @type {string} */ id) => find(`#${id}`, HTMLInputElement);
export const records = find("#records", HTMLTextAreaElement);

export const draft = {
  /**
   * Referenced files that are not stored, by name.
   * @type {Map<string, {file: File, base64: string}>}
   */
  files: new Map(),
  /**
   * The indicators whose switches have been moved.
   * @type {Record<number, boolean>}
   */
  switched: {},
  /** The records are made up by the service, and follow the source. */
  usesSample: true,
  isGreenBar: false,
};

export function edited() {
  return {
    name: input("name").value.trim().toUpperCase() || "DRAFT",
    library: input("library").value.trim().toUpperCase() || "QGPL",
    source: area.value,
    attributes: input("attributes").value,
    libraries: input("libraries").value,
    files: [...draft.files].map(([name, { base64 }]) => [name, base64]),
    records: draft.usesSample ? null : records.value,
    on_overflow: input("on-overflow").value,
    switched: draft.switched,
    is_green_bar: draft.isGreenBar,
  };
}

/**
 * A file's text, in whatever encoding it is.
 * @param {File} file
 * @returns {Promise<string>}
 */
export async function textOf(file) {
  return (await request("POST", "/console/draft/text", { body: file })).text();
}

/**
 * Records in UTF-8 are taken as they are, since a long line of them could pass for a member's fixed-length records.
 * @param {File} file
 * @returns {Promise<string>}
 */
export async function recordsOf(file) {
  const text = await file.text();
  return text.includes("\uFFFD") || text.includes("\0") ? textOf(file) : text;
}

/** @param {File} chosen */
export async function attach(chosen) {
  // A copy, since a browser refuses to read a file again once it has changed on disk.
  const [file, reader] = [new File([await chosen.arrayBuffer()], chosen.name), new FileReader()];
  await new Promise((resolve) => {
    reader.addEventListener("loadend", resolve);
    reader.readAsDataURL(file);
  });
  draft.files.set(file.name.toUpperCase(), { file, base64: String(reader.result).split(",")[1] ?? "" });
}

/**
 * Tells the source from its records and from the files that it refers to.
 * @param {File[]} files
 * @returns {Promise<{source?: File, data?: File, referenced: File[]}>}
 */
export async function sort(files) {
  const data = files.filter((file) => RECORDS.test(file.name));
  const candidates = files.filter((file) => !REFERENCED.test(file.name) && !RECORDS.test(file.name));
  let sources = candidates.filter((file) => SOURCE.test(file.name));
  if (sources.length === 0) {
    // The source is the one that nothing refers to.
    const all = [area.value, ...(await Promise.all(candidates.map(textOf)))].join("\n").toUpperCase();
    const references = [...all.matchAll(/REF(?:FLD)?\(([^)]*)\)/g)].flatMap((found) => found[1].split(/[\s/]+/));
    sources = candidates.filter((file) => !references.includes(stemOf(file)));
  }
  const rivals = [sources, data].find((kind) => kind.length > 1);
  if (rivals) throw new Error(`open only one of ${rivals.map((file) => file.name).join(", ")} at a time`);
  return {
    source: sources[0],
    data: data[0],
    referenced: files.filter((file) => ![...sources, ...data].includes(file)),
  };
}

/**
 * The name of the member that a file holds.
 * @param {File} file
 * @returns {string}
 */
export function stemOf(file) {
  const stem = file.name.split(".")[0].toUpperCase();
  return (stem.length > 10 ? stem.split("-")[0] : stem).replace(/[^\p{L}\p{N}$#@_-]/gu, "_");
}
