// The battery's plan, on the view Now.

import { Chart } from "../chart.js";
import { card, el, empty, figure, fill, note } from "../dom.js";
import { DAY, MINUTE, NO_VALUE, amount, number, percent, seconds } from "../format.js";

/** @import { BatteryPlan } from "../../types/api.js" */
/** @import { Moment } from "../../types/page.js" */

const SHOWN = 1.5 * DAY;

export function batteryCards() {
  const summary = el("div", ""), remarks = el("div", "");
  const charge = new Chart("Planned charge of the battery"), power = new Chart("Planned power of the battery");
  const element = card("battery", "Battery plan", note("Advice only: it does not control the battery."),
    summary, el("div", "pair", charge.element, power.element), remarks);

  /** @type {(plan: BatteryPlan | null, moment: Moment) => void} */
  function show(plan, moment) {
    element.hidden = !moment.status.has_battery;
    if (!plan) {
      fill(summary, empty("No plan holds at present. The battery should follow its own control."));
      fill(remarks);
      charge.draw(null);
      power.draw(null);
      return;
    }
    fill(summary, el("div", "figures", advice(plan, moment), chargeNow(plan), night(plan)));
    fill(remarks, ...plan.inputs.map(input => input.note && note(input.note)));

    const step = plan.step_minutes * MINUTE, { soc_percent, power_kw } = plan.path;
    const steps = { start: seconds(plan.start), step, now: moment.now, clock: moment.clock, isLive: moment.isLive };
    /** @param {number[]} values */
    const cut = values => values.slice(0, SHOWN / step);
    charge.draw({
      ...steps, unit: "%", top: 100, atStepEnds: true,
      layers: [
        { label: "Likely range (80 %)", colour: "band-outer", values: cut(soc_percent.p10), upper: cut(soc_percent.p90) },
        { label: "Expected charge", colour: "forecast", values: cut(soc_percent.mean) },
      ],
    });
    power.draw({
      ...steps, unit: "kW",
      layers: [{ label: "Power (+ discharge, − charge)", colour: "forecast", values: cut(power_kw.mean), isFilled: true }],
    });
  }
  return { element, show };
}

/** @type {(plan: BatteryPlan, moment: Moment) => HTMLElement} */
function advice({ set_point: { power_kw }, valid_until }, { now, clock, isLive }) {
  if (!isLive || now > seconds(valid_until)) return figure("Advice", NO_VALUE, "", note("Out of date: do not follow this plan"));
  const until = note(`Holds until ${clock.time(seconds(valid_until))}`);
  if (number(power_kw) === "0") return figure("Advice", "Stay idle", "", until);
  return figure("Advice", power_kw > 0 ? "Discharge" : "Charge", `at ${amount(Math.abs(power_kw), "kW")}`, until);
}

/** @param {BatteryPlan} plan */
function chargeNow({ soc_percent, inputs }) {
  const isMeasured = inputs.some(input => input.name === "battery_soc" && input.source === "live");
  return figure("State of charge", number(soc_percent, 0), "%", note(isMeasured ? "Measured" : "Assumed, not measured"));
}

/** @param {BatteryPlan} plan */
function night({ night }) {
  if (!night) return null;
  return night.fits
    ? figure("Needed for the night", number(night.soc_percent, 0), "%", note(`${percent(night.confidence)} sure to last`))
    : figure("Needed for the night", "Full", "", note("Even that may not last until the sun is back"));
}
