// The view Record: how past forecasts turned out, and what has been learned.

import { Route, recordVersion } from "../api.js";
import { Chart } from "../chart.js";
import { Choice, card, el, empty, figure, fill, meter, note, sentence, table } from "../dom.js";
import { MINUTE, NO_VALUE, amount, decimalsFor, number, percent, seconds } from "../format.js";
import { expertName, hindranceName, referenceName, unitName } from "../words.js";
import { VariableChoice } from "./variable.js";

/** @import { PlantReport, TrackRecord } from "../../types/api.js" */
/** @import { Moment, View } from "../../types/page.js" */
/** @import { Drawing } from "../plot.js" */

/** The share of outcomes that the range from P10 to P90 should hold. */
const NOMINAL_COVERAGE = 0.8;

/** With fewer days, the scores say more of the weather than of the forecast. */
const FEW_DAYS = 14;

const NOTHING_YET = "Nothing to compare yet. Past forecasts appear here once there are measurements to hold them against.";

/** @type {(refresh: () => void) => View} */
export function recordView(refresh) {
  const record = new Route("record"), quantity = new VariableChoice(refresh);
  const period = new Choice("Period", [["2", "2 days"], ["7", "7 days"], ["30", "30 days"]], "7", refresh);
  const ahead = new Choice("Forecast", [["day_ahead", "Day before"], ["hour_ahead", "1–2 h before"]], "day_ahead", refresh);
  const chart = new Chart("Past forecasts and measurements"), tiles = el("div", "tiles");
  const caption = el("div", ""), leads = el("div", ""), weights = el("div", ""), findings = el("div", "");
  const plant = card("plant", "What has been learned of the plant", null, findings);
  const details = el("div", "pair",
    card("leads", "Accuracy by time ahead", null, leads), card("weights", "Methods behind the forecast", null, weights));
  tiles.id = "scores";

  return {
    element: el("div", "view",
      el("div", "tools", quantity.element, period.element), tiles,
      card("past", "Forecast against what happened", ahead.element, chart.element, caption), details, plant),

    load: moment => record.load(recordVersion(moment), { variable: quantity.of(moment.status), days: period.value }),

    show(moment) {
      const { reply } = record, drawing = reply && past(reply, ahead.value, moment);
      fill(tiles, ...(reply ? overall(reply) : []));
      chart.draw(drawing);
      ahead.element.hidden = !drawing;
      fill(caption, drawing
        ? note(ahead.value === "day_ahead" ? "As forecast by noon of the day before." : "As forecast 1–2 h before.")
        : empty(reply ? NOTHING_YET : "The record could not be fetched."));
      details.hidden = !reply;
      fill(leads, ...leadTable(reply));
      fill(weights, ...weightTable(reply?.weights, moment.status.method));
      plant.hidden = !reply?.plant;
      fill(findings, ...(reply?.plant ? plantFindings(reply.plant) : []));
    },
  };
}

/** @param {TrackRecord} record */
function overall({ overall, unit, reference }) {
  if (!overall) return [];
  const { mae, relative_mae, bias, skill, coverage, days } = overall, decimals = decimalsFor(mae);
  const leaning = number(bias, decimals) === "0" ? "Neither high nor low" : bias > 0 ? "Forecasts ran high" : "Forecasts ran low";
  return [
    figure("Typical error", number(mae), unitName(unit),
      note(relative_mae === null ? "In daylight" : `${percent(relative_mae)} of the daylight mean`),
      days < FEW_DAYS && note("Few days, so only a rough guide")),
    figure("Within the likely range", number(100 * coverage, 0), "%", note(`Should be near ${percent(NOMINAL_COVERAGE)}`)),
    skill === null
      ? figure("Skill", NO_VALUE, "", note("Needs more days of measurements"))
      : figure("Skill", number(100 * skill, 0), "%", note(`Error saved against ${referenceName(reference)}`)),
    figure("Bias", number(bias, decimals), unitName(unit), note(`${leaning} on average`)),
  ];
}

/** @type {(record: TrackRecord, name: string, moment: Moment) => Drawing | null} */
function past({ start, step_minutes, unit, measured, forecasts }, name, { now, clock, isLive }) {
  // A young site's few days take the whole width.
  const first = measured.findIndex(value => value !== null), forecast = forecasts.find(other => other.name === name);
  if (first < 0 || !forecast) return null;
  const step = step_minutes * MINUTE;
  return {
    start: seconds(start) + first * step, step, now, clock, isLive, unit: unitName(unit),
    layers: [
      { label: "Likely range (80 %)", colour: "band-inner", values: forecast.p10.slice(first), upper: forecast.p90.slice(first) },
      { label: "Forecast", colour: "forecast", values: forecast.p50.slice(first) },
      { label: "Measured", colour: "measured", values: measured.slice(first) },
    ],
  };
}

/** @type {(overMinutes: number, upToMinutes: number) => string} */
function leadName(overMinutes, upToMinutes) {
  return upToMinutes <= 60
    ? `${overMinutes}–${upToMinutes}\u00a0min`
    : `${number(overMinutes / 60)}–${Math.ceil(upToMinutes / 60)}\u00a0h`;
}

/** @param {number} minutes */
function span(minutes) {
  return minutes <= 60 ? `${minutes}\u00a0min` : `${Math.ceil(minutes / 60)}\u00a0h`;
}

/** @param {TrackRecord | null} record */
function leadTable(record) {
  if (!record?.leads.length) return [empty("Scores appear after the first hours of daylight with measurements.")];
  const decimals = decimalsFor(Math.max(...record.leads.map(lead => lead.mae)));
  return [
    table("leads", ["Ahead", "Typical error", "Skill", "Within the range"], record.leads.map(lead => [
      leadName(lead.over_minutes, lead.up_to_minutes), amount(lead.mae, unitName(record.unit), decimals),
      lead.skill === null ? NO_VALUE : meter(lead.skill, percent(lead.skill)),
      meter(lead.coverage, percent(lead.coverage), NOMINAL_COVERAGE),
    ])),
    note(`A skill of 0 % is no better than ${referenceName(record.reference)}, and 100 % is perfect. `
      + `The mark shows the ${percent(NOMINAL_COVERAGE)} that should fall within the range.`),
  ];
}

/** @type {(weights: TrackRecord["weights"] | undefined, method: string) => HTMLElement[]} */
function weightTable(weights, method) {
  if (method !== "auto") return [empty(`The site file picks one method, so nothing is blended: ${expertName(method)}.`)];
  if (!weights?.lead_minutes.length) return [empty("The methods' shares appear with the next forecast.")];
  const { lead_minutes: leads, experts } = weights;
  // Four leads, from the first to the last, fit on a phone.
  const shown = [...new Set([0, 1, 2, 3].map(part => Math.round(part * (leads.length - 1) / 3)))];
  /** @param {{ weights: number[] }} expert */
  const total = expert => expert.weights.reduce((sum, weight) => sum + weight, 0);
  const rows = experts.filter(expert => total(expert) > 0).sort((a, b) => total(b) - total(a))
    .map(expert => [expertName(expert.name), ...shown.map(i => share(expert.weights[i]))]);
  return [
    table("numbers shares", ["Method", ...shown.map(i => span(leads[i]))], rows),
    note("Each method's share, by time ahead. Those that do well at this site gain weight."),
  ];
}

/** @param {number} weight */
function share(weight) {
  const cell = el("span", "share", percent(weight));
  cell.style.setProperty("--share", `${55 * weight}%`);
  return cell;
}

/** @param {PlantReport} plant */
function plantFindings({ rated_dc_kw, effective_dc_kw, sunny_days, hours: { learned, ...hindered }, notes }) {
  const leftOut = Object.entries(hindered).filter(([, hours]) => hours >= 0.5);
  return [
    el("div", "figures",
      figure("Performs like", effective_dc_kw === null ? "Not known yet" : number(effective_dc_kw),
        effective_dc_kw === null ? "" : "kW", note(`Rated at ${amount(rated_dc_kw, "kW")} of modules`)),
      figure("Sunny days seen", number(sunny_days, 0), "", note("They show capacity, orientation and shade")),
      figure("Daylight learned from", number(learned, 0), "h",
        ...leftOut.map(([cause, hours]) => note(`Left out: ${amount(hours, "h", 0)} ${hindranceName(cause)}`)))),
    el("ul", "findings", ...notes.map(text => el("li", "", sentence(text)))),
  ];
}
