// One or more grids, each with its tools and with a line that says what is saved.
import { button, counted, fill, make, sentence, working } from "../dom.js";
import { Grid } from "./grid.js";
import { Sheet } from "./sheet.js";

export class GridTab {
  /** @param {import("../plant/plant.js").Plant} plant @param {string[]} names @param {About} about */
  constructor(plant, names, about) {
    this.sheets = names.map((name) => new Sheet(plant, name, about.most_edits));
    const sections = this.sheets.map((sheet, at) => section(sheet, sentence(names[at]), plant.shop.time_unit));
    this.element = make("main", { className: "grids" }, ...sections);
  }

  update() {
    return Promise.all(this.sheets.map((sheet) => sheet.load()));
  }
}

/** @param {Sheet} sheet @param {string} title @param {string} unit */
function section(sheet, title, unit) {
  const grid = new Grid(sheet, title);
  const [state, note] = [make("span", { role: "status" }), make("p", { className: "note", role: "status" })];
  const filter = make("input", { type: "search", placeholder: "Filter", ariaLabel: `Filter ${title.toLowerCase()}` });
  filter.oninput = () => {
    grid.filter = filter.value;
    grid.draw();
  };
  const goTo = (/** @type {number} */ row, /** @type {number} */ column) => {
    grid.element.focus();
    grid.moveTo(row, column);
  };
  const faultsOf = (/** @type {import("./sheet.js").Line} */ line) => Object.entries(line.change?.faults ?? {});
  const showFault = () => {
    const row = grid.lines.findIndex((line) => faultsOf(line).length > 0);
    goTo(
      row,
      sheet.data.columns.findIndex(({ field }) => field === faultsOf(grid.lines[row])[0][0]),
    );
  };
  const saveAgain = () => {
    for (const change of sheet.changes) change.faults = {};
    sheet.unfinished = undefined;
    return working(() => sheet.save());
  };
  const [next, again] = [button("Go to the fault", showFault), button("Save again", saveAgain)];
  const discard = button("Discard what is not saved", () => sheet.discard());

  sheet.onchange = () => grid.draw();
  grid.onmove = () => {
    const [line, column] = [grid.lines[grid.cursor[0]], sheet.data.columns[grid.cursor[1]]];
    const faulty = sheet.changes.filter((change) => Object.keys(change.faults).length > 0);
    const fault = line?.change?.faults[column?.field] ?? Object.values((line?.change ?? faulty[0])?.faults ?? {})[0];
    const help = column
      ? `${column.help} ${column.kind.startsWith("time") ? `The shop counts in ${unit}.` : ""}`.trim()
      : "";
    fill(note, sheet.trouble || fault || help).classList.toggle("warning", Boolean(sheet.trouble || fault));
    const unsaved = `${counted(sheet.changes.length, "row")} not saved`;
    fill(state, sheet.changes.length ? unsaved : `${counted(sheet.data.rows.length, "row")}, all saved`);
    state.className = sheet.changes.length ? "warning" : "hint";
    next.hidden = !faulty.length;
    again.hidden = discard.hidden = !sheet.changes.length;
  };
  const tools = make(
    "div",
    { className: "bar" },
    make("h2", {}, title),
    filter,
    button("Add a row", () => goTo(grid.lines.length - 1, 0), { ariaLabel: `Add a row to ${title.toLowerCase()}` }),
    button("Remove the rows", () => grid.removeRows(), { ariaLabel: `Remove the chosen ${title.toLowerCase()}` }),
    state,
    next,
    again,
    discard,
  );
  return make("section", { ariaLabel: `${title} and their tools` }, tools, grid.element, note);
}
