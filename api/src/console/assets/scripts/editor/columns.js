/** The positions of a line of printer-file DDS. */

/** @typedef {{first: number, name: string, style: string}} Position */

/** @type {Position[]} */
export const POSITIONS = [
  { first: 1, name: "Sequence number", style: "faint" },
  { first: 6, name: "Form type", style: "faint" },
  { first: 7, name: "And, or, comment", style: "condition" },
  { first: 8, name: "Indicators", style: "condition" },
  { first: 17, name: "Type of name", style: "record" },
  { first: 19, name: "Name", style: "field" },
  { first: 29, name: "Reference", style: "definition" },
  { first: 30, name: "Length", style: "definition" },
  { first: 35, name: "Data type", style: "definition" },
  { first: 36, name: "Decimal positions", style: "definition" },
  { first: 38, name: "Usage", style: "definition" },
  { first: 39, name: "Line", style: "location" },
  { first: 42, name: "Position", style: "location" },
  { first: 45, name: "Keywords", style: "keyword" },
  { first: 81, name: "Past the end of the statement", style: "faint" },
];

/** The form's headings, and the ruler under them. */
export const FORM = [
  "     AAN01N02N03T.Name++++++RLen++TDpULinPosKeywords".padEnd(80, "+"),
  Array.from({ length: 8 }, (_, tens) => `....+....${tens + 1}`).join(""),
];

/** A sequence number and a date. */
const LONGEST_PREFIX = 12;

/**
 * How many characters stand before column 1, going by where most lines have the form type.
 * @param {string[]} lines
 * @returns {number}
 */
export function marginOf(lines) {
  const sample = lines.slice(0, 200);
  const scores = Array.from({ length: LONGEST_PREFIX + 1 }, (_, margin) => {
    return sample.filter((line) => /^a[ *ao]/i.test(line.slice(margin + 5))).length;
  });
  const best = Math.max(...scores);
  return best * 2 > sample.length ? scores.indexOf(best) : 0;
}

/**
 * @param {number} column from 1
 * @returns {Position}
 */
export function positionAt(column) {
  return POSITIONS.findLast(({ first }) => first <= column) ?? POSITIONS[0];
}

/**
 * The style of each character of a line.
 * @param {string} line
 * @param {number} margin
 * @returns {string[]}
 */
export function styles(line, margin) {
  const [isComment, isRecord] = [line[margin + 6] === "*", line[margin + 16]?.toUpperCase() === "R"];
  let isQuoted = false;
  return line.split("").map((character, index) => {
    const column = index + 1 - margin;
    const { style } = positionAt(column);
    if (isComment && column > 6) return "comment";
    if (style !== "keyword") return style === "field" && isRecord ? "record" : style;
    if (character === "'") isQuoted = !isQuoted;
    return isQuoted || character === "'" ? "literal" : style;
  });
}
