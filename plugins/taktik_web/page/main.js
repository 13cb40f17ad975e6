// The page shows one desk. All of its state is in the server, and its id is in the address.
let about = null;
let desk = null;
let isWorking = false;
let wantsReading = false;

const deskPath = (rest = "") => `desks/${desk.id}${rest}`;
const say = (text) => Object.assign($("status"), { textContent: text });

function fail(message) {
  const text = message ? message[0].toUpperCase() + message.slice(1) : "";
  Object.assign($("failure"), { textContent: text, hidden: !text });
}

async function attempt(action) {
  try {
    await action();
  } catch (error) {
    fail(error.message);
  }
}

// One change at a time. The buttons are not disabled meanwhile, since they would lose the keyboard's focus.
async function change(status, call) {
  if (isWorking || desk?.is_running) return fail("Taktik is still at work. Wait for it, or press Stop.");
  isWorking = true;
  fail("");
  layOut();
  say(status);
  await attempt(async () => show(await call()));
  isWorking = false;
  layOut();
}

function layOut() {
  const isRunning = Boolean(desk?.is_running);
  const showsPlan = Boolean(desk) && (isRunning || (desk.has_plan && !wantsReading));
  const isShop = desk?.problem === "scheduling";
  const shown = {
    welcome: !desk, reading: desk && !showsPlan, frames: showsPlan, bar: desk || isWorking,
    "file-names": desk, close: desk, "show-reading": desk?.has_plan, planning: desk?.is_read, downloads: desk?.is_read,
    "plan-downloads": desk?.has_plan, "objective-field": isShop, "relax-field": isShop,
    "shop-downloads": isShop && desk.has_plan, "own-rows": desk?.has_tables, stop: isRunning, undo: desk?.undo && !isRunning,
  };
  for (const [id, isShown] of Object.entries(shown)) $(id).hidden = !isShown;
  $("show-reading").ariaPressed = String(wantsReading);
  document.body.classList.toggle("is-busy", isRunning || isWorking);
  if (!isRunning && !isWorking) say(desk ? restingStatus() : "");
}

function restingStatus() {
  if (desk.outline?.moved.length) return "The plan is ready. Tasks that have moved are outlined in purple.";
  if (desk.has_plan) return "The plan is ready.";
  if (desk.is_read) return "Your files are read.";
  return desk.reading.faults.length ? "Your files cannot be read as they are." : "Taktik has a question about your files.";
}

async function show(view) {
  const isOther = view?.id !== desk?.id;
  if (isOther || !view?.has_plan) clearPlan();
  desk = view;
  wantsReading = false;
  if (isOther) edited = null;
  if (location.hash.slice(1) !== (desk?.id ?? "")) history.pushState(null, "", `#${desk?.id ?? ""}`);
  showEditing(desk?.outline, plan);
  document.title = desk ? `${desk.files[0]} · Taktik` : "Taktik";
  if (!desk) return layOut();
  $("file-names").textContent = desk.files.join(", ");
  $("instance-noun").textContent = desk.problem === "scheduling" ? "The shop" : "The input";
  $("undo").textContent = `Undo: ${desk.undo}`;
  if (isOther) [$("time-limit").value, $("objective").value] = [desk.time_limit, desk.objective?.join(",") ?? ""];
  showReading(desk, answer);
  if (desk.has_plan) await showPlan(deskPath("/picture"), prepareFrame);
  fail(desk.failure && desk.failure + (desk.has_plan ? "\nThe change was not made, and the last plan stays." : ""));
  layOut();
  if (desk.is_running) attempt(() => follow(desk.id));
}

function prepareFrame(frame) {
  acceptDrops(frame.contentDocument);
  if (desk.outline && !desk.is_running) enableDragging(frame, desk.outline, { choose: chooseTask, pin: (pin) => plan({ pin }) });
}

const DOING = {
  waiting: "Waiting for other runs to end",
  started: "Searching",
  improved: "Searching for a better plan",
  notice: "Preparing the search, which takes up to half a minute the first time",
};

async function follow(id) {
  let [doing, seconds] = ["Starting", 0];
  const tell = () => desk?.id === id && say(seconds ? `${doing}… ${seconds} s` : `${doing}…`);
  const clock = setInterval(() => tell(seconds++), 1000);
  try {
    for await (const [kind] of eventsOf(`desks/${id}/events`)) {
      if (desk?.id !== id) return;
      doing = DOING[kind] ?? doing;
      tell();
      if (kind === "improved") showNewestPlan();
    }
  } finally {
    clearInterval(clock);
  }
  const hadFocus = document.activeElement === $("stop");
  if (desk?.id === id) await show(await requestJson(`desks/${id}`));
  if (hadFocus) $("plan").focus();
}

// Plans that arrive while one is being drawn are passed over for the newest.
let drawing = { isBusy: false, isStale: false };
async function showNewestPlan() {
  if (drawing.isBusy) return void (drawing.isStale = true);
  drawing = { isBusy: true, isStale: false };
  await attempt(() => showPlan(deskPath("/picture"), prepareFrame));
  drawing.isBusy = false;
  if (drawing.isStale && desk?.is_running) showNewestPlan();
}

// With an edit, the last plan is replanned.
function plan(edit) {
  if (!$("planning").reportValidity()) return;
  const objective = $("objective").value ? $("objective").value.split(",") : null;
  const planning = { time_limit: $("time-limit").valueAsNumber, objective, relax: $("relax").checked, edit };
  return change("Starting…", () => requestJson(deskPath("/plan"), planning));
}

async function read(call) {
  await change("Reading…", call);
  if (desk && !desk.has_plan) document.querySelector("#reading h2").focus();
}

const answer = (flags) => read(() => requestJson(deskPath("/answer"), { flags }));

function openFiles(files) {
  if (files.reduce((sum, file) => sum + file.size, 0) > about.largest_upload) {
    return fail(`The files are larger than the page's limit of ${about.largest_upload / 2 ** 20} MiB. The command line takes larger ones.`);
  }
  if (files.length) read(async () => requestJson("desks", { files: await Promise.all(files.map(encoded)) }));
}

function acceptDrops(page) {
  const mark = (isOver) => document.body.classList.toggle("is-dropping", isOver);
  page.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    mark(true);
  });
  page.addEventListener("dragleave", () => mark(false));
  page.addEventListener("drop", (event) => {
    mark(false);
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    openFiles([...event.dataTransfer.files]);
  });
}

function showExamples() {
  const examples = Object.entries(about.examples).sort(([one], [other]) => (other === "scheduling") - (one === "scheduling"));
  $("examples").replaceChildren(...examples.map(([name, text]) => {
    const open = button("Open", `Open the example of ${name}`, () => read(() => requestJson("desks", { example: name })));
    const path = `templates/${encodeURIComponent(name)}`;
    const save = button("Download", `Download the example of ${name}`, () => attempt(() => download(path, `${name}.xlsx`)));
    return make("tr", {}, make("th", {}, name), ...[text, open, save].map((cell) => make("td", {}, cell)));
  }));
}

function save(file) {
  const stem = desk.files[0].replace(/\.[^.]*$/, "");
  return attempt(() => download(deskPath(`/${file}`), `${stem}-${file.replace("instance", "edited")}`));
}

async function showAddress() {
  const id = encodeURIComponent(location.hash.slice(1));
  fail("");
  await attempt(async () => show(id ? await requestJson(`desks/${id}`) : null));
  layOut();
}

attempt(async () => {
  $("choose").onclick = $("drop-zone").onclick = () => $("files").click();
  $("files").onchange = () => {
    openFiles([...$("files").files]);
    $("files").value = "";
  };
  $("close").onclick = () => { location.hash = ""; };
  $("show-reading").onclick = () => {
    wantsReading = !wantsReading;
    layOut();
  };
  $("stop").onclick = () => attempt(() => request(deskPath("/stop"), {}));
  $("undo").onclick = () => change("Undoing…", () => requestJson(deskPath("/undo"), {}));
  for (const one of document.querySelectorAll("[data-file]")) one.onclick = () => save(one.dataset.file);
  onSubmit($("planning"), () => plan(null));
  enableCorrection(answer);
  enableEditing(plan, fail);
  acceptDrops(document);
  addEventListener("hashchange", showAddress);
  about = await requestJson("about");
  $("time-limit").max = about.longest_time_limit;
  showExamples();
  await showAddress();
});
