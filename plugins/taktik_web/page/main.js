// The address says what is shown: the first page, a plant, or files that are being read. The server holds all else.
import { attempt, fail, fill, make, shown, working } from "./dom.js";
import { openFiles } from "./files/opening.js";
import { uploadView } from "./files/view.js";
import { homeView } from "./home.js";
import { plantView } from "./plant/view.js";
import { call } from "./server.js";

const holder = /** @type {HTMLElement} */ (document.getElementById("view"));
const place = () => location.hash.split("/").slice(1, 3).map(encodeURIComponent);
/** @type {{ place: string, view?: View }} */
let current = { place: "nowhere" };

/** @param {About} about */
async function showAddress(about) {
  const [kind, id] = place();
  if (current.place === place().join()) return;
  current.view?.close?.();
  /** @type {typeof current} */
  const own = { place: place().join() };
  current = own;
  fill(holder, make("main", { className: "sheet" }, make("a", { href: "#" }, "All plants")));
  const view = await (kind === "plants"
    ? plantView(id, about)
    : kind === "files"
      ? uploadView(id, about)
      : homeView(about));
  if (current !== own) return view.close?.();
  own.view = view;
  fill(holder, view.element);
}

/** Dropped on a plant, they are its fresh export. @param {About} about */
function acceptDrops(about) {
  const mark = (/** @type {boolean} */ isOver) => document.body.classList.toggle("is-dropping", isOver);
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    mark(true);
  });
  document.addEventListener("dragleave", () => mark(false));
  document.addEventListener("drop", (event) => {
    mark(false);
    const files = [...(event.dataTransfer?.files ?? [])];
    if (!files.length) return;
    event.preventDefault();
    attempt(() => openFiles(files, current.view?.plant ?? null, about));
  });
}

/** The second click of a double one would land on whatever the first has put there. */
function ignoreSecondClicks() {
  const ignore = (/** @type {MouseEvent} */ event) => {
    if (event.detail < 2 || !(event.target instanceof Element) || !event.target.closest("button:not(.repeats)")) return;
    event.stopPropagation();
    event.preventDefault();
  };
  document.addEventListener("click", ignore, true);
}

shown(() =>
  working(async () => {
    /** @type {About} */
    const about = await call("/page/about");
    acceptDrops(about);
    ignoreSecondClicks();
    addEventListener("hashchange", () => {
      fail("");
      shown(() => working(() => showAddress(about)));
    });
    await showAddress(about);
  }),
);
