// The view Inputs: what the forecast is made from, and what is wrong with it.

import { Route } from "../api.js";
import { badge, card, el, empty, fill, note, sentence, table } from "../dom.js";
import { ago, amount, seconds } from "../format.js";
import { flagName, unitName, variableName } from "../words.js";
import { satelliteCard } from "./satellite.js";

/** @import { Sensor, Source, Status } from "../../types/api.js" */
/** @import { Moment, View } from "../../types/page.js" */
/** @import { Tone } from "../dom.js" */

/** @type {Record<Sensor["state"] | Source["state"], [Tone, string]>} */
const STATES = {
  ok: ["good", "Good"], waiting: ["idle", "Waiting"], asleep: ["idle", "Asleep"], flagged: ["warn", "Suspect"],
  failing: ["bad", "Cannot be read"], fresh: ["good", "Up to date"], stale: ["warn", "Overdue"], missing: ["bad", "Not in use"],
};

/** @type {() => View} */
export function inputsView() {
  const satellite = new Route("satellite"), map = satelliteCard();
  const problems = el("div", ""), sensors = el("div", ""), sources = el("div", "");
  problems.id = "problems";
  return {
    element: el("div", "view", problems, el("div", "pair",
      el("div", "column",
        card("sensors", "Sensors", null, sensors), card("sources", "Weather and satellite data", null, sources)),
      map.element)),

    load: ({ status }) => satellite.load(`${status.started} ${status.issued}`),

    show(moment) {
      fill(problems, ...problemList(moment));
      fill(sensors, sensorTable(moment.status.sensors));
      fill(sources, sourceTable(moment.status.sources), uplink(moment.status));
      map.show(satellite.reply?.map ?? null, moment);
    },
  };
}

/** @param {Moment} moment */
function problemList({ status, clock, isLive }) {
  if (status.problems.length === 0) return isLive && status.healthy ? [el("p", "notice good", "Nothing needs attention.")] : [];
  return status.problems.map(({ severity, message, remedy, since }) =>
    el("p", `notice ${severity === "error" ? "bad" : "warn"}`,
      el("strong", "", sentence(message)), " ", sentence(remedy), since && ` Since ${clock.dateTime(seconds(since))}.`));
}

/** @type {(name: string, kind: string) => HTMLElement} */
const named = (name, kind) => el("div", "", name, note(kind));

/** @param {Sensor[]} sensors */
function sensorTable(sensors) {
  if (sensors.length === 0) return empty("No sensor is set up. The forecast learns from a [[sensor]] in the site file.");
  return table("stack", ["Sensor", "Reading", "State"], sensors.map(sensor => [
    named(sensor.id, variableName(sensor.variable)),
    named(reading(sensor), sensor.age_seconds === null ? "never read" : ago(sensor.age_seconds)),
    el("div", "", badge(...STATES[sensor.state]), ...sensor.flags.map(flag => note(flagName(flag))),
      sensor.error && note(sensor.error)),
  ]));
}

/** @param {Sensor} sensor */
const reading = ({ value, unit, variable }) => amount(value, unitName(unit), variable.endsWith("_price") ? 4 : undefined);

/** @param {Source[]} sources */
function sourceTable(sources) {
  if (sources.length === 0) return empty("None has arrived. Weather comes from [uplink] or [open_meteo] in the site file.");
  return table("stack", ["Source", "Last arrived", "State"], sources.map(({ source, kind, age_seconds, state }) =>
    [named(source, kind === "weather" ? "Weather forecast" : "Satellite maps"), ago(age_seconds), badge(...STATES[state])]));
}

/** @param {Status} status */
function uplink({ uplink }) {
  return uplink && el("p", "uplink", el("b", "", "Uplink"), el("span", "note", uplink.address),
    uplink.connected ? badge("good", "Connected") : badge("warn", "Not connected"));
}
