// Draws loads against their capacities, and stocks.
import { FAINT, firstWhere, INK, RED } from "./chart.js";

const HEIGHT = 52;
const [USED, FULL, ROOM, SHORT] = ["#77aadd", "#ee8866", "#e6e9ed", "#e0523233"];
const NEARLY_ALL = 0.95;

export class LevelChart {
  /** @param {import("./chart.js").Chart} chart @param {Levels[]} levels */
  constructor(chart, levels) {
    this.chart = chart;
    this.levels = levels;
    this.rows = levels.map(({ name }) => ({ name, height: HEIGHT }));
    this.tops = levels.map(({ steps }) => steps.reduce((most, [, amount, limit]) => Math.max(most, amount, limit), 0));
  }

  /** @param {number} row @param {number} top @param {number} height */
  drawRow(row, top, height) {
    const [{ chart }, { steps, unit, short = [] }] = [this, this.levels[row]];
    const scale = (height - 16) / (this.tops[row] || 1);
    const floor = top + height - 2;
    for (const [from, to] of short) {
      const [x, width] = chart.across(from, to);
      if (width > 0) chart.box(SHORT, x, top, width, height);
    }
    for (
      let at = this.#stepAt(row, chart.first);
      at + 1 < steps.length && steps[at][0] < chart.first + chart.span;
      at++
    ) {
      const [[from, amount, limit], [to]] = [steps[at], steps[at + 1]];
      const [x, width] = chart.across(from, to);
      const length = unit && width > 4 ? width - 1 : width;
      chart.box(ROOM, x, floor - limit * scale, length, limit * scale);
      const colour = !limit || amount < NEARLY_ALL * limit ? USED : amount > limit ? RED : FULL;
      chart.box(colour, x, floor - amount * scale, length, amount * scale);
      const text = unit && limit ? `${Math.round((100 * amount) / limit)}%` : shown(amount);
      const left = Math.max(x, chart.left);
      const spare = x + width - left - chart.pen.measureText(text).width;
      if (amount > 0 && spare > 6) chart.write(INK, text, left + spare / 2, floor - 8);
    }
    const most = `up to ${shown(this.tops[row])} ${unit && `${unit} a day`}`;
    chart.write(FAINT, most, chart.left + chart.width - chart.pen.measureText(most).width - 6, top + 8);
  }

  drawOver() {}

  /** @param {number} x @param {number} y */
  textAt(x, y) {
    if (!this.chart.isOnRows(x, y)) return "";
    const [row, time] = [this.chart.rowAt(y), this.chart.timeAt(x)];
    const { name, steps, unit, short = [] } = this.levels[row];
    const [from, amount, limit] = steps[this.#stepAt(row, time)] ?? [time, 0, 0];
    const lacking = short.filter(([since, until]) => since <= time && time < until).map(([, , text]) => text);
    return [
      name,
      `From ${this.chart.axis.text(from)}: ${shown(amount)}${limit ? ` of ${shown(limit)}` : ""} ${unit}`,
      ...lacking,
    ].join("\n");
  }

  /** @param {number} row @param {number} time */
  #stepAt(row, time) {
    const { steps } = this.levels[row];
    return Math.max(0, firstWhere(steps.length, (at) => steps[at][0] > time) - 1);
  }
}

/** @param {number} amount */
const shown = (amount) => amount.toLocaleString("en", { maximumFractionDigits: 2 });
