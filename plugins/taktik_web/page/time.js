// A shop's axis of time. Its dates are those of the wall clock, so they are handled as if they were in UTC.
import { make } from "./dom.js";

const MILLISECONDS = { seconds: 1000, minutes: 60000, hours: 3600000, days: 86400000 };
const [MINUTE, HOUR, DAY] = [MILLISECONDS.minutes, MILLISECONDS.hours, MILLISECONDS.days];
const A_MONDAY = Date.UTC(2001, 0, 1);
const STEPS = [
  ...[1, 5, 15, 30].map((count) => count * MINUTE),
  ...[1, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 7, 14, 28, 91, 364, 3640].map((count) => count * DAY),
];
const DAY_NAME = new Intl.DateTimeFormat("en-GB", {
  timeZone: "UTC",
  weekday: "short",
  day: "numeric",
  month: "short",
});

export class Axis {
  /** @param {Shop} shop */
  constructor(shop) {
    this.zero = shop.start === null ? null : Date.parse(`${shop.start}Z`);
    this.unit = MILLISECONDS[shop.time_unit];
  }

  /** @param {number} time */
  text(time) {
    return String(this.moment(time)).replace("T", " ");
  }

  /** As the server takes it. @param {number} time @returns {Moment} */
  moment(time) {
    const date = new Date(Math.round(((this.zero ?? Number.NaN) + time * this.unit) / 1000) * 1000);
    return Number.isNaN(date.getTime()) ? Number(time.toFixed(6)) : date.toISOString().replace(/(:00)?\.000Z$/, "");
  }

  /** @param {Moment} moment */
  time(moment) {
    return typeof moment === "number" ? moment : (Date.parse(`${moment}Z`) - (this.zero ?? 0)) / this.unit;
  }

  /** The least round length that is no shorter. @param {number} length */
  step(length) {
    if (this.zero !== null) return (STEPS.find((step) => step >= length * this.unit) ?? length * this.unit) / this.unit;
    const power = 10 ** Math.floor(Math.log10(length));
    return power * ([1, 2, 5].find((factor) => factor * power >= length) ?? 10);
  }

  /** @param {number} time @param {number} step @param {(steps: number) => number} round */
  rounded(time, step, round = Math.round) {
    const origin = this.zero === null ? 0 : (A_MONDAY - this.zero) / this.unit;
    return origin + step * round((time - origin) / step);
  }

  /** @param {number} first @param {number} last @param {number} least how far apart they must be */
  *ticks(first, last, least) {
    const step = this.step(least);
    for (let count = 0, from = this.rounded(first, step, Math.ceil); from + count * step <= last; count++) {
      const time = from + count * step;
      const [day, clock] = this.text(time).split(" ");
      const isDay = clock === "00:00";
      const dayName = () => (step * this.unit > 28 * DAY ? day : DAY_NAME.format(Date.parse(day)).replace(",", ""));
      yield { time, isDay, text: clock === undefined ? day : isDay ? dayName() : clock };
    }
  }

  /** A field for a moment. @param {number | null} time @param {boolean} required */
  field(time, required = true) {
    const input = make("input", { type: this.zero === null ? "number" : "datetime-local", required });
    this.put(input, time);
    return input;
  }

  /** @param {HTMLInputElement} input @param {number | null} time */
  put(input, time) {
    input.value = time === null ? "" : String(this.moment(time));
    input.step = this.zero === null || input.value.length > "2027-01-04T06:00".length ? "any" : "60";
  }
}

/** @param {HTMLInputElement} input @returns {Moment | undefined} */
export function momentIn(input) {
  if (!input.value) return undefined;
  return input.type === "number" ? input.valueAsNumber : input.value;
}

/** When something was done, on this computer's clock. @param {string} stamp */
export function localTime(stamp) {
  return new Date(stamp).toLocaleString("sv-SE", { dateStyle: "short", timeStyle: "short" });
}
