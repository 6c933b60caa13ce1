/** Copying from pages, with the blanks and the empty lines that lie between what is selected. */

/**
 * The part of a line that is in the range.
 * @param {SVGTextElement} line
 * @param {Range} range
 * @returns {string}
 */
function selectedIn(line, range) {
  const part = new Range();
  part.selectNodeContents(line);
  if (line.contains(range.startContainer)) part.setStart(range.startContainer, range.startOffset);
  if (line.contains(range.endContainer)) part.setEnd(range.endContainer, range.endOffset);
  return part.toString();
}

/** @param {HTMLElement} desk what the pages are in */
export function copyAsPrinted(desk) {
  document.addEventListener("copy", (event) => {
    const selection = getSelection();
    if (!selection?.rangeCount || !desk.contains(selection.anchorNode)) return;
    const range = selection.getRangeAt(0);
    const lines = [...desk.querySelectorAll("text")].filter((line) => range.intersectsNode(line));
    let [text, reached] = ["", 0];
    for (const [index, line] of lines.entries()) {
      const number = Number(line.querySelector("[data-line]")?.getAttribute("data-line"));
      const isSamePage = line.parentNode === lines[index - 1]?.parentNode;
      if (index > 0) text += "\n".repeat(isSamePage ? Math.max(1, number - reached) : 2);
      text += selectedIn(line, range);
      reached = number;
    }
    if (!text) return;
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  });
}
