// The forms for what a day brings: closed and extra time, pins, progress and scrap.
import { openDialog } from "../dialog.js";
import { attempt, labelled, make, menu } from "../dom.js";
import { momentIn } from "../time.js";

/** @typedef {import("./plant.js").Plant} Plant */
/** @typedef {{ name: string, machine: string | null, machines: string[], start: number, end: number, progress?: Progress }} Task */

// A pin moves few tasks, so a short search does.
const SECONDS_FOR_A_PIN = 2;

/** The edit is saved first, so that it stands even if no plan is found. @param {Plant} plant @param {Edit} edit */
export async function editAndReplan(plant, edit) {
  await plant.edit(edit);
  if (plant.standing.plan) attempt(() => plant.plan());
}

/** It is kept only if a plan is found. @param {Plant} plant @param {string} task @param {Fields} place */
export function pin(plant, task, place) {
  const time_limit = Math.min(
    Number(plant.settings().time_limit),
    SECONDS_FOR_A_PIN * (1 + plant.shop.task_count / 2000),
  );
  return plant.plan({ edits: [{ kind: "pin", task, ...place }], time_limit });
}

/**
 * A new one, or else a change to that one.
 * @param {Plant} plant @param {"break" | "overtime"} noun @param {number} now @param {string | null} whose @param {Stretch} [old]
 */
export function openStretch(plant, noun, now, whose, old) {
  const names = [...plant.shop.machines, ...plant.shop.resources];
  const choices = new Map([
    ["null", "everything"],
    ...names.map((name) => /** @type {[string, string]} */ ([JSON.stringify([name]), name])),
  ]);
  const owners = old ? old.row.for : whose ? [whose] : noun === "break" ? names.slice(0, 1) : undefined;
  if (owners?.length) choices.set(JSON.stringify(owners), owners.join(", "));
  const subject = menu(choices, JSON.stringify(owners?.length ? owners : null));
  const [from, to] = [plant.axis.field(old?.from ?? now), plant.axis.field(old?.to ?? null)];
  const content = [labelled("For", subject), labelled("From", from), labelled("Until", to)];
  const title = noun === "break" ? "A breakdown, an absence or a holiday" : "Overtime";
  const save = () => {
    const [since, until] = [momentIn(from) ?? 0, momentIn(to) ?? 0];
    if (plant.axis.time(until) <= plant.axis.time(since)) throw new Error("Until must lie after From.");
    const fields = { for: JSON.parse(subject.value), from: since, to: until };
    return editAndReplan(
      plant,
      old ? { kind: `set_${noun}`, [noun]: old.row, ...fields } : { kind: `add_${noun}`, ...fields },
    );
  };
  openDialog(title, content, { [plant.standing.plan ? "Save and replan" : "Save"]: save });
}

/** @param {Plant} plant @param {Task} task */
export function openPin(plant, task) {
  const machine = menu([["", "any"], ...task.machines], task.machine ?? "");
  const start = plant.axis.field(task.start, false);
  const content = [
    task.machines.length > 0 && labelled("Machine", machine),
    labelled("Start", start, "Leave it empty for any time."),
  ];
  openDialog(`Pin '${task.name}'`, content, {
    "Pin and replan": () => {
      attempt(() => pin(plant, task.name, { machine: machine.value || undefined, start: momentIn(start) }));
    },
  });
}

/** @param {Plant} plant @param {Task} task @param {number} now */
export function openReport(plant, task, now) {
  const isReported = task.progress === "begun" || task.progress === "done";
  const what = menu(
    Object.entries({
      start: "It has begun",
      done: "It has begun, and so many pieces are done",
      remaining: "It has begun, and so much work is left",
      end: "It has ended",
      ...(task.progress?.endsWith("begun") && { interrupt: "It is interrupted, and its rest is planned anew" }),
      ...(isReported && { withdrawn: "The reports on it were wrong" }),
    }),
    task.progress ? "end" : "start",
  );
  const machine = menu(
    isReported ? [["", "as reported"], ...task.machines] : task.machines,
    isReported ? "" : (task.machine ?? ""),
  );
  const start = plant.axis.field(isReported ? null : Math.min(task.start, now), !isReported);
  const at = plant.axis.field(now);
  const number = () => make("input", { type: "number", min: "0", step: "any", required: true });
  const [done, remaining] = [number(), number()];
  /** @type {[HTMLLabelElement, string][]} */
  const parts = [
    [labelled("On", machine), task.machines.length ? "start done remaining end" : ""],
    [
      labelled("Began at", start, isReported ? "Leave it empty to keep what was reported." : ""),
      "start done remaining end",
    ],
    [labelled("Pieces done", done), "done"],
    [labelled(`Work left, in ${plant.shop.time_unit}`, remaining), "remaining"],
    [labelled("At", at), "done remaining end interrupt"],
  ];
  const showParts = () => {
    for (const [label, kinds] of parts) {
      label.hidden = !kinds.split(" ").includes(what.value);
      /** @type {HTMLInputElement} */ (label.control).disabled = label.hidden;
    }
  };
  what.onchange = showParts;
  showParts();
  openDialog(`Report on '${task.name}'`, [labelled("What has happened", what), ...parts.map(([label]) => label)], {
    Report: () => {
      const begun = { machine: machine.value || undefined, start: momentIn(start) };
      /** @type {Record<string, Fields>} */
      const fields = {
        start: begun,
        done: { ...begun, done: done.valueAsNumber, at: momentIn(at) },
        remaining: { ...begun, remaining: remaining.valueAsNumber, at: momentIn(at) },
        end: { ...begun, end: momentIn(at) },
        interrupt: { kind: "interrupt", at: momentIn(at) },
        withdrawn: { withdrawn: true },
      };
      return plant.edit({ kind: "report", task: task.name, ...fields[what.value] });
    },
  });
}

/** @param {Plant} plant @param {Task} task */
export function openScrap(plant, task) {
  const pieces = make("input", { type: "number", min: "0", step: "any", required: true });
  /** A report is never undone, so the decision is an edit of its own. @param {boolean} remake */
  const report = (remake) =>
    plant.edit(
      { kind: "scrap", task: task.name, pieces: pieces.valueAsNumber },
      { kind: "settle_scrap", task: task.name, remake },
    );
  openDialog(`Scrap at '${task.name}'`, [labelled("Pieces lost", pieces)], {
    "Make them again": () => report(true),
    "Deliver fewer": () => report(false),
  });
}
