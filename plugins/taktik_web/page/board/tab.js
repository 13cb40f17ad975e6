// The board: the chart with its tools, what stands beside it, and what is chosen in it.
import { attempt, button, counted, fill, labelled, make, menu } from "../dom.js";
import { pin } from "../plant/news.js";
import { Actions } from "./actions.js";
import { Chart } from "./chart.js";
import { Gantt } from "./gantt.js";
import { enableKeys, enableMouse, zoomAtSelection } from "./handling.js";
import { LevelChart } from "./levels.js";
import { Side } from "./side.js";

const ROWS = {
  machine: "by machine",
  person: "by person",
  order: "by order",
  loads: "loads",
  materials: "materials",
};
const KEYS =
  "Arrows choose a task. Shift with arrows moves it, and Enter pins it there. + and − zoom, 0 shows all, and n goes to now.";
const LEGEND = { late: "late order", moved: "moved", pinned: "pinned", setup: "setup", done: "ended", break: "break" };
// A task that is found is zoomed to until it has this width, if the chart would show it narrower.
const LEAST_FOUND_WIDTH = 12;

export class BoardTab {
  /** The plan's tasks, also while the chart shows levels. @type {Gantt | null} */
  tasks = null;
  /** @type {LevelChart | null} */
  #levels = null;
  #by = menu(Object.entries(ROWS));
  #search = make("input", { type: "search", placeholder: "Find an order or a task", ariaLabel: "Find" });
  #found = make("span", { className: "hint", role: "status" });
  /** @type {number[]} */
  #matches = [];

  /** @param {import("../plant/plant.js").Plant} plant @param {About} about */
  constructor(plant, about) {
    this.plant = plant;
    this.about = about;
    this.chart = new Chart(plant.axis);
    this.chart.canvas.ariaDescription = KEYS;
    this.actions = new Actions(this);
    this.side = new Side(this);
    this.#by.onchange = () => {
      this.chart.element.scrollTop = 0;
      this.update();
    };
    this.#search.oninput = () => this.#find();
    this.#search.addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.#showNextMatch(event.shiftKey ? -1 : 1);
    });
    enableMouse(this);
    enableKeys(this);
    const tools = make(
      "div",
      { className: "bar", role: "toolbar", ariaLabel: "The view" },
      labelled("Rows", this.#by),
      this.#search,
      this.#found,
      button("+", () => zoomAtSelection(this, 2), { ariaLabel: "Zoom in", className: "repeats" }),
      button("−", () => zoomAtSelection(this, 0.5), { ariaLabel: "Zoom out", className: "repeats" }),
      button("All", () => this.chart.fit(), { ariaLabel: "Show the whole plan" }),
      button("To now", () => this.chart.show(this.chart.now - this.chart.span / 10)),
      make(
        "span",
        { className: "legend", title: KEYS },
        ...Object.entries(LEGEND).map(([className, text]) => make("i", { className }, text)),
      ),
    );
    const main = make("main", {}, this.actions.headline, tools, this.chart.element);
    this.element = make(
      "div",
      { className: "board" },
      this.actions.bar,
      make("div", { className: "with-side" }, main, this.side.element),
    );
  }

  get gantt() {
    return this.#levels ? null : this.tasks;
  }

  get present() {
    return this.actions.present;
  }

  update() {
    const { chart, plant } = this;
    const by = this.#by.value;
    const old = this.tasks;
    const showsLevels = by === "loads" || by === "materials";
    const rowsBy = showsLevels ? (old?.by ?? "machine") : by;
    if (plant.board !== old?.board || rowsBy !== old.by)
      this.#take(plant.board && new Gantt(chart, plant.board, rowsBy));
    this.tasks?.follow(plant.shop);
    this.#levels = showsLevels ? new LevelChart(chart, plant.insights?.[by] ?? []) : null;
    const drawing = this.#levels ?? this.tasks;
    chart.now = plant.shop.now;
    chart.drawRow = (row, top, height) => drawing?.drawRow(row, top, height);
    chart.drawOver = () => drawing?.drawOver();
    chart.setRows(drawing?.rows ?? []);
    const isWaiting = !plant.board || (showsLevels && !plant.insights);
    chart.element.dataset.note =
      drawing?.rows.length || isWaiting ? "" : `This plan has no ${by === "person" ? "named people" : "such rows"}.`;
    this.actions.draw();
    this.side.draw();
  }

  /** @param {number | null} task */
  select(task) {
    const { tasks, chart } = this;
    if (!tasks) return;
    Object.assign(tasks, { selected: task, ghost: null });
    this.#mark();
    const place = task === null || this.#levels ? null : tasks.locate(task);
    if (task !== null && place) chart.reveal(place.row, tasks.board.tasks.start[task], tasks.board.tasks.end[task]);
    this.side.draw();
    if (task !== null) this.side.element.scrollTop = 0;
  }

  /** Its last task is chosen. @param {number} order */
  selectOrder(order) {
    this.select(this.tasks?.board.tasks.order.lastIndexOf(order) ?? null);
  }

  /** @param {import("./gantt.js").Place} place @param {boolean} keepsTime */
  drop({ task, row, start }, keepsTime) {
    const { tasks, plant } = this;
    if (!tasks) return;
    const machine = tasks.board.machines[tasks.rows[row].machine ?? tasks.board.tasks.machine[task] ?? -1];
    tasks.selected = task;
    attempt(() =>
      pin(plant, tasks.board.tasks.name[task], {
        machine,
        start: keepsTime ? plant.axis.moment(start) : undefined,
      }).finally(() => {
        tasks.ghost = null;
        this.chart.redraw();
      }),
    );
  }

  /** @param {number} task @returns {import("../plant/news.js").Task} */
  taskAt(task) {
    const { board, progress } = /** @type {Gantt} */ (this.tasks);
    const { name, machine, start, end, able } = board.tasks;
    const machines = new Set(board.choices[able[task]].flatMap((one) => (one === null ? [] : [board.machines[one]])));
    const on = board.machines[machine[task] ?? -1] ?? null;
    return {
      name: name[task],
      machine: on,
      machines: [...machines],
      start: start[task],
      end: end[task],
      progress: progress.get(task),
    };
  }

  /** Its name, and then lines on it. @param {number} task */
  textOf(task) {
    const [{ board, moves, pins }, { axis }] = [/** @type {Gantt} */ (this.tasks), this.plant];
    const { name, machine, start, end } = this.taskAt(task);
    const [order, was] = [board.orders[board.tasks.order[task]], moves.get(task)];
    return [
      name,
      `${machine === null ? "" : `${machine}, `}${axis.text(start)} to ${axis.text(end)}${pins.has(task) ? ", pinned" : ""}`,
      `Order ${order.name}${order.due_text ? `, due ${order.due_text}` : ""}${order.late_by ? `, late by ${order.late_by}` : ""}`,
      board.staff[task],
      was && `Moved from ${[board.machines[was.machine ?? -1], axis.text(was.start)].filter(Boolean).join(", ")}`,
    ]
      .filter(Boolean)
      .join("\n");
  }

  /** @param {number} x @param {number} y */
  textAt(x, y) {
    const bar = this.gantt?.barAt(x, y);
    return bar ? `${bar.isSetup ? "Setup for " : ""}${this.textOf(bar.task)}` : (this.#levels?.textAt(x, y) ?? "");
  }

  /** The view, the search and the chosen task outlast a new plan. @param {Gantt | null} tasks */
  #take(tasks) {
    const [old, { chart }] = [this.tasks, this];
    const showedAll = chart.first <= chart.extent[0] && chart.first + chart.span >= chart.extent[1];
    this.tasks = tasks;
    if (!tasks) return;
    tasks.selected = tasks.numbers.get(old?.board.tasks.name[old.selected ?? -1] ?? "") ?? null;
    const { start, end } = tasks.board.tasks;
    const first = start.reduce((least, one) => Math.min(least, one), this.plant.shop.now);
    chart.extent = [first, end.reduce((most, one) => Math.max(most, one), first + 1e-6)];
    if (!old || (showedAll && chart.first + chart.span < chart.extent[1])) chart.fit();
    this.#find();
  }

  #find() {
    const [words, board] = [this.#search.value.trim().toLowerCase(), this.tasks?.board];
    const has = (/** @type {string} */ name) => name.toLowerCase().includes(words);
    const [orders, machines] = [board?.orders.map(({ name }) => has(name)), board?.machines.map(has)];
    const tasks = words && board ? [...board.tasks.name.keys()] : [];
    const isExact = (/** @type {number} */ task) => Number(board?.tasks.name[task].toLowerCase() === words);
    this.#matches = tasks
      .filter(
        (task) =>
          board &&
          (has(board.tasks.name[task]) ||
            orders?.[board.tasks.order[task]] ||
            machines?.[board.tasks.machine[task] ?? -1]),
      )
      .sort((one, other) => isExact(other) - isExact(one));
    fill(this.#found, words && counted(this.#matches.length, "task"));
    this.#mark();
  }

  /** @param {number} step */
  #showNextMatch(step) {
    const [{ tasks, chart }, matches] = [this, this.#matches];
    if (!tasks || !matches.length) return;
    const task = matches[(matches.indexOf(tasks.selected ?? -1) + step + matches.length) % matches.length];
    const length = tasks.board.tasks.end[task] - tasks.board.tasks.start[task];
    if (length > 0) chart.show(chart.first, Math.min(chart.span, (length * chart.width) / LEAST_FOUND_WIDTH));
    this.select(task);
  }

  /** What the search finds, or else the chosen task's order. */
  #mark() {
    const { tasks } = this;
    if (!tasks) return;
    const { order } = tasks.board.tasks;
    const own =
      tasks.selected === null ? null : [...order.keys()].filter((task) => order[task] === order[tasks.selected ?? 0]);
    const marked = this.#search.value.trim() ? this.#matches : own;
    tasks.marked = marked && new Set(marked);
    this.chart.redraw();
  }
}
