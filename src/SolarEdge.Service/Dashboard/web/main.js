// Polls the service, and keeps the frame and the chosen view up to date.

import { getStatus } from "./api.js";
import { byId } from "./dom.js";
import { SiteClock, seconds } from "./format.js";
import { showFrame } from "./frame.js";
import { setUpTheme } from "./theme.js";
import { inputsView } from "./views/inputs.js";
import { nowView } from "./views/now.js";
import { recordView } from "./views/record.js";

/** @import { Moment } from "../types/page.js" */

const POLL_MS = 5000;

const views = new Map([["#now", nowView(refresh)], ["#inputs", inputsView()], ["#record", recordView(refresh)]]);

/** @type {Moment | null} */
let moment = null;
let timer = 0;
let isBusy = false;
let isWanted = false;

/** Polls now and from then on, one poll at a time, and not while the page is hidden. */
async function refresh() {
  clearTimeout(timer);
  isWanted = isBusy;
  if (isBusy || document.hidden) return;
  isBusy = true;
  try {
    await poll();
  } finally {
    isBusy = false;
    timer = setTimeout(refresh, isWanted ? 0 : POLL_MS);
  }
}

async function poll() {
  const view = views.get(chosen());
  let failure;
  try {
    const status = await getStatus();
    const clock = moment?.status.time_zone === status.time_zone ? moment.clock : new SiteClock(status.time_zone);
    moment = { status, now: seconds(status.now), clock, isLive: true };
  } catch (error) {
    failure = error;
    moment &&= { ...moment, isLive: false };
  }
  if (moment?.isLive) await view?.load(moment).catch(error => (failure = error));
  showFrame(moment, failure);
  if (!moment || !view || view !== views.get(chosen())) return;
  view.element.hidden = false;
  view.show(moment);
}

function chosen() {
  return views.has(location.hash) ? location.hash : "#now";
}

/** A view appears only with its first poll, so that it never shows what it held when it was left. */
function navigate() {
  for (const view of views.values()) view.element.hidden = true;
  for (const link of document.querySelectorAll("nav a")) {
    if (link.getAttribute("href") === chosen()) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  refresh();
}

byId("views").append(...[...views.values()].map(view => view.element));
setUpTheme(/** @type {HTMLSelectElement} */ (byId("theme")), () => moment && views.get(chosen())?.show(moment));
addEventListener("hashchange", navigate);
document.addEventListener("visibilitychange", refresh);
navigate();
