// uPlot is a global, since only its build as a plain script comes minified.
import "uplot";
import type { SiteClock } from "../web/format.js";
import type { Status } from "./api.js";

/** The service as it last answered. */
export interface Moment {
  status: Status;
  /** The service's time, in seconds since 1970. The browser's own is never used. */
  now: number;
  clock: SiteClock;
  /** Whether it still answers. */
  isLive: boolean;
}

export interface View {
  element: HTMLElement;
  /** Fetches what has changed. */
  load(moment: Moment): Promise<unknown>;
  /** Shows what was last fetched. */
  show(moment: Moment): void;
}
