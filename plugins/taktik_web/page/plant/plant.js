// One plant as this window knows it. All changes go through here, and its listeners hear `change` after each.
import { button, fail, sentence, shown, working } from "../dom.js";
import { call, follow, Refusal, request } from "../server.js";
import { Axis } from "../time.js";

const POLLING_MILLISECONDS = 2000;

export class Plant extends EventTarget {
  /** @type {Board | null} */
  board = null;
  /** @type {Insights | null} */
  insights = null;
  /** What a search is doing, or why the server cannot be reached. */
  status = "";
  /** @type {string | null} */
  run = null;
  /** What every plan is made with. @type {() => Fields} */
  settings = () => ({});
  #planning = Promise.resolve();
  #refreshing = Promise.resolve();
  /** The changes that this window has made, or found when it was opened. @type {Set<number>} */
  #own = new Set();
  #isClosed = false;

  /** @param {string} id @param {Standing} standing */
  constructor(id, standing) {
    super();
    this.id = id;
    this.standing = standing;
    this.firstRevision = standing.revision;
    this.axis = new Axis(standing.shop);
    this.timer = setInterval(() => document.hidden || this.#poll(), POLLING_MILLISECONDS);
  }

  get shop() {
    return this.standing.shop;
  }

  /** The time on the plant's clock, if the shop has dates. */
  get clock() {
    return this.standing.clock && this.axis.zero !== null ? this.axis.time(this.standing.clock) : null;
  }

  close() {
    this.#isClosed = true;
    clearInterval(this.timer);
  }

  /** One at a time, so that an older answer never replaces a newer one. */
  refresh() {
    const load = async () => {
      const news = await (await request(`/page/plants/${this.id}?seen=${this.standing.revision}`)).json();
      const isNew = news.revision !== this.standing.revision || news.name !== this.standing.name;
      this.standing = { ...this.standing, ...news };
      const hasNewBoard = await this.#loadBoard();
      const { run } = this.standing;
      if (run && !this.run && !this.#isClosed) this.#inTurn(() => shown(() => this.#follow(run)));
      this.#tell(isNew || hasNewBoard ? "change" : "status");
    };
    this.#refreshing = this.#refreshing.then(load, load);
    return this.#refreshing;
  }

  /** @param {Edit[]} edits */
  edit(...edits) {
    return this.change(`/api/plants/${this.id}/edits`, { revision: this.standing.revision, edits });
  }

  /** @param {"undo" | "redo"} step @param {number} revision the one at which its title was read */
  retrace(step, revision) {
    return this.change(`/api/plants/${this.id}/${step}`, { revision });
  }

  /** @param {Step} step */
  isOwn(step) {
    return step === null || step.revision <= this.firstRevision || this.#own.has(step.revision);
  }

  /** @param {string} path @param {Fields} body @returns {Promise<number>} the new revision */
  async send(path, body) {
    try {
      const { revision } = await call(path, body);
      this.#own.add(revision);
      return revision;
    } catch (error) {
      if (!(error instanceof Refusal) || error.status !== 409) throw error;
      await this.refresh();
      throw new Refusal(`Nothing was done: ${error.message}. You now see the plant as it stands.`, 409);
    }
  }

  /** Sends it, and shows what has come of it. @param {string} path @param {Fields} body */
  change(path, body) {
    return working(async () => {
      await this.send(path, body);
      await this.refresh().catch(() => {}); // it is saved, and polling will catch up
    });
  }

  /** A search that is under way is stopped first, and its plan is kept. @param {Fields} wish */
  plan(wish = {}) {
    const settings = this.settings();
    return working(async () => {
      await this.stop();
      await this.#inTurn(async () => {
        const body = { ...settings, ...wish, revision: this.standing.revision };
        const run = await call(`/api/plants/${this.id}/plans`, body).catch(async (error) => {
          await this.refresh();
          throw error;
        });
        await this.#follow(run.id, wish);
      });
    });
  }

  async stop() {
    if (this.run) await call(`/api/runs/${this.run}/stop`, {});
    await this.#planning;
  }

  /** @param {() => Promise<void>} action */
  #inTurn(action) {
    const done = this.#planning.then(action);
    this.#planning = done.catch(() => {});
    return done;
  }

  /** @param {string} run @param {Fields} [wish] if this window has started it */
  async #follow(run, wish) {
    if (!wish && this.standing.run !== run) return;
    this.run = run;
    const show = (/** @type {string} */ preview) => {
      this.board = JSON.parse(preview);
      this.insights = null;
      this.#tell("change");
    };
    const tell = (/** @type {string} */ doing) => this.#setStatus(doing);
    const ended = await working(() => follow(run, tell, show)).finally(() => {
      this.run = null;
      this.#setStatus("");
    });
    await this.refresh();
    if (ended.error) throw new Error(ended.error);
    if (!ended.result?.solution) return this.#tellWhyNoPlan(ended.result ?? {}, wish);
    if (wish && this.standing.undo) this.#own.add(this.standing.undo.revision);
  }

  /** @param {Fields} result @param {Fields} [wish] */
  #tellWhyNoPlan({ status, reason }, wish = {}) {
    const cause =
      status === "infeasible"
        ? `No plan is possible: ${String(reason).replace(/\.$/, "")}.`
        : `No plan was found, and none is ruled out. ${reason ?? ""} Give it more time.`;
    const outcome = wish.edits ? "The change was not made." : this.board ? "The last plan stays on the board." : "";
    const lift = button("Lift as few limits as need be", () => this.plan({ ...wish, relax: true }));
    fail(`${cause} ${outcome}`, ...(wish.relax || wish.edits ? [] : [lift]));
  }

  /** @returns {Promise<boolean>} whether it is another */
  async #loadBoard() {
    const { plan } = this.standing;
    const isPreview = this.board !== null && !this.board.plan;
    if (isPreview ? this.run !== null : plan === (this.board?.plan ?? null)) return false;
    this.board = plan ? await call(`/page/plants/${this.id}/views/board`) : null;
    this.insights = null;
    if (plan) shown(() => this.#loadInsights());
    return true;
  }

  async #loadInsights() {
    const insights = await call(`/page/plants/${this.id}/views/insights`);
    if (insights.plan !== this.board?.plan) return;
    this.insights = insights;
    this.#tell("change");
  }

  async #poll() {
    try {
      await this.refresh();
      if (!this.run) this.#setStatus("");
    } catch (error) {
      this.#setStatus(sentence(/** @type {Error} */ (error).message));
    }
  }

  /** @param {string} status */
  #setStatus(status) {
    this.status = status;
    this.#tell("status");
  }

  /** @param {"change" | "status"} kind */
  #tell(kind) {
    if (kind === "change") this.dispatchEvent(new Event("change"));
    this.dispatchEvent(new Event("status"));
  }
}
