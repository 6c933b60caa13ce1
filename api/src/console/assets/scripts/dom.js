/** Finding, making and updating elements. Text goes in only as text. */

/**
 * The element that a screen's template is known to have.
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 * @param {ParentNode} within
 * @returns {T}
 */
export function find(selector, kind, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof kind)) throw new Error(`The screen has no ${selector}`);
  return element;
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
  return find(`#${id}`, HTMLElement);
}

/**
 * The element with this selector that an event happened in, if any.
 * @param {Event} event
 * @param {string} selector
 * @returns {HTMLElement | SVGElement | null}
 */
export function closest(event, selector) {
  return event.target instanceof Element ? event.target.closest(selector) : null;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 * @returns {SVGElementTagNameMap[Tag]}
 */
export function makeSvg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @template {Element} T
 * @param {T} element
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 * @returns {T}
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @param {string} name
 * @returns {SVGSVGElement}
 */
export function icon(name) {
  return makeSvg("svg", { class: "icon", "aria-hidden": "true" }, makeSvg("use", { href: `#i-${name}` }));
}

/**
 * Makes a button that stays pressed.
 * @param {string} id
 * @param {boolean} isPressed at first
 * @param {(isPressed: boolean) => void} changed which is also called at once
 */
export function toggle(id, isPressed, changed) {
  const button = byId(id);
  const set = (/** @type {boolean} */ value) => {
    button.setAttribute("aria-pressed", String(value));
    changed(value);
  };
  button.addEventListener("click", () => set(button.getAttribute("aria-pressed") !== "true"));
  set(isPressed);
}

/**
 * `1 file`, `1,200 files`.
 * @param {number} count
 * @param {string} noun
 * @returns {string}
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Makes an element like another, keeping the nodes that they share, and so the focus, the selection and ticks.
 * Children are matched by id, or else by their order.
 * @param {Element} shown
 * @param {Element} fresh which is taken apart
 */
export function morph(shown, fresh) {
  for (const name of shown.getAttributeNames()) {
    if (!fresh.hasAttribute(name)) shown.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);
  }
  const idOf = (/** @type {Node} */ node) => (node instanceof Element ? node.id : "");
  const wanted = [...fresh.childNodes];
  const named = new Map([...shown.children].map((child) => [child.id, child]));
  const unnamed = Map.groupBy(
    [...shown.childNodes].filter((node) => !idOf(node)),
    (node) => node.nodeName,
  );
  const children = wanted.map((node) => {
    const old = idOf(node) ? named.get(idOf(node)) : unnamed.get(node.nodeName)?.shift();
    if (old?.nodeName !== node.nodeName) return node;
    if (old instanceof Element && node instanceof Element) morph(old, node);
    else if (old.nodeValue !== node.nodeValue) old.nodeValue = node.nodeValue;
    return old;
  });
  const kept = new Set(children);
  for (const node of [...shown.childNodes]) if (!kept.has(node)) node.remove();
  // Moving an element takes the focus from it, so the one that has the focus stays and the others go round it.
  const fixed = children.findIndex((node) => node.parentNode === shown && node.contains(document.activeElement));
  for (let index = children.length - 1; index >= 0; index--) {
    const [node, next] = [children[index], children[index + 1] ?? null];
    if (index !== fixed && (node.parentNode !== shown || node.nextSibling !== next)) shown.insertBefore(node, next);
  }
}
