// The latest satellite map, on the view Inputs.

import { card, el, empty, fill, note } from "../dom.js";
import { ago, amount, seconds } from "../format.js";

/** @import { SatelliteMap } from "../../types/api.js" */
/** @import { Moment } from "../../types/page.js" */

/** As seen from above in either theme: white cloud over a dark ground. */
const CLOUD = [244, 247, 250], CLEAR = [24, 78, 132];
const MISSING = "#6b6256", MARK = "#ffb02e", OUTLINE = "#10161f";
const LONGER_SIDE = 840;
const COMPASS = ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];

export function satelliteCard() {
  const canvas = el("canvas", "map"), ramp = el("i", ""), taken = el("div", ""), caption = el("div", "");
  const picture = el("div", "", canvas, el("div", "ramp", "Clear", ramp, "Thick cloud"));
  ramp.style.background = `linear-gradient(to right, ${shade(1)}, ${shade(0)})`;
  canvas.setAttribute("role", "img");
  canvas.setAttribute("aria-label", "Clouds around the site");
  /** @type {SatelliteMap | null} */
  let painted = null;

  /** @type {(map: SatelliteMap | null, moment: Moment) => void} */
  function show(map, { now, clock }) {
    picture.hidden = !map;
    fill(taken, map && note(`${clock.dateTime(seconds(map.time))}, ${ago(now - seconds(map.time))}`));
    fill(caption, map ? note(describe(map)) : empty("No daylight map has arrived. The forecast works without maps."));
    if (map && map !== painted) paint(canvas, map);
    painted = map;
  }
  return { element: card("satellite", "Clouds from the satellite", taken, picture, caption), show };
}

/** @param {number | null} clearSkyIndex */
function shade(clearSkyIndex) {
  if (clearSkyIndex === null) return MISSING;
  const clear = Math.min(Math.max(clearSkyIndex, 0), 1);
  return `rgb(${CLOUD.map((part, i) => Math.round(part + clear * (CLEAR[i] - part))).join(" ")})`;
}

/** @param {SatelliteMap} map */
function describe({ source, grid, pixel_km, motion, mask, clear_sky_index }) {
  const speed = motion ? Math.hypot(motion.east_kmh, motion.north_kmh) : 0;
  const bearing = motion ? Math.round(4 * Math.atan2(motion.east_kmh, motion.north_kmh) / Math.PI) : 0;
  return [
    `From ${source}; north is up, and the map is ${amount(grid.columns * pixel_km.east, "km", 0)} wide.`,
    speed >= 1 && `Clouds move ${COMPASS.at(bearing)} at ${amount(speed, "km/h", 0)}.`,
    mask ? "Clouds in the outlined area go with those over the site." : "The area that matters to the site is not learned yet.",
    clear_sky_index.includes(null) && "Brown pixels are missing.",
  ].filter(Boolean).join(" ");
}

/** @type {(canvas: HTMLCanvasElement, map: SatelliteMap) => void} */
function paint(canvas, { grid: { rows, columns }, pixel_km, clear_sky_index, site, mask }) {
  const perKm = LONGER_SIDE / Math.max(columns * pixel_km.east, rows * pixel_km.north);
  canvas.width = Math.round(columns * pixel_km.east * perKm);
  canvas.height = Math.round(rows * pixel_km.north * perKm);
  const pen = canvas.getContext("2d");
  if (!pen) return;
  /** @param {number} column */
  const x = column => Math.round(column * canvas.width / columns);
  /** @param {number} row Counted from the south. */
  const y = row => Math.round((rows - row) * canvas.height / rows);

  const inside = new Set(mask?.pixels), marks = new Path2D();
  /** @type {(row: number, column: number, toRow: number, toColumn: number) => void} */
  const edge = (row, column, toRow, toColumn) => {
    marks.moveTo(x(column), y(row));
    marks.lineTo(x(toColumn), y(toRow));
  };
  clear_sky_index.forEach((index, pixel) => {
    const row = Math.floor(pixel / columns), column = pixel % columns;
    pen.fillStyle = shade(index);
    pen.fillRect(x(column), y(row + 1), x(column + 1) - x(column), y(row) - y(row + 1));
    if (!inside.has(pixel)) return;
    if (!inside.has(pixel - columns)) edge(row, column, row, column + 1);
    if (!inside.has(pixel + columns)) edge(row + 1, column, row + 1, column + 1);
    if (column === 0 || !inside.has(pixel - 1)) edge(row, column, row + 1, column);
    if (column === columns - 1 || !inside.has(pixel + 1)) edge(row, column + 1, row + 1, column + 1);
  });

  const siteX = x(site.column + 0.5), siteY = y(site.row + 0.5);
  marks.moveTo(siteX + 11, siteY);
  marks.arc(siteX, siteY, 11, 0, 2 * Math.PI);
  Object.assign(pen, { lineCap: "round", lineJoin: "round", font: "bold 28px system-ui, sans-serif", textBaseline: "middle" });
  // A dark edge keeps the marks visible on cloud and on ground.
  Object.assign(pen, { strokeStyle: OUTLINE, lineWidth: 8 }).stroke(marks);
  pen.strokeText("Site", siteX + 22, siteY);
  Object.assign(pen, { strokeStyle: MARK, fillStyle: MARK, lineWidth: 4 }).stroke(marks);
  pen.fillText("Site", siteX + 22, siteY);
}
