// A plan's tasks in rows by machine, by person or by order.

/** Bars that run together share their row in so many `tiers`. `reach` is the last end up to this bar.
 * @typedef {{ task: number, start: number, end: number, isSetup: boolean, tier: number, tiers: number, reach: number }} Bar */
/** @typedef {{ name: string, height: number, bars: Bar[], closed: number[], machine?: number, order?: number }} Row */

const [HEIGHT, TIER_HEIGHT, MOST_FULL_TIERS] = [28, 15, 10];

/** @param {Board} board @param {string} by @returns {Row[]} */
export function rowsOf(board, by) {
  const { name, order, machine, start, end } = board.tasks;
  const closedOf = (/** @type {number} */ at) => board.calendars[board.closed[at]];
  if (by === "person") {
    const bars = board.duties.map((duties) => duties.map((duty) => barOf(...duty)));
    return board.people.map((person, at) => rowOf(person, bars[at], closedOf(board.machines.length + at)));
  }
  const names = by === "order" ? board.orders.map((one) => one.name) : [...board.machines, "(no machine)"];
  const bars = names.map(() => /** @type {Bar[]} */ ([]));
  for (let task = 0; task < name.length; task++) {
    bars[by === "order" ? order[task] : (machine[task] ?? names.length - 1)].push(
      barOf(task, start[task], end[task], false),
    );
  }
  if (by === "order") return names.map((own, at) => ({ ...rowOf(own, bars[at], []), order: at }));
  for (const [task, from, to] of board.setups) bars[machine[task] ?? 0].push(barOf(task, from, to, true));
  const rows = board.machines.map((own, at) => ({ ...rowOf(own, bars[at], closedOf(at)), machine: at }));
  return bars[rows.length].length ? [...rows, rowOf(names[rows.length], bars[rows.length], [])] : rows;
}

/** @param {number} task @param {number} start @param {number} end @param {boolean} isSetup @returns {Bar} */
const barOf = (task, start, end, isSetup) => ({ task, start, end, isSetup, tier: 0, tiers: 1, reach: end });

/** @param {string} name @param {Bar[]} bars @param {number[]} closed @returns {Row} */
function rowOf(name, bars, closed) {
  bars.sort((one, other) => one.start - other.start || one.end - other.end);
  let [reach, first, most] = [-Infinity, 0, 1];
  /** @type {number[]} */
  let ends = [];
  const closeGroup = (/** @type {number} */ stop) => {
    for (const bar of bars.slice(first, stop)) bar.tiers = ends.length;
    [first, most, ends] = [stop, Math.max(most, ends.length), []];
  };
  for (const [at, bar] of bars.entries()) {
    if (bar.start >= reach) closeGroup(at);
    const free = ends.findIndex((end) => end <= bar.start);
    bar.tier = free < 0 ? ends.length : free;
    ends[bar.tier] = bar.end;
    reach = Math.max(reach, bar.end);
    bar.reach = reach;
  }
  closeGroup(bars.length);
  return { name, bars, closed, height: Math.max(HEIGHT, TIER_HEIGHT * Math.min(most, MOST_FULL_TIERS) + 6) };
}
