// "When can they have it?" Nothing is changed unless an option is accepted.
import { openDialog } from "../dialog.js";
import { button, counted, fill, labelled, make, menu, messageOf, table, working } from "../dom.js";
import { formRow } from "../files/reading.js";
import { call, follow } from "../server.js";

/** @typedef {import("./plant.js").Plant} Plant */
/** @typedef {{ kind: string, end: string, late_by: string | null, moved: number, became_late: string[] }} Option */

const SECONDS = 3;
/** @type {Record<string, string>} */
const CONDITIONS = {
  free: "No planned task moves",
  safe: "No other order becomes late, or later than it is",
  rush: "It comes first",
};

/** @param {Plant} plant */
export async function openPromise(plant) {
  /** @type {GridData} */
  const orders = await call(`/page/plants/${plant.id}/grids/orders`);
  const planned = new Set(plant.board?.orders.map((order) => order.name));
  const waiting = orders.rows
    .map(([name]) => name)
    .filter((name) => !planned.has(name) || plant.shop.held.includes(name));
  const order = menu([["", "a new one"], ...waiting]);
  const name = make("input", { required: true });
  const like = menu(
    orders.rows.map(([own, product, count]) => [
      own,
      [own, product, count && `${count} pieces`].filter(Boolean).join(", "),
    ]),
  );
  const quantity = make("input", { type: "number", min: "0", step: "any" });
  const due = make("input", { type: plant.axis.zero === null ? "number" : "date", step: "any" });
  const fresh = make(
    "fieldset",
    { className: "row" },
    labelled("Name", name),
    labelled("With the steps of", like),
    labelled("Quantity", quantity),
    labelled("Wanted by", due),
  );
  order.onchange = () => Object.assign(fresh, { hidden: Boolean(order.value), disabled: Boolean(order.value) });
  const answer = make("div", { role: "status" });

  async function ask() {
    const dueAt = due.value ? (due.type === "number" ? due.valueAsNumber : due.value) : undefined;
    const added = {
      kind: "add_job",
      job: name.value,
      like: like.value,
      quantity: quantity.valueAsNumber || undefined,
      due: dueAt,
    };
    const freed = plant.shop.held.includes(order.value) ? [{ kind: "hold", job: order.value, held: false }] : [];
    await plant.stop();
    const question = {
      job: order.value || name.value,
      edits: order.value ? freed : [added],
      revision: plant.standing.revision,
    };
    const time_limit = Math.max(SECONDS, plant.shop.task_count / 1000);
    const { id } = await call(`/page/plants/${plant.id}/promises`, { ...plant.settings(), ...question, time_limit });
    const ended = await follow(id, (doing) => fill(answer, doing));
    if (ended.error) throw new Error(ended.error);
    const { options, summary } = /** @type {{ options: Option[], summary: string[] }} */ (ended.result);
    const accept = async (/** @type {string} */ kind) => {
      await plant.change(`/page/plants/${plant.id}/promises/accept`, { run: id, kind });
      dialog.close();
    };
    const rows = options.map((option) => optionRow(option, () => tried(() => accept(option.kind))));
    const details = make(
      "details",
      { open: !rows.length },
      make("summary", {}, "What this rests on"),
      make("p", {}, summary.join("\n")),
    );
    fill(answer, rows.length > 0 && table(["option", "if", "it ends", "what it costs", ""], rows), details);
  }

  /** @param {() => Promise<void>} action */
  const tried = (action) =>
    working(action).catch((error) => fill(answer, make("p", { className: "fault" }, messageOf(error))));
  const form = formRow(
    () => tried(ask),
    waiting.length > 0 && labelled("The order", order),
    fresh,
    make("button", { className: "primary" }, "Ask"),
  );
  form.oninput = () => fill(answer);
  const dialog = openDialog("When can they have it?", [form, answer]);
  dialog.classList.add("wide");
}

/** @param {Option} option @param {() => unknown} accept */
function optionRow({ kind, end, late_by, moved, became_late }, accept) {
  const cost = `${moved ? `${counted(moved, "task")} to move` : "Nothing"}${became_late.length ? `. Then late: ${became_late.join(", ")}` : ""}`;
  const when = make("b", {}, late_by ? `${end}, late by ${late_by}` : end);
  return [kind, CONDITIONS[kind], when, cost, button("Accept", accept, { ariaLabel: `Accept ${kind}` })];
}
