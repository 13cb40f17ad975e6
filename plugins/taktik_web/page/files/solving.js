// Solves an instance of a problem other than scheduling, and shows the report's own page in a frame.
import { button, fill, labelled, make, sentence, shown, working } from "../dom.js";
import { call, download, follow, request } from "../server.js";
import { formRow } from "./reading.js";

export class Solving {
  frames = make("div", { className: "frames", hidden: true });
  controls = make("div");
  #status = make("p", { className: "hint", role: "status" });
  #hasResult;
  /** @type {string | null} */
  #run = null;

  /** @param {Upload} upload @param {About} about */
  constructor(upload, about) {
    this.path = `/page/uploads/${upload.id}`;
    this.stem = upload.files[0].replace(/\.[^.]*$/, "");
    const limits = { min: "0.1", max: String(about.longest_time_limit), step: "any" };
    const seconds = make("input", { type: "number", value: "10", required: true, ...limits });
    const solve = () =>
      working(async () => this.#follow((await call(`${this.path}/solve`, { time_limit: seconds.valueAsNumber })).id));
    this.start = make("button", { className: "primary" }, "Make a plan");
    this.form = formRow(() => this.#run ?? solve(), labelled("Seconds to search", seconds), this.start);
    this.#hasResult = upload.result;
    this.#draw();
    const { run } = upload;
    if (run || upload.result) shown(() => working(() => (run ? this.#follow(run) : this.#showResult())));
  }

  forget() {
    this.#hasResult = false;
    fill(this.frames).hidden = true;
    this.#draw();
  }

  #draw() {
    const save = (/** @type {string} */ what, /** @type {string} */ kind) => {
      const file = `${what}.${kind.toLowerCase()}`;
      const action = () => download(`${this.path}/files/${file}`, `${this.stem}-${file}`);
      return button(kind, action, { ariaLabel: `The ${what} as ${kind}` });
    };
    const row = (/** @type {string} */ what, /** @type {string[]} */ kinds) =>
      make("div", { className: "row" }, `The ${what}`, ...kinds.map((kind) => save(what, kind)));
    const stop = button("Stop", () => call(`/api/runs/${this.#run}/stop`, {}));
    const plan = this.#hasResult && !this.#run && row("plan", ["XLSX", "HTML", "JSON"]);
    fill(this.controls, this.form, this.#status, this.#run && stop, plan, row("input", ["XLSX", "JSON"]));
  }

  /** @param {string} run */
  async #follow(run) {
    this.#run = run;
    this.#draw();
    try {
      const ended = await follow(
        run,
        (doing) => fill(this.#status, doing),
        (page) => this.#show(page),
      );
      if (ended.error) throw new Error(sentence(ended.error));
      this.#hasResult = true;
      await this.#showResult();
    } finally {
      this.#run = null;
      fill(this.#status);
      this.#draw();
    }
  }

  async #showResult() {
    await this.#show(await (await request(`${this.path}/files/plan.html`)).text());
  }

  /** @param {string} srcdoc */
  #show(srcdoc) {
    const frame = make("iframe", { title: "The plan", srcdoc });
    // The old one stays until the new one is ready, so that nothing flickers.
    frame.onload = () => {
      while (frame.previousSibling) frame.previousSibling.remove();
    };
    this.frames.append(frame);
    this.frames.hidden = false;
  }
}
