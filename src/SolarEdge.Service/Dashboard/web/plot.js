// Turns a chart's description into uPlot's options and data.

import { HOUR, MINUTE, number } from "./format.js";
import { colour } from "./theme.js";

/** @typedef {(number | null)[]} Values By step; null where there is none. */

/**
 * @typedef {object} Layer A line, or with `upper` a band. Later layers are drawn over earlier ones.
 * @property {string} label
 * @property {string} colour The name of a colour in style.css.
 * @property {Values} values
 * @property {Values} [upper]
 * @property {boolean} [isFilled] Whether the area down to zero is tinted.
 */

/**
 * @typedef {object} Drawing Values over consecutive steps.
 * @property {number} start
 * @property {number} step
 * @property {Layer[]} layers
 * @property {string} unit
 * @property {number} now
 * @property {boolean} isLive Whether that is the present, and not just when the service last answered.
 * @property {import("./format.js").SiteClock} clock
 * @property {number} [top] The top of the scale, if it is fixed.
 * @property {boolean} [atStepEnds] Whether the values hold at the end of each step, and are not means over it.
 */

const FONT = "12px system-ui, sans-serif";
const PIXELS_PER_TICK = 56;

/**
 * @param {Drawing} drawing
 * @returns {uPlot.AlignedData}
 */
export function dataOf({ start, step, layers, atStepEnds }) {
  const times = layers[0].values.map((_, i) => start + (i + (atStepEnds ? 1 : 0.5)) * step);
  return [times, ...layers.flatMap(layer => (layer.upper ? [layer.values, layer.upper] : [layer.values]))];
}

/**
 * @param {() => Drawing} current Later drawings must have the same layers.
 * @param {(index: number | null) => void} onCursor
 * @returns {Omit<uPlot.Options, "width" | "height">}
 */
export function optionsOf(current, onCursor) {
  /** @type {uPlot.Series[]} */
  const series = [{}];
  /** @type {uPlot.Band[]} */
  const bands = [];
  for (const { label, colour: name, upper, isFilled } of current().layers) {
    const paint = () => colour(name);
    if (upper) {
      bands.push({ series: [series.length + 1, series.length], fill: paint });
      series.push(...["from", "to"].map(end => ({ label: `${label} ${end}`, stroke: "transparent", points: { show: false } })));
    } else {
      series.push({
        label, stroke: paint, width: 2,
        fill: isFilled ? () => colour("band-outer") : undefined,
        points: { show: false, size: 4, fill: paint, filter: loneValues },
      });
    }
  }
  const axis = { font: FONT, stroke: () => colour("muted"), ticks: { show: false } };
  const grid = { stroke: () => colour("grid"), width: 1 };
  return {
    series, bands,
    padding: [28, 8, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
    scales: {
      x: { time: false, range: () => spanOf(current()) },
      y: { range: (_, low, high) => [Math.min(0, 1.1 * low), current().top ?? (high > 0 ? 1.08 * high : 1)] },
    },
    axes: [
      {
        ...axis, grid, size: 28,
        splits: (plot, _, from, to) => ticks(current().clock, from, to, plot.width),
        values: (_, times) => times.map(time => tickLabel(current().clock, time)),
      },
      {
        ...axis, grid, space: 36,
        size: (_, labels) => Math.max(44, 14 + 7 * Math.max(0, ...(labels ?? []).map(label => label.length))),
        values: (_, values) => values.map(value => number(value)),
      },
    ],
    hooks: { draw: [plot => annotate(plot, current())], setCursor: [plot => onCursor(plot.cursor.idx ?? null)] },
  };
}

/** @type {(drawing: Drawing) => [number, number]} */
const spanOf = ({ start, step, layers }) => [start, start + layers[0].values.length * step];

/** @type {(plot: uPlot, series: number) => number[]} A value between two gaps makes no line, so it gets a dot. */
function loneValues(plot, series) {
  const values = [...plot.data[series]];
  return values.flatMap((value, i) => (value != null && values[i - 1] == null && values[i + 1] == null ? [i] : []));
}

/** @type {(clock: Drawing["clock"], from: number, to: number, width: number) => number[]} Whole hours of the site. */
function ticks(clock, from, to, width) {
  const hoursPerTick = (to - from) / HOUR / (width / PIXELS_PER_TICK);
  const every = [1, 2, 3, 6, 12, 24].find(hours => hours >= hoursPerTick) ?? 24;
  const times = [];
  for (let time = Math.ceil(from / (15 * MINUTE)) * 15 * MINUTE; time <= to;) {
    const { hour, minute } = clock.parts(time);
    if (minute === "00" && Number(hour) % every === 0) times.push(time);
    time += HOUR - Number(minute) * MINUTE;
  }
  // A label at the very edge would be cut off.
  const last = to - 0.3 * hoursPerTick * HOUR;
  return times.filter((time, i) => time < last && i % Math.ceil(hoursPerTick / every) === 0);
}

/** @type {(clock: Drawing["clock"], time: number) => string} */
function tickLabel(clock, time) {
  const { weekday, day, hour, minute } = clock.parts(time);
  return hour === "00" ? `${weekday} ${day}` : `${hour}:${minute}`;
}

/** @type {(plot: uPlot, drawing: Drawing) => void} Writes the unit, and marks the present. */
function annotate(plot, drawing) {
  const { ctx, bbox } = plot, scale = devicePixelRatio;
  const [from, to] = spanOf(drawing), baseline = bbox.top - 13 * scale;
  ctx.save();
  Object.assign(ctx, { font: FONT.replace("12", `${12 * scale}`), textBaseline: "alphabetic", textAlign: "left" });
  ctx.fillStyle = ctx.strokeStyle = colour("muted");
  ctx.fillText(drawing.unit, 4 * scale, baseline);
  if (drawing.now >= from && drawing.now <= to) {
    const x = Math.round(plot.valToPos(drawing.now, "x", true));
    ctx.fillRect(x, bbox.top - 9 * scale, scale, bbox.height + 9 * scale);
    ctx.textAlign = x < bbox.left + 20 * scale ? "left" : "center";
    ctx.fillText(drawing.isLive ? "now" : "last seen", x, baseline);
  }
  ctx.restore();
}
