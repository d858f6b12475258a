// Building blocks. Strings only ever become text nodes, so no name can turn into markup.

/** @typedef {Node | string | null | undefined | false} Child */
/** @typedef {"good" | "warn" | "bad" | "idle"} Tone */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {Child[]} children
 */
export function el(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...present(children));
  return element;
}

/** @param {Child[]} children */
const present = children => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/**
 * Replaces an element's content only if it differs, which keeps the reader's selection and spares a screen reader repeats.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  const fresh = /** @type {Element} */ (parent.cloneNode(false));
  fresh.append(...present(children));
  if (!fresh.isEqualNode(parent)) parent.replaceChildren(...fresh.childNodes);
}

/** @param {string} id */
export const byId = id => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} text */
export const note = text => el("p", "note", text);

/** @param {string} text What is missing, and what would bring it. */
export const empty = text => el("p", "empty", text);

/** @param {string} text A sentence of the service's, in which backticks set off commands and keys. */
export const sentence = text => el("span", "", ...text.split("`").map((part, i) => (i % 2 ? el("code", "", part) : part)));

/** @type {(tone: Tone, text: string) => HTMLElement} */
export const badge = (tone, text) => el("span", `badge ${tone}`, text);

/** @type {(id: string, title: string, tools: Child, ...content: Child[]) => HTMLElement} */
export function card(id, title, tools, ...content) {
  const section = el("section", "card", el("div", "card-head", el("h2", "", title), tools), ...content);
  section.id = id;
  return section;
}

/** @type {(label: string, value: string, unit: string, ...details: Child[]) => HTMLElement} */
export function figure(label, value, unit, ...details) {
  return el("div", "figure", el("h3", "", label), el("p", "value", value, unit && el("small", "", ` ${unit}`)), ...details);
}

/**
 * A table whose first column names the rows. On a phone, the class "stack" puts each cell under its column's name.
 * @param {string} className
 * @param {string[]} columns
 * @param {Child[][]} rows
 */
export function table(className, columns, rows) {
  const body = rows.map(row => el("tr", "", ...row.map((content, i) => {
    const cell = el(i === 0 ? "th" : "td", "", content);
    if (i === 0) cell.scope = "row";
    else cell.dataset.label = columns[i];
    return cell;
  })));
  const head = el("tr", "", ...columns.map(name => el("th", "", name)));
  return el("table", className, el("thead", "", head), el("tbody", "", ...body));
}

/**
 * A bar beside its value.
 * @param {number} share Its length, from 0 to 1.
 * @param {string} text
 * @param {number} [target] Where to mark what it should be.
 */
export function meter(share, text, target) {
  const track = el("span", target === undefined ? "track" : "track aimed");
  track.style.setProperty("--share", `${100 * Math.min(Math.max(share, 0), 1)}%`);
  track.style.setProperty("--target", `${100 * (target ?? 0)}%`);
  return el("span", "meter", el("span", "", text), track);
}

/** A row of buttons of which one is pressed. */
export class Choice {
  /**
   * @param {string} label
   * @param {[value: string, text: string][]} options
   * @param {string} value The one that is chosen to begin with.
   * @param {() => void} onChange
   */
  constructor(label, options, value, onChange) {
    this.value = value;
    const buttons = options.map(([value, text], chosen) => {
      const button = el("button", "", text);
      button.setAttribute("aria-pressed", String(value === this.value));
      button.addEventListener("click", () => {
        this.value = value;
        buttons.forEach((other, i) => other.setAttribute("aria-pressed", String(i === chosen)));
        onChange();
      });
      return button;
    });
    this.element = el("div", "choice", ...buttons);
    this.element.setAttribute("role", "group");
    this.element.setAttribute("aria-label", label);
  }
}
