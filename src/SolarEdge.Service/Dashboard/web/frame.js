// What surrounds every view: the site, its clock, its health, and the warning that the page is out of date.

import { AccessError } from "./api.js";
import { byId, el, fill } from "./dom.js";
import { ago, seconds } from "./format.js";

/** @import { Moment } from "../types/page.js" */
/** @import { Tone } from "./dom.js" */
/** @typedef {{ tone: Tone, label: string, headline?: string, advice?: string }} Health */

/**
 * @param {Moment | null} moment Null until the service has answered once.
 * @param {unknown} failure Why the latest request failed, if it did.
 */
export function showFrame(moment, failure) {
  const { tone, label, headline, advice } = healthOf(moment, failure);
  byId("health").className = `badge ${tone}`;
  fill(byId("health"), label);
  fill(byId("stale"), headline && el("p", `notice ${tone}`, el("strong", "", headline), ` ${advice}`));
  document.body.classList.toggle("stale", Boolean(headline));
  document.title = `${headline ? `${label} · ` : ""}${moment ? `${moment.status.site} · ` : ""}Solar forecast`;
  if (!moment) return;

  const { status, now, clock, isLive } = moment;
  fill(byId("site"), status.site);
  fill(byId("clock"), !isLive && "Last seen ", `${clock.date(now)} `, el("b", "", clock.time(now)), ` ${clock.name}`);
  byId("simulated").hidden = !status.simulated;
  showCredit(status.sources.map(({ source }) => source));
}

/**
 * Open-Meteo's licence asks for a link wherever its data is shown.
 * @param {string[]} sources
 */
function showCredit(sources) {
  const credited = sources.filter(source => source.startsWith("open-meteo"));
  byId("credit").hidden = credited.length === 0;
  byId("share-alike").hidden = !credited.some(source => source.includes(".ukmo") || source.endsWith(".best_match"));
}

/** @type {(moment: Moment | null, failure: unknown) => Health} */
function healthOf(moment, failure) {
  const shown = moment ? `What you see is from ${moment.clock.dateTime(moment.now)}. ` : "";
  if (failure instanceof AccessError) {
    const advice = `${shown}Reload the page, and give the token as the password.`;
    return { tone: "bad", label: "No access", headline: "The gateway refuses the token.", advice };
  }
  if (!moment?.isLive) {
    const advice = `${shown}Check the network, and that the service runs. The page keeps trying.`;
    return { tone: "bad", label: "No connection", headline: "The gateway does not answer.", advice };
  }
  const { healthy, health, issued, problems } = moment.status;
  if (!healthy) {
    const last = issued ? `The last one was made ${ago(moment.now - seconds(issued))}.` : "None has been made yet.";
    return { tone: "bad", label: "Out of date", headline: "Forecasts have stopped.", advice: `${last} See the service's log.` };
  }
  if (failure) {
    const advice = "It may be out of date. The page keeps trying.";
    return { tone: "warn", label: "Incomplete", headline: "Part of this view could not be fetched.", advice };
  }
  const tone = problems.some(problem => problem.severity === "error") ? "bad" : "warn";
  if (health?.state === "degraded") return { tone, label: "Degraded" };
  if (problems.length === 0) return { tone: "good", label: "Running" };
  return { tone, label: problems.length === 1 ? "1 problem" : `${problems.length} problems` };
}
