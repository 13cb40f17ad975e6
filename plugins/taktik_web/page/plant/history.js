// What was changed and when, and the orders that have left the shop.
import { button, make, refill, table } from "../dom.js";
import { call } from "../server.js";
import { localTime } from "../time.js";

/** @typedef {{ number: number, made_at: string, titles: string[] }} Revision */
/** @typedef {{ name: string, product?: string, quantity?: number, due?: string, end?: string, why: string, left_at: string }} PastOrder */

export class HistoryTab {
  element = make("main", { className: "sheet history" });

  /** @param {import("./plant.js").Plant} plant */
  constructor(plant) {
    this.path = `/page/plants/${plant.id}`;
  }

  async update() {
    const [revisions, orders] = await Promise.all([call(`${this.path}/history`), call(`${this.path}/past-orders`)]);
    this.#draw(revisions, orders);
  }

  /** @param {Revision[]} revisions the latest first @param {PastOrder[]} orders */
  #draw(revisions, orders) {
    const first = revisions[revisions.length - 1].number;
    const earlier = async () =>
      this.#draw([...revisions, ...(await call(`${this.path}/history?before=${first}`))], orders);
    const past = orders.map((one) => {
      const why = one.why === "gone" ? "gone from an export" : "finished";
      return [one.name, one.product, one.quantity?.toString(), one.due, one.end, why, localTime(one.left_at)];
    });
    refill(
      this.element,
      make(
        "section",
        { ariaLabel: "Changes" },
        make("h2", {}, "Changes"),
        table(["revision", "when", "what"], revisions.map(changeRow)),
        first > 1 && button("Show earlier ones", earlier),
      ),
      make(
        "section",
        { ariaLabel: "Past orders" },
        make("h2", {}, "Past orders"),
        past.length > 0
          ? table(["order", "product", "quantity", "due", "ended", "why", "since"], past)
          : make(
              "p",
              { className: "hint" },
              "Orders come here once they are reported finished, or are gone from an export.",
            ),
      ),
    );
  }
}

/** @param {Revision} revision */
function changeRow({ number, made_at, titles: [first, ...others] }) {
  const rest = make("p", {}, others.join("\n"));
  const what =
    others.length > 3 ? make("details", {}, make("summary", {}, `${first}, and ${others.length} more`), rest) : null;
  return [String(number), localTime(made_at), what ?? [first, ...others].join("\n")];
}
