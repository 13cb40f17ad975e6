// The first page: the plants, and the ways to start one.
import { openDialog } from "./dialog.js";
import { button, labelled, make, table } from "./dom.js";
import { fileButton, go } from "./files/opening.js";
import { call, download, timeZone } from "./server.js";
import { localTime } from "./time.js";

/** @param {About} about @returns {Promise<View>} */
export async function homeView(about) {
  /** @type {[{ id: string, name: string, changed_at: string }[], { id: string, names: string[], made_at: string }[]]} */
  const [plants, uploads] = await Promise.all([call("/api/plants"), call("/page/uploads")]);
  const link = (/** @type {string} */ href, /** @type {string} */ text) => make("a", { href }, text);
  document.title = "Taktik";
  const element = make(
    "main",
    { className: "sheet" },
    make("h1", {}, "Taktik"),
    plants.length > 0 && make("h2", {}, "Your plants"),
    table(
      [],
      plants.map((one) => [link(`#/plants/${one.id}`, one.name), `changed ${localTime(one.changed_at)}`]),
    ),
    make(
      "div",
      { className: "drop-zone" },
      make("h2", {}, "Drop your export here to start a plant"),
      make("p", {}, "A workbook, several CSV files together, or a JSON file. Nothing leaves this computer."),
      fileButton("Open files…", null, about),
    ),
    uploads.length > 0 && make("h2", {}, "Files that are still open"),
    table(
      [],
      uploads.map((one) => [link(`#/files/${one.id}`, one.names.join(", ")), `opened ${localTime(one.made_at)}`]),
    ),
    make("h2", {}, "Or start from a template"),
    table([], Object.entries(about.templates).map(templateRow)),
    make("h2", {}, "Other problems"),
    table([], Object.entries(about.examples).map(exampleRow)),
  );
  return { element };
}

/** @param {[string, string]} template */
function templateRow([template, text]) {
  const path = `/page/templates/scheduling${template === "workshop" ? "" : `?example=${template}`}`;
  const save = button("Download", () => download(path, `${template}.xlsx`), { ariaLabel: `Download ${template}` });
  const start = button("Start", () => askForName(template), { ariaLabel: `Start from ${template}` });
  return [make("b", {}, template), text, start, template !== "empty" && save];
}

/** @param {string} template */
function askForName(template) {
  const name = make("input", { value: template === "empty" ? "" : template, required: true, maxLength: 200 });
  openDialog("A new plant", [labelled("Name", name)], {
    "Make the plant": async () => {
      const { id } = await call("/page/plants", { template, name: name.value, time_zone: timeZone() });
      await go(`#/plants/${id}`);
    },
  });
  name.select();
}

/** @param {[string, string]} example */
function exampleRow([example, text]) {
  const open = async () => go(`#/files/${(await call("/page/uploads", { example })).id}`);
  const save = () => download(`/page/templates/${encodeURIComponent(example)}`, `${example}.xlsx`);
  return [
    make("b", {}, example),
    text,
    button("Open", open, { ariaLabel: `Open the example of ${example}` }),
    button("Download", save, { ariaLabel: `Download the example of ${example}` }),
  ];
}
