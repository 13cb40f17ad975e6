// Above the chart: the moment to plan from, the buttons that plan, and what the plan says first.
import { button, fill, labelled, make, refill } from "../dom.js";
import { hasUnsavedRows } from "../grid/sheet.js";
import { openStretch } from "../plant/news.js";
import { openOutputs } from "../plant/outputs.js";
import { openPromise } from "../plant/promise.js";
import { searchSettings } from "../plant/settings.js";
import { momentIn } from "../time.js";

const HOUR = 3600000;

export class Actions {
  bar = make("div", { className: "bar", role: "toolbar", ariaLabel: "Planning" });
  headline = make("div", { className: "headline" });
  #status = make("span", { className: "hint", role: "status" });
  /** What is typed stays until a plan has been made from there. */
  #isTyped = false;

  /** @param {import("./tab.js").BoardTab} tab */
  constructor(tab) {
    const { plant } = tab;
    this.plant = plant;
    this.now = plant.axis.field(plant.shop.now, false);
    this.now.oninput = () => {
      this.#isTyped = true;
    };
    plant.settings = () => {
      if (!this.now.checkValidity()) throw new Error("Now is not complete. Give it a date and a time.");
      return { ...searchSettings(plant), now: this.#isTyped ? momentIn(this.now) : undefined };
    };
    this.plan = button("Make a plan", () => plant.plan(), { className: "primary" });
    this.stop = button("Stop", () => plant.stop());
    const whose = () => (tab.tasks?.selected == null ? null : tab.taskAt(tab.tasks.selected).machine);
    this.withAPlan = [
      button("Plan afresh", () => plant.plan({ afresh: true }), {
        title: "Look for the best plan, however many tasks move",
      }),
      button("When can they have it?", () => openPromise(plant)),
    ];
    fill(
      this.bar,
      labelled("Now", this.now),
      this.plan,
      this.withAPlan[0],
      button("Breakdown…", () => openStretch(plant, "break", this.present, whose())),
      button("Overtime…", () => openStretch(plant, "overtime", this.present, whose())),
      this.withAPlan[1],
      button("Print and download…", () => openOutputs(plant, this.present)),
      this.stop,
      this.#status,
    );
    plant.addEventListener("status", () => this.#showStatus());
  }

  /** The time in the field Now. */
  get present() {
    return Math.max(this.plant.shop.now, this.plant.axis.time(momentIn(this.now) ?? 0));
  }

  draw() {
    const { plant } = this;
    const { board, shop, axis } = plant;
    if (this.#isTyped && this.now.value && this.now !== document.activeElement) {
      this.#isTyped = axis.time(momentIn(this.now) ?? 0) > shop.now;
    }
    if (!this.#isTyped) axis.put(this.now, shop.now);
    fill(this.plan, plant.standing.plan ? "Replan" : "Make a plan");
    for (const control of this.withAPlan) control.hidden = !plant.standing.plan;
    const isStale = board?.plan && !shop.is_planned;
    const verdict = !board?.plan ? "This is the best plan so far." : isStale ? "" : board.verdict.join(" ");
    const alerts = [...(board?.lifted ?? []), ...(board?.alerts ?? [])];
    refill(
      this.headline,
      alerts.length > 0 && make("p", { className: "alert" }, alerts.join("\n")),
      board && make("p", {}, make("b", {}, board.lead), " ", verdict),
      !board &&
        make(
          "p",
          {},
          shop.task_count
            ? "There is no plan yet. Set Now, and press Make a plan."
            : "Enter machines, and then routings.",
        ),
      isStale &&
        make(
          "p",
          { className: "alert" },
          "The plant has changed since this plan was made. Replan to bring it up to date.",
        ),
      hasUnsavedRows(plant) &&
        make("p", { className: "alert" }, "Some rows in the grids are not saved, so no plan has them."),
      this.#doubts(),
      this.#clockNote(),
    );
    this.#showStatus();
  }

  #doubts() {
    const { plant } = this;
    if (!plant.shop.doubts.length) return null;
    const doubts = plant.shop.doubts.map((doubt) => `Doubt: ${doubt}`).join("\n");
    const accept = button("say that they were read right", () => plant.edit({ kind: "accept_reading" }), {
      className: "link",
    });
    return make("p", { className: "alert" }, doubts, "\nDrop the files here again to answer, or ", accept, ".");
  }

  #clockNote() {
    const { clock, shop, axis } = this.plant;
    this.isBehind = clock !== null && (clock - shop.now) * axis.unit >= HOUR;
    if (!this.isBehind) return null;
    const planFromNow = () => {
      this.#isTyped = true;
      axis.put(this.now, this.plant.clock);
      return this.plant.plan();
    };
    const text = `The plant stands at ${axis.text(shop.now)}, and the clock has gone on. `;
    return make(
      "p",
      { className: "hint" },
      text,
      button("Plan from the clock's time", planFromNow, { className: "link" }),
    );
  }

  #showStatus() {
    const { run, status, clock, shop, axis } = this.plant;
    if (!run && document.activeElement === this.stop) this.plan.focus();
    this.stop.hidden = !run;
    if (this.#status.textContent !== status) fill(this.#status, status);
    if (!this.isBehind && clock !== null && (clock - shop.now) * axis.unit >= HOUR) this.draw();
  }
}
