// The view Now: what the sun will give, and what the battery should do with it.

import { Route, at, loadAll, recordVersion } from "../api.js";
import { Chart } from "../chart.js";
import { Choice, card, el, empty, figure, fill, note, sentence } from "../dom.js";
import { DAY, HOUR, MINUTE, NO_VALUE, amount, decimalsFor, number, seconds } from "../format.js";
import { batteryCards } from "./battery.js";
import { VariableChoice } from "./variable.js";

/** @import { DayEnergy, Energy, Forecast, Measurements, TrackRecord, Variable } from "../../types/api.js" */
/** @import { Moment, View } from "../../types/page.js" */
/** @import { Drawing, Values } from "../plot.js" */

const UNITS = { power_kw: "kW", ghi: "W/m²" };

/** @type {(refresh: () => void) => View} */
export function nowView(refresh) {
  const forecast = new Route("forecast"), measured = new Route("measurements"), past = new Route("record");
  const energy = new Route("energy"), plan = new Route("battery-plan");
  const quantity = new VariableChoice(refresh);
  const span = new Choice("Period", [["1", "Today"], ["2", "2 days"], ["8", "All"]], "2", refresh);
  const notices = el("div", ""), tiles = el("div", "tiles"), caption = el("div", "");
  const chart = new Chart("Forecast and measurements"), battery = batteryCards();
  /** @type {Variable} */
  let variable = "ghi";
  tiles.id = "energy";

  return {
    element: el("div", "view", notices, tiles,
      card("forecast", "Forecast", el("div", "tools", quantity.element, span.element), chart.element, caption), battery.element),

    load(moment) {
      const { status, now, clock } = moment;
      variable = quantity.of(status);
      const issue = `${status.started} ${status.issued}`, minute = `${issue} ${Math.floor(now / MINUTE)}`;
      // One step early, so that there is a latest value at midnight too.
      const from = new Date(1000 * (clock.dayStart(now) - 15 * MINUTE)).toISOString();
      // The present must not wait for the past, which a small gateway takes a while to work out, nor fail with it.
      past.load(recordVersion(moment), { variable, days: "2" }).then(isNew => isNew && refresh(), () => {});
      return loadAll(
        forecast.load(issue), energy.load(issue, { variable }), measured.load(minute, { variable, from }),
        status.has_battery && plan.load(status.now));
    },

    show(moment) {
      const replies = { forecast: forecast.reply, measured: measured.reply, past: past.reply };
      const drawing = fan(replies, variable, Number(span.value), moment);
      fill(notices, ...noticesOf(moment, forecast.reply));
      fill(tiles, present(measured.reply, variable, moment), ...(energy.reply ? days(energy.reply, variable, moment) : []));
      chart.draw(drawing);
      fill(caption, drawing && forecast.reply
        ? note(`Made ${moment.clock.dateTime(seconds(forecast.reply.issued))}. `
          + "The outcome should be in the likely range 8 times in 10. Past hours show the forecast of 1 to 2 hours before.")
        : empty("There is no forecast to show."));
      battery.show(plan.reply, moment);
    },
  };
}

/** @type {(moment: Moment, forecast: Forecast | null) => HTMLElement[]} */
function noticesOf({ status, isLive }, forecast) {
  if (!isLive || !status.healthy) return [];
  // Each reason for a degraded forecast is also a problem, which has the words for it.
  const reasons = status.health?.reasons ?? [];
  const causes = status.problems.filter(({ kind }) => reasons.includes(kind));
  const worst = status.problems.find(problem => !causes.includes(problem));
  const notices = [];
  if (worst) notices.push(el("p", `notice ${worst.severity === "error" ? "bad" : "warn"}`, sentence(worst.message)));
  if (causes.length > 0) {
    const headline = forecast?.inputs.every(input => input.state === "missing") ? "No live data." : "The forecast is degraded.";
    const sentences = causes.flatMap(({ message }) => [" ", sentence(message)]);
    notices.push(el("p", "notice warn", el("strong", "", headline), ...sentences));
  }
  const link = el("a", "", status.problems.length > 1 ? `See all ${status.problems.length} problems` : "See what to do");
  link.href = "#inputs";
  notices.at(-1)?.append(" ", link);
  return notices;
}

/** @type {(measured: Measurements | null, variable: Variable, moment: Moment) => HTMLElement} */
function present(measured, variable, { status, now, clock }) {
  const label = variable === "ghi" ? "Latest irradiance" : "Latest power";
  const last = measured?.values.findLastIndex(value => value !== null) ?? -1;
  if (!measured || last < 0) {
    const isRead = status.sensors.some(sensor => sensor.variable === variable);
    return figure(label, NO_VALUE, "", note(isRead ? "Nothing measured yet today" : "No sensor measures it"));
  }
  const step = measured.step_minutes * MINUTE, from = seconds(measured.start) + last * step;
  const when = `${clock.time(from)}–${clock.time(Math.min(from + step, now))}`;
  return now - from > HOUR
    ? figure(label, NO_VALUE, "", note(`Last measured ${when}`))
    : figure(label, number(measured.values[last]), UNITS[variable], note(`Mean of ${when}`));
}

/** @type {(energy: Energy, variable: Variable, moment: Moment) => HTMLElement[]} */
function days({ issued, levels, today, rest_of_today, days }, variable, { now, clock }) {
  const largest = Math.max(...[today ?? rest_of_today, ...days].map(day => at(levels, day.quantiles, 0.9)));
  const [unit, divisor] = variable === "ghi" ? ["kWh/m²", 1000] : largest >= 10_000 ? ["MWh", 1000] : ["kWh", 1];
  const decimals = decimalsFor(largest / divisor);
  // An old forecast's today is not the reader's.
  const isCurrent = clock.date(seconds(issued)) === clock.date(now);

  /** @type {(day: DayEnergy, label?: string, soFar?: number) => HTMLElement} */
  function tile(day, label, soFar) {
    const [low, middle, high] = [0.1, 0.5, 0.9].map(level => number(at(levels, day.quantiles, level) / divisor, decimals));
    const date = new Date(day.date).toLocaleDateString("en-GB", { weekday: "long", timeZone: "UTC" });
    return figure(isCurrent && label ? label : date, middle, unit, note(`Likely ${low} to ${high}\u00a0${unit}`),
      soFar !== undefined && note(`${amount(soFar / divisor, unit, decimals)} so far`));
  }
  return [
    today ? tile(today, "Today", today.measured) : tile(rest_of_today, "Rest of today"),
    ...days.map((day, i) => tile(day, i === 0 ? "Tomorrow" : undefined)),
  ];
}

/**
 * @param {{ forecast: Forecast | null, measured: Measurements | null, past: TrackRecord | null }} replies
 * @param {Variable} variable
 * @param {number} days From the start of today.
 * @param {Moment} moment
 * @returns {Drawing | null}
 */
function fan({ forecast, measured, past }, variable, days, { now, clock, isLive }) {
  const quantiles = forecast?.[variable]?.quantiles;
  if (!forecast || !quantiles) return null;
  const start = clock.dayStart(now), step = forecast.step_minutes * MINUTE;
  const forecastEnd = seconds(forecast.start) + quantiles[0].length * step;
  const length = Math.round((Math.min(clock.dayStart(start + (days + 0.5) * DAY), forecastEnd) - start) / step);
  if (length <= 0) return null;

  /** @type {(reply: { start: string } | null, values?: Values) => Values} */
  function aligned(reply, values) {
    const skipped = reply ? Math.round((start - seconds(reply.start)) / step) : 0;
    return Array.from({ length }, (_, i) => values?.[i + skipped] ?? null);
  }
  const hourAhead = past?.forecasts.find(other => other.name === "hour_ahead");
  /** @type {(level: number, earlier?: Values) => Values} The latest forecast, and where that has not begun, earlier ones. */
  const quantile = (level, earlier) => {
    const before = aligned(past, earlier);
    return aligned(forecast, at(forecast.levels, quantiles, level)).map((value, i) => value ?? before[i]);
  };
  const [low, high] = [quantile(0.1, hourAhead?.p10), quantile(0.9, hourAhead?.p90)];
  return {
    start, step, now, clock, isLive, unit: UNITS[variable],
    layers: [
      { label: "Likely range (80 %)", colour: "band-outer", values: low, upper: high },
      { label: "Core (50 %)", colour: "band-inner", values: quantile(0.25), upper: quantile(0.75) },
      { label: "Forecast", colour: "forecast", values: quantile(0.5, hourAhead?.p50) },
      { label: "Measured", colour: "measured", values: aligned(measured, measured?.values) },
    ],
  };
}
