// A plant's name, time zone and aim, and how this browser plans it.
import { openDialog } from "../dialog.js";
import { button, labelled, make, menu } from "../dom.js";
import { go } from "../files/opening.js";
import { call, request } from "../server.js";

/** @typedef {import("./plant.js").Plant} Plant */

/** @type {[unknown, string][]} */
const AIMS = [
  [["tardiness", "makespan"], "The least lateness, then an early end"],
  [["tardiness", "setup_time"], "The least lateness, then short changeovers"],
  [["late_jobs", "tardiness"], "The fewest late orders"],
  [["max_tardiness", "tardiness"], "No order very late"],
  [["tardiness", { earliness: 1, lead_time: 1 }], "Just in time"],
  [["tardiness", "cost"], "The least lateness, then the least cost"],
  [["makespan"], "The earliest end"],
  [["flow_time"], "Short lead times"],
  [["setup_time", "makespan"], "The least time on changeovers"],
];

/** @param {Plant} plant @returns {{ time_limit: number, assume: string }} */
export function searchSettings(plant) {
  return { time_limit: 10, assume: "planned", ...JSON.parse(localStorage.getItem(`search ${plant.id}`) ?? "{}") };
}

/** @param {Plant} plant @param {About} about */
export function openSettings(plant, about) {
  const { standing } = plant;
  const own = JSON.stringify(typeof plant.shop.objective === "string" ? [plant.shop.objective] : plant.shop.objective);
  const aims = new Map(AIMS.map(([aim, text]) => [JSON.stringify(aim), text]));
  if (!aims.has(own))
    aims.set(own, own === "null" ? "The least lateness if orders are due, then an early end" : `As stated: ${own}`);
  const [aim, search] = [menu(aims, own), searchSettings(plant)];
  const name = make("input", { value: standing.name, required: true, maxLength: 200 });
  const zone = menu(
    new Set(["", standing.time_zone ?? "", ...Intl.supportedValuesOf("timeZone")]),
    standing.time_zone ?? "",
  );
  const limits = { min: "0.1", max: String(about.longest_time_limit), step: "any" };
  const seconds = make("input", { type: "number", value: String(search.time_limit), required: true, ...limits });
  const assume = menu(
    Object.entries({ planned: "has run as planned, if it could", nothing: "has not begun" }),
    search.assume,
  );
  const content = [
    labelled("Name", name),
    labelled("Time zone", zone, "It only tells the page what time it is now."),
    labelled("Aim for", aim),
    labelled("Seconds to search", seconds),
    labelled("Work that nobody has reported", assume),
    button("Delete the plant…", () => askToDelete(plant, dialog)),
  ];
  const dialog = openDialog("Settings", content, {
    Save: async () => {
      localStorage.setItem(
        `search ${plant.id}`,
        JSON.stringify({ time_limit: seconds.valueAsNumber, assume: assume.value }),
      );
      await call(`/api/plants/${plant.id}`, { name: name.value, time_zone: zone.value || null }, "PATCH");
      if (aim.value !== own) await plant.edit({ kind: "set_objective", objective: JSON.parse(aim.value) });
      await plant.refresh();
    },
  });
}

/** @param {Plant} plant @param {HTMLDialogElement} settings */
function askToDelete(plant, settings) {
  const name = make("input", { required: true });
  const warning = make("p", {}, `This deletes '${plant.standing.name}' with its whole history, and cannot be undone.`);
  openDialog("Delete the plant", [warning, labelled("Type its name", name)], {
    "Delete it for good": async () => {
      if (name.value !== plant.standing.name) throw new Error("That is not its name.");
      await request(`/api/plants/${plant.id}`, undefined, "DELETE");
      settings.close();
      await go("#/");
    },
  });
}
