// The mouse and the keyboard on the chart.
import { firstWhere } from "./chart.js";

/** @typedef {import("./gantt.js").Gantt} Gantt */
/** @typedef {import("./gantt.js").Place} Place */
/**
 * @typedef {object} Desk
 * @property {import("./chart.js").Chart} chart
 * @property {Gantt | null} gantt while tasks are shown
 * @property {(task: number | null) => void} select
 * @property {(place: Place, keepsTime: boolean) => void} drop
 * @property {(x: number, y: number) => string} textAt
 */

const [LEAST_DRAG, PIXELS_PER_STEP, PIXELS_PER_KEY] = [5, 4, 12];

/** @param {Desk} desk */
export function enableMouse(desk) {
  const { chart } = desk;
  const { canvas } = chart;
  /** @type {{ x: number, y: number, first: number, top: number, task?: number, hasMoved: boolean } | null} */
  let press = null;
  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    const task = desk.gantt?.barAt(event.offsetX, event.offsetY)?.task;
    press = {
      x: event.offsetX,
      y: event.offsetY,
      first: chart.first,
      top: chart.element.scrollTop,
      task,
      hasMoved: false,
    };
  };
  canvas.onpointermove = ({ offsetX: x, offsetY: y }) => {
    const { gantt } = desk;
    if (!press) {
      canvas.title = desk.textAt(x, y);
      const bar = gantt?.barAt(x, y);
      canvas.style.cursor = !bar ? "" : gantt?.canMove(bar.task) ? "move" : "pointer";
      return;
    }
    press.hasMoved ||= Math.hypot(x - press.x, y - press.y) >= LEAST_DRAG;
    if (!press.hasMoved) return;
    const shift = ((x - press.x) / chart.width) * chart.span;
    if (gantt && press.task !== undefined && gantt.canMove(press.task)) {
      const row = gantt.by === "machine" ? chart.rowAt(y) : chart.rowAt(press.y);
      const start = gantt.board.tasks.start[press.task];
      const isSideways = Math.abs(x - press.x) >= LEAST_DRAG;
      gantt.ghost = placeOf(gantt, press.task, Math.min(row, gantt.rows.length - 1), isSideways ? start + shift : null);
      chart.redraw();
    } else {
      chart.show(press.first - shift);
      chart.element.scrollTop = press.top - (y - press.y);
    }
  };
  canvas.onpointerup = () => {
    if (press && !press.hasMoved) desk.select(press.task ?? null);
    else if (press) dropGhost(desk);
    press = null;
  };
  const cancel = () => {
    press = null;
  };
  canvas.onpointercancel = cancel;
  canvas.addEventListener("keydown", (event) => event.key === "Escape" && cancel());
}

/** @param {Desk} desk */
export function enableKeys(desk) {
  const { chart } = desk;
  /** @type {Record<string, [number, number]>} */
  const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  /** @type {Record<string, () => void>} */
  const keys = {
    "+": () => zoomAtSelection(desk, 2),
    "=": () => zoomAtSelection(desk, 2),
    "-": () => zoomAtSelection(desk, 0.5),
    0: () => chart.fit(),
    n: () => chart.show(chart.now - chart.span / 10),
    Enter: () => dropGhost(desk),
    Escape: () => {
      if (!desk.gantt?.ghost) return desk.select(null);
      desk.gantt.ghost = null;
      chart.redraw();
    },
  };
  chart.canvas.addEventListener("keydown", (event) => {
    const [arrow, { gantt }] = [arrows[event.key], desk];
    if (event.altKey || event.metaKey || (!arrow && (event.ctrlKey || !keys[event.key]))) return;
    event.preventDefault();
    if (!arrow) return keys[event.key]();
    if (gantt && event.shiftKey) return nudge(gantt, ...arrow);
    if (gantt && !event.ctrlKey) return desk.select(neighbour(gantt, ...arrow));
    chart.show(chart.first + (arrow[0] * chart.span) / 4);
    chart.element.scrollTop += 100 * arrow[1];
  });
}

/** @param {Desk} desk @param {number} factor */
export function zoomAtSelection({ chart, gantt }, factor) {
  const start = gantt?.board.tasks.start[gantt.selected ?? -1];
  chart.zoom(
    factor,
    start !== undefined && start >= chart.first && start <= chart.first + chart.span ? start : undefined,
  );
}

/** @param {Desk} desk */
function dropGhost(desk) {
  const place = desk.gantt?.ghost;
  if (!desk.gantt || !place) return;
  const isAtSameTime = place.start === desk.gantt.board.tasks.start[place.task];
  if (isAtSameTime && place.row === desk.gantt.locate(place.task)?.row) desk.gantt.ghost = null;
  else desk.drop(place, !isAtSameTime);
  desk.chart.redraw();
}

/** At a round time, not before now, and when the row is open.
 * @param {Gantt} gantt @param {number} task @param {number} row @param {number | null} time null keeps its own
 * @param {number} direction in which closed time is passed over */
function placeOf({ chart, rows, board }, task, row, time, direction = 1) {
  if (time === null) return { task, row, start: board.tasks.start[task] };
  const step = stepOf(chart, PIXELS_PER_STEP);
  const start = Math.max(chart.now, chart.axis.rounded(time, step));
  const closed = rows[row].closed.length
    ? rows[row].closed
    : (board.calendars[board.closed[board.tasks.machine[task] ?? -1]] ?? []);
  const at = firstWhere(closed.length, (one) => closed[one] > start);
  if (at % 2 === 0) return { task, row, start };
  return { task, row, start: direction < 0 && closed[at - 1] - step >= chart.now ? closed[at - 1] - step : closed[at] };
}

/** @param {import("./chart.js").Chart} chart @param {number} pixels */
const stepOf = (chart, pixels) => chart.axis.step((pixels * chart.span) / chart.width);

/** @param {Gantt} gantt @param {number} right @param {number} down */
function nudge(gantt, right, down) {
  const { selected: task, chart, board } = gantt;
  const own = task === null ? null : gantt.locate(task);
  if (task === null || !own || !gantt.canMove(task)) return;
  const { row, start } = gantt.ghost ?? { row: own.row, start: board.tasks.start[task] };
  const able = gantt.by === "machine" ? board.choices[board.tasks.able[task]].flatMap((machine) => machine ?? []) : [];
  const beyond = able.filter((other) => (other - row) * down > 0).sort((one, other) => (one - other) * down);
  const time = start + right * stepOf(chart, PIXELS_PER_KEY);
  gantt.ghost = right ? placeOf(gantt, task, row, time, right) : { task, row: beyond[0] ?? row, start };
  chart.reveal(gantt.ghost.row, gantt.ghost.start, gantt.ghost.start);
}

/** @param {Gantt} gantt @param {number} right @param {number} down */
function neighbour(gantt, right, down) {
  const { selected, chart, rows, board } = gantt;
  const own = selected === null ? null : gantt.locate(selected);
  const runsIn = (/** @type {number} */ row) => rows[row].bars.filter((bar) => !bar.isSetup);
  if (own && right) {
    const runs = runsIn(own.row);
    return runs[runs.findIndex((bar) => bar.task === selected) + right]?.task ?? selected;
  }
  const [time, step] =
    own && selected !== null ? [board.tasks.start[selected], down] : [Math.max(chart.first, chart.now), 1];
  for (let row = own ? own.row + down : chart.topRow; row >= 0 && row < rows.length; row += step) {
    const [nearest] = runsIn(row).sort((one, other) => Math.abs(one.start - time) - Math.abs(other.start - time));
    if (nearest) return nearest.task;
  }
  return selected;
}
