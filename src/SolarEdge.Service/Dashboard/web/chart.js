// A time chart whose values can also be read by pointer, by keyboard and as a table.

import { el, fill, table } from "./dom.js";
import { HOUR, NO_VALUE, amount, decimalsFor, number } from "./format.js";
import { dataOf, optionsOf } from "./plot.js";

/** @typedef {import("./plot.js").Drawing} Drawing */
/** @typedef {import("./plot.js").Layer} Layer */

/** @type {WeakMap<Element, uPlot>} The plot in each element of class "plot". */
export const plots = new WeakMap();

export class Chart {
  #frame = el("div", "plot");
  #readout = el("div", "readout");
  #rows = el("div", "rows");
  #details = el("details", "", el("summary", "", "Show as a table"), this.#rows);
  /** @type {Drawing | undefined} */
  #drawing;
  /** @type {number | null} The time that the operator has picked, which stays as the data moves on. */
  #picked = null;
  #decimals = 0;
  #shape = "";

  element = el("div", "chart", this.#readout, this.#frame, this.#details);

  /** @param {string} label */
  constructor(label) {
    // As a slider over time, the chart has its values spoken as the arrow keys move through them.
    this.#frame.setAttribute("role", "slider");
    this.#frame.setAttribute("aria-label", `${label}. Arrow keys move through time.`);
    this.#rows.setAttribute("role", "region");
    this.#rows.setAttribute("aria-label", `${label}, as a table`);
    this.#frame.tabIndex = this.#rows.tabIndex = 0;
    this.#frame.addEventListener("keydown", event => this.#press(event));
    this.#frame.addEventListener("blur", () => this.#point(null));
    this.#details.addEventListener("toggle", () => this.#tabulate());
    new ResizeObserver(() => this.#resize()).observe(this.#frame);
    this.element.hidden = true;
  }

  /** @param {Drawing | null} drawing Null hides the chart. */
  draw(drawing) {
    this.element.hidden = !drawing;
    if (!drawing) return;
    this.#drawing = drawing;
    const sizes = drawing.layers.flatMap(layer => layer.upper ?? layer.values).map(value => Math.abs(value ?? 0));
    this.#decimals = decimalsFor(drawing.top ?? Math.max(...sizes));

    const shape = drawing.layers.map(layer => layer.label).join(), plot = plots.get(this.#frame);
    if (plot && shape === this.#shape) {
      plot.setData(dataOf(drawing));
    } else {
      plot?.destroy();
      const options = optionsOf(() => this.#drawing ?? drawing, index => this.#pick(index));
      plots.set(this.#frame, new uPlot({ ...options, ...this.#size() }, dataOf(drawing), this.#frame));
      this.#shape = shape;
    }
    this.#read();
    this.#tabulate();
  }

  #size() {
    return { width: this.#frame.clientWidth, height: this.#frame.clientHeight };
  }

  #resize() {
    if (this.#frame.clientWidth > 0) plots.get(this.#frame)?.setSize(this.#size());
  }

  /** @param {Drawing} drawing */
  #index({ start, step, now, layers }) {
    return Math.min(Math.max(Math.floor(((this.#picked ?? now) - start) / step), 0), layers[0].values.length - 1);
  }

  /** @param {number | null} index */
  #pick(index) {
    if (!this.#drawing) return;
    this.#picked = index === null ? null : this.#drawing.start + index * this.#drawing.step;
    this.#read();
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    if (!this.#drawing || event.altKey || event.ctrlKey || event.metaKey) return;
    const index = this.#index(this.#drawing), last = this.#drawing.layers[0].values.length - 1;
    const page = Math.ceil(3 * HOUR / this.#drawing.step);
    const target = {
      ArrowLeft: index - 1, ArrowRight: index + 1, PageDown: index - page, PageUp: index + page, Home: 0, End: last, Escape: null,
    }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    this.#point(target === null ? null : Math.min(Math.max(target, 0), last));
  }

  /** @param {number | null} index */
  #point(index) {
    const plot = plots.get(this.#frame);
    plot?.setCursor({ left: index === null ? -10 : plot.valToPos(plot.data[0][index], "x"), top: index === null ? -10 : 0 });
    this.#pick(index);
  }

  /** The legend, with each layer's value at the picked time, or else now. */
  #read() {
    const drawing = this.#drawing;
    if (!drawing) return;
    const index = this.#index(drawing), layers = drawing.layers.toReversed(), when = stepName(drawing, index);
    const values = layers.map(layer => this.#value(layer, index, drawing.unit));
    fill(this.#readout, el("span", "when", when), ...layers.map((layer, i) => {
      const swatch = el("i", layer.upper ? "swatch band" : "swatch");
      swatch.style.color = `var(--${layer.colour})`;
      return el("span", "key", el("span", "", swatch, layer.label), el("b", "", values[i]));
    }));
    this.#frame.setAttribute("aria-valuemax", String(layers[0].values.length - 1));
    this.#frame.setAttribute("aria-valuenow", String(index));
    this.#frame.setAttribute("aria-valuetext", [when, ...layers.map((layer, i) => `${layer.label} ${values[i]}`)].join(", "));
  }

  #tabulate() {
    const drawing = this.#drawing;
    if (!drawing || !this.#details.open) return;
    const layers = drawing.layers.toReversed();
    const rows = layers[0].values.map((_, i) => [stepName(drawing, i), ...layers.map(layer => this.#value(layer, i, ""))]);
    fill(this.#rows, table("numbers", ["Time", ...layers.map(layer => `${layer.label} (${drawing.unit})`)], rows));
  }

  /** @type {(layer: Layer, index: number, unit: string) => string} */
  #value({ values, upper }, index, unit) {
    if (values[index] == null) return NO_VALUE;
    const last = amount((upper ?? values)[index], unit, this.#decimals);
    return upper ? `${number(values[index], this.#decimals)} to ${last}` : last;
  }
}

/** @type {(drawing: Drawing, index: number) => string} */
function stepName({ start, step, clock, atStepEnds }, index) {
  const from = start + index * step;
  return atStepEnds ? clock.dateTime(from + step) : `${clock.dateTime(from)}–${clock.time(from + step)}`;
}
