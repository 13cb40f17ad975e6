// Named rows along the axis of time, on a canvas that draws only what is in view.
import { make } from "../dom.js";

/** @typedef {{ name: string, height: number }} RowShape */
/** @typedef {{ top: number, height: number, lines: string[] }} Lane */
/** @typedef {CanvasRenderingContext2D} Pen */
/** @typedef {string | CanvasPattern} Paint */

export const [INK, FAINT, RED, PURPLE] = ["#1c2430", "#5b6675", "#c2361b", "#7b2fbe"];
export const FONT = '12px system-ui, "Segoe UI", Helvetica, Arial, sans-serif';
const [AXIS_HEIGHT, LINE_HEIGHT, NARROWEST_NAMES, WIDEST_NAMES, TICK_DISTANCE] = [38, 14, 70, 220, 84];
const [DATES_HEIGHT, MOST_GROWTH] = [24, 1.6];
const MOST_ZOOM = 1e6;

export class Chart {
  canvas = make("canvas", { tabIndex: 0, role: "application", ariaLabel: "The chart" });
  #content = make("div", {}, this.canvas);
  element = make("div", { className: "chart" }, this.#content);
  pen = /** @type {Pen} */ (this.canvas.getContext("2d", { alpha: false }));
  /** The time at the left edge, and how much of it is in view. */
  first = 0;
  span = 1;
  /** @type {[number, number]} */
  extent = [0, 1];
  now = 0;
  /** The width of the names. */
  left = NARROWEST_NAMES;
  /** @type {Lane[]} */
  lanes = [];
  /** @type {(row: number, top: number, height: number) => void} */
  drawRow = () => {};
  drawOver = () => {};
  #isDue = false;
  /** While it draws, a copy of the element's measures, which are too slow to ask for at every bar.
   * @type {{ clientWidth: number, scrollTop: number }} */
  #view = this.element;

  /** @param {import("../time.js").Axis} axis */
  constructor(axis) {
    this.axis = axis;
    new ResizeObserver(() => this.redraw()).observe(this.element);
    this.element.onscroll = () => this.redraw();
    this.canvas.addEventListener("wheel", (event) => this.#turn(event), { passive: false });
  }

  get width() {
    return Math.max(1, this.#view.clientWidth - this.left);
  }

  get topRow() {
    return this.rowAt(AXIS_HEIGHT);
  }

  /** A long name is wrapped and never cut, so its row may grow. So do all where they are few.
   * @param {RowShape[]} rows */
  setRows(rows) {
    const { pen } = this;
    pen.font = FONT;
    const widths = rows.map(({ name }) => pen.measureText(name).width);
    const widest = widths.reduce((most, one) => Math.max(most, one), NARROWEST_NAMES);
    this.left = 14 + Math.ceil(Math.min(WIDEST_NAMES, widest));
    const room = (0.6 * innerHeight) / rows.reduce((sum, { height }) => sum + height, 1);
    const growth = Math.max(1, Math.min(MOST_GROWTH, room));
    let bottom = 0;
    this.lanes = rows.map(({ name, height }, at) => {
      const lines = widths[at] > WIDEST_NAMES ? wrapped(pen, name) : [name];
      const lane = {
        top: bottom,
        height: Math.max(Math.round(growth * height), LINE_HEIGHT * lines.length + 6),
        lines,
      };
      bottom += lane.height;
      return lane;
    });
    this.#content.style.height = `${bottom + AXIS_HEIGHT}px`;
    this.redraw();
  }

  /** @param {number} time */
  x(time) {
    return this.left + ((time - this.first) / this.span) * this.width;
  }

  /** @param {number} x */
  timeAt(x) {
    return this.first + ((x - this.left) / this.width) * this.span;
  }

  /** @param {number} row */
  y(row) {
    return AXIS_HEIGHT + this.lanes[row].top - this.#view.scrollTop;
  }

  /** @param {number} y @returns {number} the number of rows, below the last */
  rowAt(y) {
    const depth = y - AXIS_HEIGHT + this.element.scrollTop;
    return firstWhere(this.lanes.length, (row) => this.lanes[row].top + this.lanes[row].height > depth);
  }

  /** @param {number} x @param {number} y */
  isOnRows(x, y) {
    return x >= this.left && y >= AXIS_HEIGHT && this.rowAt(y) < this.lanes.length;
  }

  /** @param {number} first @param {number} span */
  show(first, span = this.span) {
    const [low, high] = this.extent;
    this.span = Math.min(Math.max(span, (high - low) / MOST_ZOOM), 4 * (high - low));
    this.first = Math.min(Math.max(first, low - 0.9 * this.span), high + 0.5 * (high - low));
    this.redraw();
  }

  fit() {
    const [low, high] = this.extent;
    this.show(low - 0.01 * (high - low), 1.03 * (high - low));
  }

  /** @param {number} factor @param {number} around the time that stays where it is */
  zoom(factor, around = this.first + this.span / 2) {
    const share = (around - this.first) / this.span;
    this.show(this.first, this.span / factor);
    this.show(around - share * this.span);
  }

  /** Scrolls as little as it takes to see that. @param {number} row @param {number} start @param {number} end */
  reveal(row, start, end) {
    if (end < this.first || start < this.first - this.span / 2 || start > this.first + 0.95 * this.span) {
      this.show(start - this.span / 3);
    }
    const { top, height } = this.lanes[row];
    const lowest = top + height + AXIS_HEIGHT - this.element.clientHeight;
    this.element.scrollTop = Math.min(top, Math.max(lowest, this.element.scrollTop));
    this.redraw();
  }

  redraw() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      const { clientWidth, clientHeight, scrollTop } = this.element;
      this.#view = { clientWidth, scrollTop };
      try {
        if (clientWidth) this.#draw(clientWidth, clientHeight);
      } finally {
        this.#view = this.element;
      }
    });
  }

  /** @param {number} width @param {number} height */
  #draw(width, height) {
    const { canvas, pen } = this;
    const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down) {
      Object.assign(canvas, { width: across, height: down });
      Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    }
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    Object.assign(pen, { font: FONT, textBaseline: "middle", textAlign: "left" });
    this.box("#fff", 0, 0, width, height);
    const ticks = [...this.axis.ticks(this.first, this.first + this.span, (TICK_DISTANCE * this.span) / this.width)];
    for (const { time, isDay } of ticks)
      this.box(isDay ? "#cfd5dd" : "#e8ebf0", Math.round(this.x(time)), 0, 1, height);
    const [top, stop] = [this.topRow, Math.min(this.rowAt(height) + 1, this.lanes.length)];
    for (let row = top; row < stop; row++) this.drawRow(row, this.y(row), this.lanes[row].height);
    this.drawOver();
    this.box(RED, Math.round(this.x(this.now)) - 1, 0, 2, height);
    this.box("#f4f6f9", 0, 0, this.left, height);
    for (let row = top; row < stop; row++) this.#drawName(row, width);
    this.#drawAxis(ticks, width);
  }

  /** @param {number} row @param {number} width */
  #drawName(row, width) {
    const [{ height, lines }, y] = [this.lanes[row], this.y(row)];
    this.box("#e3e7ec", 0, y + height - 1, width, 1);
    for (const [at, line] of lines.entries())
      this.write(INK, line, 7, y + height / 2 + LINE_HEIGHT * (at - (lines.length - 1) / 2));
  }

  /** @param {{ time: number, isDay: boolean, text: string }[]} ticks @param {number} width */
  #drawAxis(ticks, width) {
    const middle = DATES_HEIGHT / 2;
    this.box("#e8eef4", 0, 0, width, AXIS_HEIGHT);
    for (const { time, isDay, text } of ticks) {
      this.box(FAINT, Math.round(this.x(time)), middle, 1, AXIS_HEIGHT - middle);
      this.write(isDay ? INK : FAINT, text, this.x(time) + 4, middle);
    }
    if (this.x(this.now) >= this.left) {
      this.box(RED, this.x(this.now) - 15, DATES_HEIGHT, 30, AXIS_HEIGHT - DATES_HEIGHT);
      this.write("#fff", "now", this.x(this.now) - 12, (DATES_HEIGHT + AXIS_HEIGHT) / 2);
    }
    if (this.axis.zero !== null) this.write(INK, this.axis.text(this.first).slice(0, 10), 7, middle);
  }

  /** @param {Paint} colour @param {number} x @param {number} y @param {number} width @param {number} height */
  box(colour, x, y, width, height) {
    this.pen.fillStyle = colour;
    this.pen.fillRect(x, y, width, height);
  }

  /** Where that stretch of time lies across the canvas. @param {number} start @param {number} end */
  across(start, end) {
    const x = Math.max(0, this.x(start));
    return [x, Math.min(this.x(end), this.left + this.width + 4) - x];
  }

  /** @param {string} colour @param {string} text @param {number} x @param {number} y */
  write(colour, text, x, y) {
    this.pen.fillStyle = colour;
    this.pen.fillText(text, x, y);
  }

  /** @param {WheelEvent} event */
  #turn(event) {
    const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
    if (event.ctrlKey || event.metaKey) this.zoom(Math.exp(-event.deltaY / 300), this.timeAt(event.offsetX));
    else if (event.shiftKey || Math.abs(sideways) > Math.abs(event.deltaY))
      this.show(this.first + (sideways / this.width) * this.span);
    else return;
    event.preventDefault();
  }
}

/** By halving. @param {number} count @param {(at: number) => boolean} holds from some place on */
export function firstWhere(count, holds) {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** @param {Pen} pen @param {string} text */
function wrapped(pen, text) {
  const fits = (/** @type {string} */ line) => pen.measureText(line).width <= WIDEST_NAMES;
  const lines = [""];
  for (const piece of text.split(/(?<=[\s/_-])/).flatMap((word) => (fits(word) ? [word] : [...word]))) {
    if (fits(lines[lines.length - 1] + piece)) lines[lines.length - 1] += piece;
    else lines.push(piece);
  }
  return lines;
}
