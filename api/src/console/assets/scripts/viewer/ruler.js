/** The column ruler above the pages. */

import { makeSvg } from "../dom.js";

const HEIGHT = 24;
/** The fewest pixels between two ticks, and between two numbers. */
const TICK_ROOM = 3;
const NUMBER_ROOM = 30;

/**
 * Draws the ruler to match a page as it now lies on the screen.
 * @param {SVGSVGElement} ruler
 * @param {SVGGElement | undefined} page
 * @param {number} [pointed] the column to pick out
 */
export function drawRuler(ruler, page, pointed) {
  const [matrix, paper] = [page?.getScreenCTM(), page?.ownerSVGElement?.getBoundingClientRect()];
  const room = ruler.getBoundingClientRect();
  if (!page || !matrix || !paper || room.width === 0) return ruler.replaceChildren();
  const [left, step] = [matrix.e - room.left, Number(page.dataset.columnWidth) * matrix.a];
  if (!(step > 0)) return ruler.replaceChildren();
  // The paper has as much margin on the right as on the left.
  const right = Math.min(room.width, paper.right - Math.max(0, matrix.e - paper.left) - room.left);
  const numbered = [10, 20, 50, 100].find((columns) => columns * step >= NUMBER_ROOM) ?? 1000;
  const parts = [];
  let ticks = "";
  if (pointed) parts.push(makeSvg("rect", { x: left + (pointed - 1) * step, width: step, height: HEIGHT }));
  for (let column = Math.max(1, Math.floor(-left / step)); left + (column - 0.5) * step < right; column++) {
    const x = left + (column - 0.5) * step;
    const length = column % 10 === 0 ? 9 : column % 5 === 0 ? 6 : 3;
    if (step >= TICK_ROOM || column % 5 === 0) ticks += `M${x.toFixed(1)} ${HEIGHT}v-${length}`;
    if (column % numbered === 0 || column === 1) parts.push(makeSvg("text", { x, y: 11 }, String(column)));
  }
  ruler.replaceChildren(...parts, makeSvg("path", { d: ticks }));
}
