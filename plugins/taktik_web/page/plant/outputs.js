// Printing and downloading. They give the last finished plan, and say so wherever that is not the whole truth.
import { openDialog } from "../dialog.js";
import { button, fill, labelled, make, menu, messageOf } from "../dom.js";
import { download, print } from "../server.js";
import { localTime } from "../time.js";

/** @param {import("./plant.js").Plant} plant @param {number} now */
export function openOutputs(plant, now) {
  const path = `/page/plants/${plant.id}/files`;
  const [caveat, fault] = [make("div"), make("p", { className: "fault", role: "alert", hidden: true })];
  const isDated = plant.axis.zero !== null;
  const period = menu(
    Object.entries({ 1: "the day", 7: "the week from", 0: "all that is left to do" }),
    isDated ? "1" : "0",
  );
  const day = make("input", { type: "date", value: isDated ? plant.axis.text(now).slice(0, 10) : "" });
  const lists = () =>
    `${path}/lists.html${period.value === "0" || !day.value ? "" : `?first_day=${day.value}&days=${period.value}`}`;

  /** @param {string} text @param {string} label @param {() => Promise<void>} action */
  function offer(text, label, action) {
    const tell = (/** @type {unknown} */ error) =>
      Object.assign(fault, { textContent: messageOf(error), hidden: false });
    return button(text, () => action().catch(tell), { ariaLabel: label });
  }
  /** @param {string} title @param {string} what @param {string[]} kinds */
  function files(title, what, ...kinds) {
    const offers = kinds.map((kind) => {
      const file = `${what}.${kind.toLowerCase()}`;
      return offer(kind, `${title} as ${kind}`, () => download(`${path}/${file}`, `${plant.standing.name}-${file}`));
    });
    return make("div", { className: "row" }, make("span", { className: "wide" }, title), ...offers);
  }
  const ofThePlan = make(
    "div",
    {},
    make("h3", {}, "Work lists for each machine and person"),
    make(
      "div",
      { className: "row" },
      isDated && labelled("For", period),
      isDated && labelled("Day", day),
      offer("Print", "Print the work lists", () => print(lists())),
      offer("Download", "Download the work lists", () => download(lists(), `${plant.standing.name}-lists.html`)),
    ),
    make("h3", {}, "The whole plan"),
    make(
      "div",
      { className: "row" },
      offer("Print the charts and tables", "Print the charts and tables", () => print(`${path}/plan.html`)),
    ),
    files("The plan", "plan", "XLSX", "HTML", "JSON"),
    plant.standing.has_rows && files("Your export's rows with the plan", "rows", "XLSX", "CSV"),
  );

  let told = "";
  function update() {
    const { plan, planned_at } = plant.standing;
    const last = `the plan of ${planned_at && localTime(planned_at)}`;
    const stale =
      plan && !plant.shop.is_planned ? `The plant has changed since ${last}, which is what you get here.` : "";
    const text = plant.run ? `A search is under way. ${plan ? `Until it ends, you get ${last}.` : ""}` : stale;
    ofThePlan.hidden = !plan;
    if (text === told) return;
    told = text;
    const stop = plant.run && button("Stop the search, and take its plan", () => plant.stop());
    fill(caveat, text && make("p", { className: "alert" }, text, " ", stop));
  }
  update();
  plant.addEventListener("status", update);
  const dialog = openDialog("Print and download", [
    caveat,
    ofThePlan,
    files("The shop", "shop", "XLSX", "JSON"),
    fault,
  ]);
  dialog.addEventListener("close", () => plant.removeEventListener("status", update));
}
