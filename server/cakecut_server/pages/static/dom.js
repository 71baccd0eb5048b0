// Build elements. Text only ever becomes text nodes, so nothing that a user typed is markup.

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | readonly (Leaf | readonly Leaf[])[]} Child */
/** @typedef {Record<string, any> | null} Props */
/** @typedef {"" | "good" | "warn" | "bad" | "live"} Tone */

/**
 * An HTML element. In `props`, `style` is a map, `onclick` and its like are listeners, and the
 * rest are attributes.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Props} [props]
 * @param {Child[]} children
 */
export function h(tag, props, ...children) {
  return fill(dress(document.createElement(tag), props), ...children);
}

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Props} [props]
 * @param {Child[]} children
 */
export function svg(tag, props, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  return fill(dress(element, props), ...children);
}

/**
 * Replace a node's children.
 * @template {Element} E
 * @param {E} node
 * @param {Child[]} children
 */
export function fill(node, ...children) {
  const shown = children.flat(3).filter((child) => child !== false && child != null);
  node.replaceChildren(...shown.map((child) => (child instanceof Node ? child : String(child))));
  return node;
}

/**
 * A part of a live page that is rebuilt only when its data has changed. Focus stays on the
 * control with the same `data-key`, so that an update does not throw a keyboard user out.
 * @template T
 * @param {HTMLElement} element
 * @param {(data: T) => Child} build
 */
export function region(element, build) {
  /** @type {string | null} */
  let shown = null;
  /** @param {T} data */
  function update(data) {
    const state = JSON.stringify(data);
    if (state === shown) return;
    shown = state;
    const focused = element.contains(document.activeElement) ? document.activeElement : null;
    const key = focused?.getAttribute("data-key");
    fill(element, build(data));
    const again = key && element.querySelector(`[data-key="${CSS.escape(key)}"]`);
    if (again instanceof HTMLElement) again.focus({ preventScroll: true });
  }
  return { element, update };
}

export function main() {
  return /** @type {HTMLElement} */ (document.getElementById("main"));
}

/** @param {Child} label @param {Element} control @param {Child} [hint] */
export function field(label, control, hint) {
  const note = hint ? h("span", { class: "muted small" }, hint) : null;
  return h("label", { class: "field" }, h("span", null, label), control, note);
}

/** @param {Child} label @param {(event: MouseEvent) => unknown} onclick @param {Props} [props] */
export function button(label, onclick, props) {
  return h("button", { type: "button", onclick, ...props }, label);
}

/** Small print, or nothing if there is no text. @param {string} text */
export function caption(text) {
  return text ? h("p", { class: "muted small" }, text) : null;
}

/** A titled card. @param {Child} title @param {Child[]} children */
export function card(title, ...children) {
  return h("section", { class: "card stack" }, h("h2", null, title), ...children);
}

/**
 * The top of a page: its heading, and a row of controls beside it.
 * @param {Child} heading
 * @param {Child} controls
 * @param {Props} [props] of the row
 */
export function pageHead(heading, controls, props) {
  const row = h("div", { class: "row", ...props }, controls);
  return h("div", { class: "page-head" }, h("div", null, heading), row);
}

/** A page that has one thing to say. @param {string} title @param {Child[]} children */
export function message(title, ...children) {
  const logo = h("img", { src: "/pages/static/logo.svg", alt: "" });
  return h("div", { class: "card empty narrow" }, logo, h("h1", null, title), ...children);
}

/** @param {Child} text @param {Tone} [tone] */
export function notice(text, tone = "") {
  return h("div", { class: `notice ${tone}`, role: tone === "bad" ? "alert" : null }, text);
}

/** @param {Child} text @param {Tone} [tone] */
export function pill(text, tone = "") {
  return h("span", { class: `pill ${tone}` }, text);
}

/**
 * A table that scrolls sideways on a phone. A cell is content, or a ready `td` or `th`.
 * @param {Child[]} headers
 * @param {Child[][]} rows
 * @param {string} label
 */
export function table(headers, rows, label) {
  /** @param {"td" | "th"} tag @param {Child[]} cells */
  const row = (tag, cells) =>
    h(
      "tr",
      null,
      cells.map((cell) => (cell instanceof HTMLTableCellElement ? cell : h(tag, null, cell))),
    );
  const body = rows.map((cells) => row("td", cells));
  return h(
    "div",
    { class: "scroll", role: "region", "aria-label": label, tabindex: 0 },
    h("table", null, h("thead", null, row("th", headers)), h("tbody", null, body)),
  );
}

/**
 * @template {HTMLElement | SVGElement} E
 * @param {E} element
 * @param {Props} [props]
 */
function dress(element, props) {
  for (const [name, value] of Object.entries(props ?? {})) {
    if (value === false || value == null) continue;
    if (name === "style") setStyle(element, value);
    else if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value === true && !name.startsWith("aria-") ? "" : value);
  }
  return element;
}

/** @param {HTMLElement | SVGElement} element @param {Record<string, string | number>} style */
export function setStyle(element, style) {
  for (const [name, value] of Object.entries(style)) {
    const dashed = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    element.style.setProperty(dashed, String(value));
  }
}
