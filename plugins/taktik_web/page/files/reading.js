// How files were read, with a way to change each part of that.
import { attempt, button, counted, labelled, make, menu, sentence, table } from "../dom.js";

/** @typedef {(change: (answers: Flags[]) => Flags[]) => unknown} Revise */

const UNITS = ["seconds", "minutes", "hours", "days", "working days", "weeks"];
/** @type {Record<string, string>} */
const SETTINGS = {
  "--set": "a field, as in start=2027-01-04T06:00",
  "--where": "which rows count, as in State!=TECO",
  "--column": "what a column or a sheet holds, as in orders=Sheet2:",
  "--unit": "the unit of a column, as in Run time=h",
  "--time-unit": "minutes, hours, days or seconds",
  "--dates": "dmy, mdy or ymd",
  "--decimal": "point or comma",
  "--sheet": "the name of the main sheet",
  "--layout": "wide, flow or job-shop",
  "--encoding": "as in cp1252",
  "--format": "as in jsp",
};

/** Later questions take the likeliest answers to earlier ones for granted, so they wait.
 * @param {Reading} reading @param {Revise} revise */
export function openPoints({ questions, doubts, faults, is_complete }, revise) {
  const more = questions.length > 1 ? ` (${counted(questions.length - 1, "more question")} after this)` : "";
  return [
    ...questions.slice(0, 1).map((one) => questionBox(one.text, one.place + more, one.answers, revise)),
    ...(is_complete ? doubts : []).map((one) => questionBox(`Doubt: ${one.message}`, "", one.answers, revise)),
    faults.length > 0 && make("h2", {}, "Mend this in your files and open them again, or correct the reading below"),
    ...faults.map((fault) => make("p", { className: "fault" }, fault)),
  ];
}

/** @param {string} text @param {string} place @param {Answer[]} answers @param {Revise} revise */
function questionBox(text, place, answers, revise) {
  const rows = answers.map(({ meaning, flags }) => {
    const [field, example] = flags[0][1].split(/=(.*)/s);
    if (flags[0][0] !== "--set" || field === "problem" || flags.length > 1) {
      const choose = button(meaning, () => revise((given) => [...given, flags]));
      return make("div", { className: "row" }, choose, make("code", { className: "hint" }, said(flags)));
    }
    // An answer that sets a field is an example, so its value can be changed.
    const input = make("input", { value: example, required: true, ariaLabel: field });
    const use = () => revise((given) => [...given, [["--set", `${field}=${input.value}`]]]);
    return formRow(use, make("code", {}, field), input, make("button", {}, "Use this"), meaning);
  });
  const heading = make("h2", {}, sentence(text));
  return make("div", { className: "question" }, heading, place && make("p", { className: "hint" }, place), ...rows);
}

/** @param {Flags[]} answers @param {Revise} revise */
export function givenAnswers(answers, revise) {
  const rows = answers.map((flags) => {
    const isOther = (/** @type {Flags} */ other) => said(other) !== said(flags);
    const takeBack = () => revise((given) => given.filter(isOther));
    const remove = button("Take back", takeBack, { ariaLabel: `Take back ${said(flags)}` });
    if (flags.length > 1 || !flags[0][1])
      return make("div", { className: "row" }, make("code", {}, said(flags)), remove);
    const [[flag, value]] = flags;
    const input = make("input", { value, required: true, size: 34, ariaLabel: `The answer ${said(flags)}` });
    const correct = () => revise((given) => given.map((one) => (isOther(one) ? one : [[flag, input.value]])));
    return formRow(correct, make("code", {}, flag), input, make("button", {}, "Correct"), remove);
  });
  const [flag, value] = [menu(Object.keys(SETTINGS)), make("input", { size: 44, required: true })];
  const showExample = () => Object.assign(value, { placeholder: SETTINGS[flag.value] });
  flag.onchange = showExample;
  showExample();
  const add = () => revise((given) => [...given, [[flag.value, value.value]]]);
  const further = formRow(add, labelled("Setting", flag), labelled("Value", value), make("button", {}, "Read again"));
  return [
    rows.length > 0 && make("h2", {}, "Your answers"),
    ...rows,
    make("details", {}, make("summary", {}, "Say more about the files"), further),
  ];
}

/** @param {SheetReading} sheet @param {Record<string, string>} roles @param {Revise} revise */
export function sheetTable(sheet, roles, revise) {
  /** The new answer replaces an earlier one on the same column. @param {string} flag @param {string} value
   * @param {(value: string) => boolean} isOnIt */
  function tell(flag, value, isOnIt) {
    const stays = (/** @type {Flags} */ one) => one.length > 1 || one[0][0] !== flag || !isOnIt(one[0][1]);
    attempt(() => revise((given) => [...given.filter(stays), [[flag, value]]]));
  }
  const rows = sheet.columns.map((column) => {
    const address = sheet.name ? `${sheet.name}:${column.address}` : column.address;
    const role = roleMenu(column, roles);
    role.onchange = () => tell("--column", `${role.value}=${address}`, (old) => old.endsWith(`=${address}`));
    const unit = column.unit === "dates" ? null : menu(new Set([column.unit ?? "", ...UNITS]), column.unit ?? "");
    if (unit) {
      unit.ariaLabel = `The unit of ${column.header}`;
      unit.onchange = () => tell("--unit", `${address}=${unit.value}`, (old) => old.startsWith(`${address}=`));
    }
    const hasUnit =
      column.role !== null && (column.unit !== null || column.samples.every((cell) => /^[\d.,]+$/.test(cell)));
    const why = make("span", { className: column.sure ? "hint" : "warning" }, column.sure ? column.reason : "unsure");
    return [make("b", {}, column.header), column.samples.join(" · "), role, hasUnit && unit, why];
  });
  const name = sheet.name ? `The sheet '${sheet.name}'` : "The table";
  const title = `${name} ${sheet.role ? `holds ${sheet.role}` : "is left out"}, with ${counted(sheet.rows, "row")}`;
  const columns = rows.length > 0 && table(["column", "samples", "role", "unit", "why"], rows);
  return make("section", { className: "columns" }, make("h2", {}, title), columns);
}

/** @param {ColumnReading} column @param {Record<string, string>} roles */
function roleMenu(column, roles) {
  const chosen = column.role ?? (column.carried ? "info" : "ignore");
  /** @type {Record<string, string>} */
  const meanings = { ...roles, info: "only shown with the plan", ignore: "left out" };
  const likely = new Set([chosen, ...column.candidates, "info", "ignore"]);
  const option = (/** @type {string} */ role) => new Option(meanings[role] ? `${role}: ${meanings[role]}` : role, role);
  const others = Object.keys(roles).filter((role) => !likely.has(role));
  const select = make(
    "select",
    { ariaLabel: `The role of ${column.header}` },
    ...[...likely].map(option),
    make("optgroup", { label: "Other roles" }, ...others.sort().map(option)),
  );
  select.value = chosen;
  return select;
}

/** @param {Fields | null} totals */
export function totalsList(totals) {
  if (!totals) return make("p", { className: "hint" }, "The totals appear once the files can be read.");
  const text = (/** @type {unknown} */ value) =>
    typeof value === "number"
      ? value.toLocaleString("en", { maximumFractionDigits: 1 })
      : String(value).replace("T", " ");
  const known = Object.entries(totals).filter(([, value]) => value !== null);
  const sums = known.filter(([, value]) => typeof value !== "object");
  const parts = known.filter(([, value]) => typeof value === "object");
  const rowsOf = (/** @type {[string, unknown][]} */ pairs) => pairs.map(([name, value]) => [name, text(value)]);
  return make(
    "div",
    { className: "totals" },
    table(
      [],
      rowsOf(
        sums.map(([name, value]) => [name === "hours" ? "hours, without setups" : name.replaceAll("_", " "), value]),
      ),
    ),
    ...parts.map(([name, value]) => table([name.replaceAll("_", " "), ""], rowsOf(Object.entries(value ?? {})))),
  );
}

/** @param {Flags} flags */
const said = (flags) => flags.map((pair) => pair.join(" ").trim()).join(" ");

/** @param {() => unknown} action @param {import("../dom.js").Child[]} children */
export function formRow(action, ...children) {
  const form = make("form", { className: "row" }, ...children);
  form.onsubmit = (event) => {
    event.preventDefault();
    attempt(action);
  };
  return form;
}
