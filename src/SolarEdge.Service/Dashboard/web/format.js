// Numbers and times as an operator reads them. Times are seconds since 1970, and are always shown in the site's zone.

export const MINUTE = 60;
export const HOUR = 3600;
export const DAY = 86400;
export const NO_VALUE = "–";

/** @param {string} time */
export const seconds = time => Date.parse(time) / 1000;

/**
 * Three digits or so. Thousands are set off by a space, since a comma is a decimal mark to many.
 * @param {number | null | undefined} value
 * @param {number} [decimals]
 */
export function number(value, decimals) {
  if (value == null) return NO_VALUE;
  const size = Math.abs(value);
  const rounded = Number(size.toFixed(decimals ?? (size >= 100 ? 0 : size >= 10 ? 1 : 2)));
  const minimumFractionDigits = rounded === 0 ? 0 : decimals;
  const digits = rounded.toLocaleString("en-GB", { minimumFractionDigits, maximumFractionDigits: 4 });
  return (value < 0 && rounded > 0 ? "−" : "") + digits.replaceAll(",", "\u202f");
}

/**
 * The decimals that suit the largest of some values, so that they all read alike.
 * @param {number} largest
 */
export const decimalsFor = largest => (largest >= 100 ? 0 : largest >= 10 ? 1 : 2);

/** @type {(value: number | null | undefined, unit: string, decimals?: number) => string} */
export const amount = (value, unit, decimals) => (value == null ? NO_VALUE : `${number(value, decimals)}\u00a0${unit}`.trim());

/** @param {number | null | undefined} share */
export const percent = share => amount(share == null ? null : 100 * share, "%", 0);

/** @param {number} span In seconds. */
export function duration(span) {
  const minutes = Math.max(0, Math.floor(span / MINUTE));
  if (minutes < 60) return `${minutes} min`;
  if (minutes >= 48 * 60) return `${Math.floor(span / DAY)} days`;
  const rest = minutes < 6 * 60 && minutes % 60 ? ` ${minutes % 60} min` : "";
  return `${Math.floor(minutes / 60)} h${rest}`;
}

/** @param {number | null | undefined} age In seconds. */
export const ago = age => (age == null ? "never" : age < MINUTE ? "just now" : `${duration(age)} ago`);

/** The wall clock of a time zone. */
export class SiteClock {
  #format;

  /** @param {string} zone An IANA name. If the browser does not know it, the clock shows UTC, and is named so. */
  constructor(zone) {
    try {
      this.#format = formatIn(zone);
      this.name = zone;
    } catch {
      this.#format = formatIn("UTC");
      this.name = "UTC";
    }
  }

  /** @param {number} time */
  parts(time) {
    return Object.fromEntries(this.#format.formatToParts(time * 1000).map(part => [part.type, part.value]));
  }

  /** @param {number} time */
  time(time) {
    const { hour, minute } = this.parts(time);
    return `${hour}:${minute}`;
  }

  /** @param {number} time */
  date(time) {
    const { weekday, day, month } = this.parts(time);
    return `${weekday} ${day} ${month}`;
  }

  /** @param {number} time */
  dateTime(time) {
    return `${this.date(time)} ${this.time(time)}`;
  }

  /**
   * The first quarter of an hour of a local day. Walking back in UTC copes with the days on which the clocks change.
   * @param {number} time
   */
  dayStart(time) {
    const quarter = 15 * MINUTE, day = this.date(time);
    let start = Math.floor(time / quarter) * quarter;
    while (this.date(start - quarter) === day) start -= quarter;
    return start;
  }
}

/** @param {string} timeZone */
function formatIn(timeZone) {
  return new Intl.DateTimeFormat("en-GB", {
    timeZone, weekday: "short", day: "numeric", month: "short", hour: "2-digit", minute: "2-digit", hourCycle: "h23",
  });
}
