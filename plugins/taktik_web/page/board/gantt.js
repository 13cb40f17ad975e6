// Draws the tasks of a plan in a chart, with what the shop now says of them, and finds the one at a point.
import { firstWhere, INK, PURPLE, RED } from "./chart.js";
import { rowsOf } from "./rows.js";

/** @typedef {import("./rows.js").Bar} Bar */
/** @typedef {import("./chart.js").Paint} Paint */
/** @typedef {{ task: number, row: number, start: number }} Place where a task is being moved to */

// Paul Tol's light scheme, whose colours readers with any common colour blindness can tell apart.
const FILLS = [
  "#77aadd",
  "#ee8866",
  "#eedd88",
  "#44bb99",
  "#ffaabb",
  "#99ddff",
  "#bbcc33",
  "#aaaa00",
  "#c2d9f0",
  "#f8cdbf",
  "#b4e3d6",
];
const [DONE, SETUP, CLOSED, OVERTIME] = ["#aeb6c1", "#4a5563", "#d9dde3b0", "#2e9e6b26"];
// Added to a colour, it lets most of the ground through.
const FADED = "48";
const [MARGIN, LOWEST_LABELLED, NARROWEST_LABELLED, REACH] = [3, 11, 24, 3];

export class Gantt {
  /** @type {import("./rows.js").Row[]} */
  rows = [];
  /** @type {number | null} */
  selected = null;
  /** The tasks that stand out, if any do. @type {Set<number> | null} */
  marked = null;
  /** @type {Place | null} */
  ghost = null;

  /** @param {import("./chart.js").Chart} chart @param {Board} board @param {string} by */
  constructor(chart, board, by) {
    this.chart = chart;
    this.board = board;
    this.by = by;
    this.rows = rowsOf(board, by);
    this.numbers = new Map(board.tasks.name.map((name, task) => [name, task]));
    this.fills = fillsOf(board.orders.map(({ name }) => name));
    this.moves = new Map(board.moved.map(([task, machine, start, end]) => [task, { machine, start, end }]));
    this.waits = new Map(board.waits.map(([task, from, to]) => [task, [from, to]]));
    this.holds = new Map(board.holds);
    /** @type {Map<number | undefined, Progress>} */
    this.progress = new Map();
    /** @type {Set<number | undefined>} */
    this.pins = new Set();
    /** @type {[Stretch[], Paint][]} */
    this.stretches = [];
  }

  /** @param {Shop} shop */
  follow(shop) {
    const kinds = /** @type {[Progress, string[]][]} */ (Object.entries(shop.progress));
    this.progress = new Map(kinds.flatMap(([kind, names]) => names.map((name) => [this.numbers.get(name), kind])));
    this.pins = new Set(shop.pins.map((name) => this.numbers.get(name)));
    this.stretches = [
      [shop.overtime, OVERTIME],
      [shop.breaks, hatching(this.chart.pen)],
    ];
  }

  /** @param {number} task */
  canMove(task) {
    const progress = this.progress.get(task);
    return progress !== "begun" && progress !== "done";
  }

  /** @param {number} task @returns {{ row: number, at: number } | null} */
  locate(task) {
    for (const [row, { bars }] of this.rows.entries()) {
      const at = bars.findIndex((bar) => bar.task === task && !bar.isSetup);
      if (at >= 0) return { row, at };
    }
    return null;
  }

  /** @param {number} x @param {number} y */
  barAt(x, y) {
    if (!this.chart.isOnRows(x, y)) return undefined;
    const row = this.chart.rowAt(y);
    const distance = (/** @type {Bar} */ bar) => Math.max(0, this.chart.x(bar.start) - x, x - this.chart.x(bar.end));
    const near = this.#between(row, this.chart.timeAt(x - REACH), this.chart.timeAt(x + REACH)).filter((bar) => {
      const [, top, , height] = this.boxOf(row, bar);
      return y >= top - 1 && y <= top + height + 1;
    });
    return near.sort((one, other) => distance(one) - distance(other))[0];
  }

  /** @param {number} row @param {{ start: number, end: number, tier?: number, tiers?: number }} bar */
  boxOf(row, { start, end, tier = 0, tiers = 1 }) {
    const [x, width] = this.chart.across(start, end);
    const height = (this.chart.lanes[row].height - 2 * MARGIN - 1) / tiers;
    return [x, this.chart.y(row) + MARGIN + tier * height, Math.max(1, width - 1), height - (tiers > 1 ? 1 : 0)];
  }

  /** @param {number} row @param {number} top @param {number} height */
  drawRow(row, top, height) {
    const { chart, rows } = this;
    const [first, last] = [chart.first, chart.first + chart.span];
    const shade = (/** @type {Paint} */ colour, /** @type {number} */ from, /** @type {number} */ to) => {
      const [x, width] = chart.across(from, to);
      if (width > 0.3) chart.box(colour, x, top, width, height);
    };
    const bars = this.#between(row, first, last);
    let drawnTo = -1;
    for (const bar of bars) {
      const right = Math.round(chart.x(bar.end));
      if (right > drawnTo || bar.tiers > 1 || this.marked?.has(bar.task)) this.#drawBar(row, bar);
      drawnTo = right;
    }
    // Closed time lies over the bars, which are then pale where they pause.
    const { closed, name, order } = rows[row];
    for (
      let at = 2 * firstWhere(closed.length / 2, (pair) => closed[2 * pair + 1] > first);
      closed[at] < last;
      at += 2
    ) {
      shade(CLOSED, closed[at], closed[at + 1]);
    }
    for (const [stretches, colour] of order === undefined ? this.stretches : []) {
      for (const one of stretches) if (!one.row.for || one.row.for.includes(name)) shade(colour, one.from, one.to);
    }
    for (const bar of bars) if (!bar.isSetup) this.#drawLabel(row, bar);
    const due = order === undefined ? null : this.board.orders[order].due;
    if (order !== undefined && due !== null)
      chart.box(this.board.orders[order].late_by ? RED : INK, chart.x(due) - 1, top, 3, height);
  }

  drawOver() {
    const { chart, selected, ghost } = this;
    const place = selected === null ? null : this.locate(selected);
    const was = selected === null ? undefined : this.moves.get(selected);
    if (place && was) {
      const row = this.by === "machine" ? (was.machine ?? place.row) : place.row;
      this.#outline(PURPLE, this.boxOf(row, was), [4, 3]);
    }
    const box = place && this.boxOf(place.row, this.rows[place.row].bars[place.at]);
    if (box) this.#outline(INK, box);
    chart.canvas.dataset.selection = box?.join(" ") ?? "";
    if (!ghost) return;
    const { start, end } = this.board.tasks;
    const [x, y, width, height] = this.boxOf(ghost.row, {
      start: ghost.start,
      end: ghost.start + end[ghost.task] - start[ghost.task],
    });
    chart.box("#0b5c9466", x, y, width, height);
    this.#outline("#0b5c94", [x, y, width, height]);
    const text = chart.axis.text(ghost.start);
    const below = y < 60 ? y + height + 2 : y - 19;
    chart.box(INK, x, below, chart.pen.measureText(text).width + 10, 17);
    chart.write("#fff", text, x + 5, below + 9);
  }

  /** @param {number} row @param {number} first @param {number} last */
  #between(row, first, last) {
    const { bars } = this.rows[row];
    const from = firstWhere(bars.length, (at) => bars[at].reach >= first);
    const stop = firstWhere(bars.length, (at) => bars[at].start > last);
    return bars.slice(from, stop).filter((bar) => bar.end >= first);
  }

  /** @param {number} row @param {Bar} bar */
  #drawBar(row, bar) {
    const [{ chart, board }, { task }] = [this, bar];
    const [x, y, width, height] = this.boxOf(row, bar);
    const isDimmed = this.marked !== null && !this.marked.has(task);
    if (bar.isSetup) return chart.box(isDimmed ? SETUP + FADED : SETUP, x, y + height / 4, width, height / 2);
    const order = board.tasks.order[task];
    const fill = (this.progress.get(task)?.endsWith("done") ? DONE : this.fills[order]) + (isDimmed ? FADED : "");
    chart.box(fill, x, y, width, height);
    const [held, wait] = [this.holds.get(task), this.waits.get(task)];
    if (held !== undefined && this.by === "machine") {
      const [from, length] = chart.across(bar.end, held);
      chart.box(fill, from - 1, y + height / 3, length, height / 3);
    }
    if (wait) {
      const [from, length] = chart.across(Math.max(wait[0], bar.start), wait[1]);
      if (length > 0) chart.box("#ffffffb0", from, y, length, height);
    }
    if (isDimmed) return;
    if (board.orders[order].late_by) chart.box(RED, x, y + height - 3, width, 3);
    if (this.moves.has(task)) this.#outline(PURPLE, [x + 1, y + 1, Math.max(1, width - 2), height - 2]);
    if (this.pins.has(task)) chart.box(INK, x, y - 2, 6, 8);
  }

  /** A name that is cut could pass for another, so it is whole or not there. @param {number} row @param {Bar} bar */
  #drawLabel(row, bar) {
    const { chart, board } = this;
    if (((bar.end - bar.start) / chart.span) * chart.width < NARROWEST_LABELLED) return;
    const [x, y, width, height] = this.boxOf(row, bar);
    const [{ name, order, machine }, { task }] = [board.tasks, bar];
    const short = this.by === "order" ? board.machines[machine[task] ?? -1] : board.orders[order[task]].name;
    const from = Math.max(x, chart.left) + 3;
    const text = [name[task], short].find((one) => one && from + chart.pen.measureText(one).width < x + width - 1);
    const colour = this.marked && !this.marked.has(task) ? "#8a939e" : INK;
    if (text && height >= LOWEST_LABELLED) chart.write(colour, text, from, y + height / 2);
  }

  /** @param {string} colour @param {number[]} box @param {number[]} dashes */
  #outline(colour, [x, y, width, height], dashes = []) {
    const { pen } = this.chart;
    Object.assign(pen, { strokeStyle: colour, lineWidth: 2 });
    pen.setLineDash(dashes);
    pen.strokeRect(x, y, width, height);
  }
}

/** No plain colour would tell a break from a task. @param {CanvasRenderingContext2D} pen */
function hatching(pen) {
  const size = 8;
  const tile = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(size, size).getContext("2d"));
  tile.fillStyle = `${RED}90`;
  for (let at = 0; at < size; at++) tile.fillRect(at, size - 1 - at, 1, 1);
  return pen.createPattern(tile.canvas, "repeat") ?? RED;
}

/** An order keeps its colour from plan to plan, but a few orders all differ. @param {string[]} names */
function fillsOf(names) {
  const places = new Map(names.map((name) => [name, hashOf(name) % FILLS.length]));
  const taken = new Set();
  for (const name of names.length <= FILLS.length ? names.toSorted() : []) {
    let place = places.get(name) ?? 0;
    while (taken.has(place)) place = (place + 1) % FILLS.length;
    taken.add(place);
    places.set(name, place);
  }
  return names.map((name) => FILLS[places.get(name) ?? 0]);
}

/** @param {string} name */
function hashOf(name) {
  let hash = 0;
  for (const letter of name) hash = (hash * 31 + (letter.codePointAt(0) ?? 0)) % 1000003;
  return hash;
}
