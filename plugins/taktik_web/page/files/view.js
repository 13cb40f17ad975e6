// Files that are open: their reading, and what becomes of them.
import { button, counted, labelled, make, refill, sentence, working } from "../dom.js";
import { call, timeZone } from "../server.js";
import { go } from "./opening.js";
import { formRow, givenAnswers, openPoints, sheetTable, totalsList } from "./reading.js";
import { Solving } from "./solving.js";

/** @param {string} id @param {About} about @returns {Promise<View>} */
export async function uploadView(id, about) {
  const path = `/page/uploads/${id}`;
  /** @type {Upload} */
  let upload = await call(path);
  let turn = Promise.resolve();
  const [main, side] = [make("main", { className: "sheet" }), make("aside", { ariaLabel: "Totals" })];
  const name = make("input", {
    value: upload.files[0].replace(/\.[^.]*$/, "").slice(0, 200),
    required: true,
    maxLength: 200,
  });
  const solving = new Solving(upload, about);
  const back = upload.plant ? `#/plants/${upload.plant}` : "#";

  /** One at a time, each on the answers before it. @param {(answers: Answers) => Partial<Answers>} change */
  function answer(change) {
    const send = async () => {
      upload = await call(`${path}/answers`, { ...upload.answers, ...change(upload.answers) }, "PUT");
      solving.forget();
      draw();
    };
    turn = turn.then(send, send);
    return working(() => turn);
  }

  async function confirm() {
    // The field that was left for this very click may still be on its way.
    await working(() => turn).finally(() => {
      turn = Promise.resolve();
    });
    const body = upload.plant ? { revision: upload.revision } : { name: name.value, time_zone: timeZone() };
    try {
      await go(`#/plants/${(await call(`${path}/confirm`, body)).id}`);
    } catch (error) {
      upload = await call(path);
      draw();
      throw error;
    }
  }

  function draw() {
    const { reading, answers } = upload;
    /** @type {import("./reading.js").Revise} */
    const revise = (change) => answer((given) => ({ flags: change(given.flags) }));
    const isShop = reading.problem === "scheduling";
    const notes = [...reading.lines, ...reading.warnings.map((warning) => `Warning: ${warning}`)];
    refill(
      main,
      make("h1", {}, upload.files.join(", ")),
      ...openPoints(reading, revise),
      upload.obstacle && make("p", { className: "fault" }, sentence(upload.obstacle)),
      upload.news && newsOf(upload.news),
      reading.is_complete && !isShop && solving.frames,
      notes.length > 0 && make("h2", {}, reading.is_complete ? "How your files were read" : "What was read so far"),
      make("ul", { className: "notes" }, ...notes.map((note) => make("li", {}, note))),
      ...givenAnswers(answers.flags, revise),
      ...reading.sheets.map((sheet) => sheetTable(sheet, isShop || !reading.problem ? about.roles : {}, revise)),
    );
    const text = `${upload.plant ? "Take in the export" : "Make the plant"}${reading.doubts.length ? " as it is read" : ""}`;
    const take = make(
      "button",
      { className: "primary", disabled: !reading.is_complete || Boolean(upload.obstacle) },
      text,
    );
    const discard = async () => (await call(path, undefined, "DELETE")) && go(back);
    refill(
      side,
      make("a", { href: back }, upload.plant ? "Back to the plant" : "All plants"),
      upload.plant && exportSettings(upload, answer),
      isShop || !reading.problem
        ? formRow(confirm, !upload.plant && labelled("Name of the plant", name), take)
        : reading.is_complete && solving.controls,
      button("Discard the files", discard),
      make("h2", {}, "Totals"),
      totalsList(reading.totals),
    );
  }

  document.title = `${upload.files[0]} · Taktik`;
  draw();
  return { element: make("div", { className: "with-side" }, main, side), plant: upload.plant };
}

/** @param {Upload} upload @param {(change: () => Partial<Answers>) => unknown} answer */
function exportSettings({ answers, by_kept_reading }, answer) {
  const isDated = typeof answers.now === "string";
  const now = make("input", { type: isDated ? "datetime-local" : "number", value: String(answers.now), step: "any" });
  const setNow = () => answer(() => ({ now: (isDated ? now.value : now.valueAsNumber) || null }));
  const other = () => answer(() => ({ keeps_reading: !answers.keeps_reading }));
  const hint = "Its stocks and its progress count from then, unless it says so itself.";
  const form = formRow(setNow, labelled("The export was made at", now, hint));
  now.onblur = () => now.value !== String(answers.now) && now.isConnected && form.requestSubmit();
  return make(
    "div",
    {},
    form,
    by_kept_reading && make("p", { className: "hint" }, "It is read as the last export was."),
    (by_kept_reading || !answers.keeps_reading) &&
      button(by_kept_reading ? "Read it afresh" : "Read it as the last one", other),
  );
}

/** @param {NonNullable<Upload["news"]>} news */
function newsOf(news) {
  const part = (/** @type {string} */ what, /** @type {string[]} */ items, /** @type {string} */ between) => {
    const summary = make("summary", {}, `${counted(items.length, "order")} ${what}`);
    return make(
      "details",
      { open: items.length > 0 && items.length <= 30 },
      summary,
      make("p", {}, items.join(between)),
    );
  };
  return make(
    "section",
    { className: "news" },
    make("h2", {}, "What the export changes"),
    part("new", news.new, ", "),
    part("changed", news.changed, "\n"),
    part("gone, for the history", news.gone, ", "),
    ...news.notes.map((note) => make("p", {}, note)),
    make("p", { className: "hint" }, "Your pins, breaks and other changes stay, and so do the reports."),
  );
}
