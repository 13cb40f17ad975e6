// The rows of one grid, and what was typed into them. That stays in this browser until the server has it.
import { messageOf } from "../dom.js";
import { call, Refusal } from "../server.js";

/** `key` is null for a new row. `cells` is null for one to remove. A fault of no one cell stands under "".
 * @typedef {{ key: unknown, cells: Record<string, string> | null, faults: Record<string, string> }} Change */
/** @typedef {{ key: unknown, texts: string[], change?: Change }} Line */

/** @param {import("../plant/plant.js").Plant} plant */
const gridsOf = (plant) => `/page/plants/${plant.id}/grids/`;

/** @param {import("../plant/plant.js").Plant} plant */
export const hasUnsavedRows = (plant) => Object.keys(localStorage).some((key) => key.startsWith(gridsOf(plant)));

export class Sheet {
  /** @type {GridData} */
  data = { revision: 0, columns: [], keys: [], rows: [] };
  /** @type {Change[]} */
  changes;
  /** Why they could not be sent. */
  trouble = "";
  /** A row that is still being typed in, and is not sent yet. @type {Change | undefined} */
  unfinished;
  onchange = () => {};
  #turn = Promise.resolve();

  /** @param {import("../plant/plant.js").Plant} plant @param {string} name @param {number} mostChanges */
  constructor(plant, name, mostChanges) {
    this.plant = plant;
    this.path = gridsOf(plant) + name;
    this.mostChanges = mostChanges;
    this.changes = JSON.parse(localStorage.getItem(this.path) ?? "[]");
  }

  /** The stored rows, and then those that are new or whose row is gone. @returns {Line[]} */
  lines() {
    const { keys, rows, columns } = this.data;
    const open = new Map(
      this.changes.filter(({ key }) => key !== null).map((change) => [JSON.stringify(change.key), change]),
    );
    /** @type {Line[]} */
    const lines = keys.map((key, at) => {
      const change = open.size ? open.get(JSON.stringify(key)) : undefined;
      if (change) open.delete(JSON.stringify(key));
      return { key, texts: rows[at], change };
    });
    const others = [...open.values(), ...this.changes.filter(({ key }) => key === null)];
    return [...lines, ...others.map((change) => ({ key: change.key, texts: columns.map(() => ""), change }))];
  }

  /** @param {Line} line @param {number} column */
  text(line, column) {
    return line.change?.cells?.[this.data.columns[column].field] ?? line.texts[column];
  }

  /** @param {Line} line @param {number} column @param {string} text */
  type(line, column, text) {
    const { field, is_fixed } = this.data.columns[column];
    if (is_fixed || text === this.text(line, column)) return;
    const change = this.#changeOf(line);
    change.cells = { ...change.cells, [field]: text };
    if (text === line.texts[column]) delete change.cells[field];
    change.faults = {};
    if (!Object.keys(change.cells).length) this.#drop(line);
  }

  /** @param {Line} line */
  remove(line) {
    if (line.key === null) this.#drop(line);
    else Object.assign(this.#changeOf(line), { cells: null, faults: {} });
  }

  discard() {
    [this.changes, this.trouble] = [[], ""];
    this.keep();
    this.onchange();
  }

  keep() {
    if (this.changes.length) localStorage.setItem(this.path, JSON.stringify(this.changes));
    else localStorage.removeItem(this.path);
  }

  load() {
    return this.#inTurn(() => this.#load());
  }

  /** Rows with a fault wait until they are typed in again, and hold no others up. */
  save() {
    this.keep();
    return this.#inTurn(async () => {
      const isReady = (/** @type {Change} */ change) =>
        change !== this.unfinished && !Object.keys(change.faults).length;
      this.trouble = "";
      while (!this.trouble && this.changes.some(isReady))
        await this.#send(this.changes.filter(isReady).slice(0, this.mostChanges));
      this.keep();
      this.onchange();
    });
  }

  /** @param {Change[]} batch */
  async #send(batch) {
    const sent = batch.map(({ key, cells }) => ({ key, cells }));
    try {
      this.data.revision = await this.plant.send(this.path, { revision: this.data.revision, changes: sent });
    } catch (error) {
      const faults =
        error instanceof Refusal
          ? error.faults.filter(({ path }) => path[0] === "changes" && batch[Number(path[1])])
          : [];
      for (const { cause, path } of faults) batch[Number(path[1])].faults[path[2] ?? ""] = messageOf(cause);
      if (error instanceof Refusal && error.status === 409) {
        // They must not go over the other's change until the planner has seen it.
        for (const change of batch) change.faults[""] = messageOf(error);
        await this.#load(true);
      } else if (!faults.length) this.trouble = messageOf(error);
      return;
    }
    // A row that was typed in meanwhile keeps what is new.
    const done = new Set(batch.filter((change, at) => change.cells === sent[at].cells));
    const places = batch.map(({ key }) => (done.size < batch.length ? this.data.keys.indexOf(key) : -1));
    this.changes = this.changes.filter((change) => !done.has(change));
    this.keep();
    await this.#load(true);
    for (const [at, change] of batch.entries())
      if (!done.has(change)) change.key = this.data.keys.at(places[at]) ?? null;
    await this.plant.refresh();
  }

  async #load(isForced = false) {
    if (!isForced && this.data.revision >= this.plant.standing.revision) return;
    this.data = await call(this.path);
    this.onchange();
  }

  /** @param {Line} line */
  #changeOf(line) {
    if (!line.change || !this.changes.includes(line.change)) {
      line.change = { key: line.key, cells: {}, faults: {} };
      this.changes.push(line.change);
    }
    return line.change;
  }

  /** @param {Line} line */
  #drop(line) {
    this.changes = this.changes.filter((change) => change !== line.change);
    line.change = undefined;
  }

  /** @param {() => Promise<void>} action */
  #inTurn(action) {
    this.#turn = this.#turn.then(action, action);
    return this.#turn;
  }
}
