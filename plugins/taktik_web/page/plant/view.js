// A plant's window: its tabs, Undo and Redo.
import { BoardTab } from "../board/tab.js";
import { openDialog } from "../dialog.js";
import { attempt, button, fill, make, shown, working } from "../dom.js";
import { fileButton } from "../files/opening.js";
import { GridTab } from "../grid/tab.js";
import { call } from "../server.js";
import { HistoryTab } from "./history.js";
import { Plant } from "./plant.js";
import { openSettings } from "./settings.js";

/** @typedef {{ element: HTMLElement, update: () => unknown }} Tab */

/** @type {Record<string, string[]>} */
const GRIDS = {
  Orders: ["orders"],
  Routings: ["routings"],
  Machines: ["machines", "changeovers"],
  People: ["people"],
  Calendars: ["shifts", "breaks", "overtime"],
  Materials: ["materials", "deliveries"],
};

/** @param {string} id @param {About} about @returns {Promise<View>} */
export async function plantView(id, about) {
  const plant = new Plant(id, await call(`/page/plants/${id}`));
  /** @type {Map<string, Tab>} */
  const tabs = new Map([["Board", new BoardTab(plant, about)]]);
  for (const [name, grids] of Object.entries(GRIDS)) tabs.set(name, new GridTab(plant, grids, about));
  tabs.set("History", new HistoryTab(plant));

  const links = [...tabs.keys()].map((name) => make("a", { href: `#/plants/${id}/${name}` }, name));
  const [undo, redo] = [button("Undo", () => retrace(plant, "undo")), button("Redo", () => retrace(plant, "redo"))];
  const [title, body] = [make("h1"), make("div", { className: "tab" })];
  const header = make(
    "header",
    {},
    make("a", { href: "#", className: "home", ariaLabel: "All plants" }, "Taktik"),
    title,
    make("nav", { ariaLabel: "Parts of the plant" }, ...links),
    undo,
    redo,
    fileButton("Fresh export…", id, about),
    button("Settings…", () => openSettings(plant, about)),
  );

  function update() {
    const wanted = location.hash.split("/")[3];
    const name = tabs.has(wanted) ? wanted : "Board";
    const tab = /** @type {Tab} */ (tabs.get(name));
    if (tab.element.parentElement !== body) fill(body, tab.element);
    for (const link of links) link.ariaCurrent = link.textContent === name ? "page" : null;
    fill(title, plant.standing.name).title = plant.standing.name;
    document.title = `${plant.standing.name} · Taktik`;
    nameStep(undo, "Undo", plant.standing.undo);
    nameStep(redo, "Redo", plant.standing.redo);
    shown(() => working(() => tab.update()));
  }

  const listening = new AbortController();
  const { signal } = listening;
  plant.addEventListener("change", update, { signal });
  addEventListener("hashchange", () => location.hash.startsWith(`#/plants/${id}`) && update(), { signal });
  addEventListener("keydown", (event) => retraceByKey(plant, event), { signal });
  await plant.refresh();
  update();
  const close = () => {
    listening.abort();
    plant.close();
  };
  return { element: make("div", { className: "plant" }, header, body), plant: id, close };
}

/** @param {HTMLButtonElement} control @param {string} verb @param {Step} step */
function nameStep(control, verb, step) {
  control.title = step ? `${verb}: ${step.title}` : `There is nothing to ${verb.toLowerCase()}`;
  control.ariaLabel = step ? control.title : verb;
  control.ariaDisabled = String(!step);
}

/** @param {Plant} plant @param {"undo" | "redo"} step */
async function retrace(plant, step) {
  await working(() => plant.stop());
  const { revision, [step]: target } = plant.standing;
  if (!target) return;
  if (plant.isOwn(target)) return plant.retrace(step, revision);
  const content = [make("p", {}, "This was not done in this window:"), make("p", {}, target.title)];
  openDialog("Someone else's change", content, { [`Yes, ${step} it`]: () => plant.retrace(step, revision) });
}

/** @param {Plant} plant @param {KeyboardEvent} event */
function retraceByKey(plant, event) {
  const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
  if ((key !== "z" && key !== "y") || document.activeElement?.closest("input, textarea, dialog")) return;
  event.preventDefault();
  attempt(() => retrace(plant, key === "y" || event.shiftKey ? "redo" : "undo"));
}
