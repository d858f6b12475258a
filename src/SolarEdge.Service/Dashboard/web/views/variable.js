import { Choice } from "../dom.js";

/** @import { Status, Variable } from "../../types/api.js" */

/** The choice between power and irradiance, which only a site with a plant has. */
export class VariableChoice extends Choice {
  /** @param {() => void} onChange */
  constructor(onChange) {
    super("Quantity", [["power_kw", "Power"], ["ghi", "Irradiance"]], "power_kw", onChange);
  }

  /** @type {(status: Status) => Variable} */
  of(status) {
    this.element.hidden = !status.plant;
    return status.plant && this.value === "power_kw" ? "power_kw" : "ghi";
  }
}
