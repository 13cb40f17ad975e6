// Beside the chart: the chosen task, the late orders with their reasons, and what the planner has entered.
import { openDialog } from "../dialog.js";
import { button, counted, make, refill, table } from "../dom.js";
import { editAndReplan, openPin, openReport, openScrap, openStretch } from "../plant/news.js";

/** @typedef {import("../dom.js").Child} Child */

const AT_FIRST = 50;
/** @type {Record<Progress, string>} */
const PROGRESS = {
  begun: "It is reported to have begun.",
  done: "It is reported to have ended.",
  "assumed begun": "It is assumed to have begun.",
  "assumed done": "It is assumed to have ended.",
};

export class Side {
  element = make("aside", { ariaLabel: "Orders and changes" });
  /** By the section's name. @type {Map<string, boolean>} */
  #isOpen = new Map([
    ["task", true],
    ["late", true],
    ["moved", true],
    ["scrap", true],
    ["breaks", true],
    ["pins", true],
  ]);
  /** @type {Map<string, number>} */
  #shown = new Map();

  /** @param {import("./tab.js").BoardTab} tab */
  constructor(tab) {
    this.tab = tab;
    this.plant = tab.plant;
  }

  draw() {
    const { board, insights, shop } = this.plant;
    refill(
      this.element,
      this.#task(),
      this.#section("scrap", "Scrap to decide on", shop.scrap, (loss) => this.#scrap(loss)),
      board && this.#late(board, insights),
      board && this.#moves(board),
      this.#section("breaks", "Breaks and overtime", this.#stretches(), ([noun, one]) => this.#stretch(noun, one)),
      this.#section("pins", "Pins", shop.pins, (task) => this.#pin(task)),
      this.#section("held", "On hold", shop.held, (job) => [
        job,
        button("Free", () => editAndReplan(this.plant, { kind: "hold", job, held: false }), {
          ariaLabel: `Free ${job}`,
        }),
      ]),
      this.#assumed(),
      board && this.#details("details", "Details", ...board.details.map((text) => make("p", {}, text))),
    );
  }

  #task() {
    const [{ plant, tab }, { tasks }] = [this, this.tab];
    if (!tasks || tasks.selected === null) return null;
    const { board, selected } = tasks;
    const task = tab.taskAt(selected);
    const order = board.tasks.order[selected];
    const reasons = plant.insights?.orders[order];
    const job = board.orders[order].name;
    return make(
      "section",
      { className: "task", ariaLabel: "The chosen task" },
      make("h2", {}, task.name),
      make("p", { role: "status" }, tab.textOf(selected).split("\n").slice(1).join("\n")),
      task.progress && make("p", {}, PROGRESS[task.progress]),
      make(
        "div",
        { className: "row" },
        button("Report…", () => openReport(plant, task, tab.present)),
        tasks.canMove(selected) && button("Pin…", () => openPin(plant, task)),
        tasks.pins.has(selected) && button("Unpin", () => editAndReplan(plant, { kind: "unpin", task: task.name })),
        button("Scrap…", () => openScrap(plant, task)),
        button("Hold the order", () => editAndReplan(plant, { kind: "hold", job })),
      ),
      reasons && make("p", {}, reasons.sentences[0]),
      reasons &&
        this.#details(
          "chain",
          "What the order does and waits for",
          make("p", {}, reasons.sentences.slice(1).join(" ")),
          table([], reasons.steps),
        ),
    );
  }

  /** @param {Board} board @param {Insights | null} insights */
  #late(board, insights) {
    const late = [...board.orders.keys()].filter((order) => board.orders[order].late_by);
    const causes = insights && make("p", { className: "hint" }, insights.causes.join("\n"));
    return this.#section(
      "late",
      "Late orders",
      late,
      (order) => {
        const { name, late_by } = board.orders[order];
        const choose = button(name, () => this.tab.selectOrder(order), { className: "link" });
        return [
          make("div", {}, choose, ` by ${late_by}`, make("p", { className: "hint" }, insights?.orders[order].reason)),
        ];
      },
      causes,
    );
  }

  /** @param {Board} board */
  #moves(board) {
    if (!board.changes.length) return null;
    const { axis } = this.plant;
    const moves = this.#section("moves", "Moved tasks", board.moved, ([task, machine, start]) => {
      const place = (/** @type {number | null} */ on, /** @type {number} */ at) =>
        `${board.machines[on ?? -1] ?? ""} ${axis.text(at)}`;
      const text = `${place(machine, start)} → ${place(board.tasks.machine[task], board.tasks.start[task])}`;
      return [make("div", {}, this.#link(board.tasks.name[task]), make("p", { className: "hint" }, text))];
    });
    return this.#details(
      "moved",
      "What the last replan did",
      ...board.changes.map((text) => make("p", {}, text)),
      moves,
    );
  }

  /** Those that are over come last. @returns {["break" | "overtime", Stretch][]} */
  #stretches() {
    const { breaks, overtime, now } = this.plant.shop;
    /** @type {["break" | "overtime", Stretch][]} */
    const all = [];
    for (const one of breaks) all.push(["break", one]);
    for (const one of overtime) all.push(["overtime", one]);
    const distance = (/** @type {Stretch} */ one) => (one.to < now ? Number.MAX_SAFE_INTEGER / 2 - one.to : one.from);
    return all.sort(([, one], [, other]) => distance(one) - distance(other));
  }

  /** @param {"break" | "overtime"} noun @param {Stretch} one */
  #stretch(noun, one) {
    const { plant } = this;
    const whose = one.row.for?.join(", ") ?? "everything";
    const text = `${whose}${noun === "overtime" ? ", overtime" : ""}: ${plant.axis.text(one.from)} to ${plant.axis.text(one.to)}`;
    return [
      make("span", {}, text),
      button("Change", () => openStretch(plant, noun, one.from, null, one), { ariaLabel: `Change ${text}` }),
      button("Remove", () => editAndReplan(plant, { kind: `remove_${noun}`, [noun]: one.row }), {
        ariaLabel: `Remove ${text}`,
      }),
    ];
  }

  /** @param {string} task */
  #pin(task) {
    return [
      this.#link(task),
      button("Unpin", () => editAndReplan(this.plant, { kind: "unpin", task }), { ariaLabel: `Unpin ${task}` }),
    ];
  }

  /** @param {Shop["scrap"][number]} loss */
  #scrap({ task, pieces }) {
    const settle = (/** @type {boolean} */ remake) => editAndReplan(this.plant, { kind: "settle_scrap", task, remake });
    return [
      make("span", {}, `${pieces} lost at ${task}`),
      button("Make again", () => settle(true)),
      button("Deliver fewer", () => settle(false)),
    ];
  }

  #assumed() {
    const { board, shop } = this.plant;
    const { tasks } = this.tab;
    const names = shop.progress["assumed done"].filter((name) => tasks?.numbers.has(name));
    if (!board?.plan || !tasks || !names.length) return null;
    const reports = () =>
      names.slice(0, this.tab.about.most_edits).map((task) => {
        const { machine, start, end } = this.tab.taskAt(tasks.numbers.get(task) ?? 0);
        return {
          kind: "report",
          task,
          machine,
          start: this.plant.axis.moment(start),
          end: this.plant.axis.moment(end),
        };
      });
    const ask = () => {
      const text = `This reports ${counted(reports().length, "task")} as ended, at the times of the plan. Undo does not take reports back.`;
      openDialog("Confirm the past", [make("p", {}, text)], { "Report them": () => this.plant.edit(...reports()) });
    };
    const confirm = button("Confirm them all…", ask);
    return this.#section("assumed", "Assumed to have ended", names, (task) => [this.#link(task)], confirm);
  }

  /** @param {string} task */
  #link(task) {
    return button(task, () => this.tab.select(this.tab.tasks?.numbers.get(task) ?? null), { className: "link" });
  }

  /**
   * @template Item
   * @param {string} name @param {string} title @param {Item[]} items @param {(item: Item) => Child[]} draw @param {Child} [opening]
   */
  #section(name, title, items, draw, opening) {
    if (!items.length) return null;
    const count = this.#shown.get(name) ?? AT_FIRST;
    const showMore = () => {
      this.#shown.set(name, 4 * count);
      this.draw();
    };
    const list = make(
      "ul",
      { ariaLabel: title },
      ...items.slice(0, count).map((item) => make("li", {}, ...draw(item))),
    );
    const more = items.length > count && button(`Show more of the other ${items.length - count}`, showMore);
    return this.#details(name, `${title} (${items.length.toLocaleString("en")})`, opening, list, more);
  }

  /** @param {string} name @param {string} title @param {Child[]} children */
  #details(name, title, ...children) {
    const details = make("details", { open: this.#isOpen.get(name) ?? false }, make("summary", {}, title), ...children);
    details.ontoggle = () => details.isConnected && this.#isOpen.set(name, details.open);
    return details;
  }
}
