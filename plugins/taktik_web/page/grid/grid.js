// A grid that is worked like a spreadsheet. Only the rows in view are in the page.
import { attempt, fill, make, working } from "../dom.js";
import { cellsIn, textOf } from "./clipboard.js";

/** @typedef {import("./sheet.js").Line} Line */

const [ROW_HEIGHT, SPARE_ROWS, ROWS_SAMPLED] = [27, 10, 2000];
const [LETTER, NARROWEST, WIDEST] = [8.4, 96, 520];
/** @type {Record<string, [number, number]>} */
const MOVES = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-20, 0],
  PageDown: [20, 0],
};
let grids = 0;

export class Grid {
  #id = `grid-${++grids}`;
  #head = make("div", { className: "head", role: "row" });
  #body = make("div", { role: "rowgroup" });
  #editor = make("input", { hidden: true, autocomplete: "off" });
  #content = make("div", { className: "cells" }, this.#body, this.#editor);
  element = make("div", { className: "grid", role: "grid", tabIndex: 0 }, this.#head, this.#content);
  /** With an empty one at the end. @type {Line[]} */
  lines = [];
  /** The cell that has the cursor, and the opposite corner of the selection. */
  cursor = [0, 0];
  #anchor = [0, 0];
  /** @type {number[]} */
  #widths = [];
  filter = "";
  onmove = () => {};

  /** @param {import("./sheet.js").Sheet} sheet @param {string} title */
  constructor(sheet, title) {
    this.sheet = sheet;
    this.element.ariaLabel = title;
    this.element.onscroll = () => this.#drawRows();
    new ResizeObserver(() => this.#drawRows()).observe(this.element);
    this.element.onkeydown = (event) => (this.isEditing ? this.#keyInEditor(event) : this.#key(event));
    this.#body.onmousedown = (event) => this.#click(event);
    this.#editor.oninput = () => this.#keepTyped();
    this.element.addEventListener("focusout", (event) => {
      if (this.element.contains(/** @type {Node | null} */ (event.relatedTarget)) || !document.hasFocus()) return;
      this.#closeEditor();
      this.#save(true);
    });
    document.addEventListener("paste", (event) => this.#paste(event));
    document.addEventListener("copy", (event) => this.#copy(event));
  }

  get isEditing() {
    return !this.#editor.hidden;
  }

  draw() {
    const { sheet } = this;
    const [{ columns }, words, edited] = [
      sheet.data,
      this.filter.trim().toLowerCase(),
      this.isEditing && this.lines[this.cursor[0]],
    ];
    const matches = (/** @type {Line} */ line) =>
      line.change || line.texts.some((text) => text.toLowerCase().includes(words));
    this.lines = [...sheet.lines().filter(matches), { key: null, texts: columns.map(() => "") }];
    if (edited) this.#follow(edited);
    const sample = this.lines.slice(0, ROWS_SAMPLED);
    this.#widths = columns.map(({ title }, column) => {
      const letters = sample.reduce((most, line) => Math.max(most, sheet.text(line, column).length), title.length);
      return Math.round(Math.min(WIDEST, Math.max(NARROWEST, LETTER * letters + 20)));
    });
    this.element.style.setProperty("--columns", this.#widths.map((width) => `${width}px`).join(" "));
    this.element.ariaRowCount = String(this.lines.length + 1);
    this.#content.style.height = `${this.lines.length * ROW_HEIGHT}px`;
    fill(this.#head, ...columns.map(({ title, help }) => make("div", { role: "columnheader", title: help }, title)));
    [this.cursor, this.#anchor] = [this.#within(this.cursor), this.#within(this.#anchor)];
    this.#drawRows();
  }

  /** @param {number} row @param {number} column @param {boolean} [extend] */
  moveTo(row, column, extend = false) {
    const isOtherRow = row !== this.cursor[0];
    this.cursor = this.#within([row, column]);
    if (!extend) this.#anchor = this.cursor;
    const [left, top] = this.#cornerOfCursor();
    const { element } = this;
    element.scrollTop = Math.min(top, Math.max(element.scrollTop, top + 2 * ROW_HEIGHT + 2 - element.clientHeight));
    element.scrollLeft = Math.min(
      left,
      Math.max(element.scrollLeft, left + this.#widths[this.cursor[1]] - element.clientWidth),
    );
    this.#drawRows();
    if (isOtherRow) this.#save();
  }

  removeRows() {
    for (const line of this.#selected().lines) this.sheet.remove(line);
    this.#anchor = this.cursor;
    this.#save(true);
  }

  #drawRows() {
    const { sheet, element } = this;
    const first = Math.max(0, Math.floor(element.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const count = Math.ceil(element.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS;
    const { top, bottom, left, right } = this.#selected();
    const rows = this.lines.slice(first, first + count).map((line, offset) => {
      const [row, { change }] = [first + offset, line];
      const cells = sheet.data.columns.map(({ field, is_fixed }, column) => {
        const [text, fault] = [
          sheet.text(line, column),
          change?.faults[field] ?? (column ? undefined : change?.faults[""]),
        ];
        const cell = make("div", { role: "gridcell", id: `${this.#id}-${row}-${column}`, title: fault ?? text }, text);
        cell.ariaSelected = String(row >= top && row <= bottom && column >= left && column <= right);
        cell.ariaInvalid = fault ? "true" : null;
        cell.ariaReadOnly = is_fixed ? "true" : null;
        cell.classList.toggle("is-unsaved", change !== undefined && (change.cells === null || field in change.cells));
        cell.classList.toggle("has-cursor", row === this.cursor[0] && column === this.cursor[1]);
        return cell;
      });
      return make("div", { role: "row", ariaRowIndex: String(row + 2) }, ...cells);
    });
    fill(this.#body, ...rows).style.translate = `0 ${first * ROW_HEIGHT}px`;
    element.setAttribute("aria-activedescendant", `${this.#id}-${this.cursor.join("-")}`);
    const [x, y] = this.#cornerOfCursor();
    Object.assign(this.#editor.style, {
      left: `${x}px`,
      top: `${y}px`,
      width: `${Math.max(160, this.#widths[this.cursor[1]])}px`,
    });
    this.onmove();
  }

  /** @param {MouseEvent} event */
  #click(event) {
    const [row, column] = /** @type {HTMLElement} */ (event.target).id.split("-").slice(2).map(Number);
    if (row === undefined) return;
    event.preventDefault();
    this.#closeEditor();
    this.element.focus();
    this.moveTo(row, column, event.shiftKey);
    this.#save();
    if (event.detail === 2) this.#openEditor();
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const [[row, column], { key }, isCommand] = [this.cursor, event, event.ctrlKey || event.metaKey];
    const far = isCommand ? this.lines.length + this.#widths.length : 1;
    const next = column + (event.shiftKey ? -1 : 1);
    if (MOVES[key]) this.moveTo(row + far * MOVES[key][0], column + far * MOVES[key][1], event.shiftKey);
    else if (key === "Tab" && next >= 0 && next < this.#widths.length) this.moveTo(row, next);
    else if (key === "Home" || key === "End")
      this.moveTo(row, key === "Home" ? 0 : this.#widths.length, event.shiftKey);
    else if (key === "Enter" || key === "F2") this.#openEditor();
    else if (key === "Delete" && isCommand) this.removeRows();
    else if (key === "Delete" || key === "Backspace") this.#enter([[""]]);
    else if (key === "a" && isCommand)
      [this.#anchor, this.cursor] = [this.#within([this.lines.length - 2, this.#widths.length]), [0, 0]];
    // The letter itself goes into the editor, which then has the focus.
    else if ((key.length === 1 || key === "Process" || key === "Dead") && (!isCommand || event.altKey))
      return this.#openEditor("");
    else return;
    event.preventDefault();
    this.#drawRows();
  }

  /** @param {KeyboardEvent} event */
  #keyInEditor(event) {
    const [[row, column], { key }] = [this.cursor, event];
    if (event.isComposing || !["Escape", "Enter", "Tab", "ArrowUp", "ArrowDown"].includes(key)) return;
    event.preventDefault();
    if (key === "Escape") this.#editor.value = this.#editor.defaultValue;
    const isNew = this.lines[row].key === null;
    this.#closeEditor();
    if (key === "Tab") this.moveTo(row, column + (event.shiftKey ? -1 : 1));
    else if (key !== "Escape") this.moveTo(row + (key === "ArrowUp" ? -1 : 1), key === "Enter" && isNew ? 0 : column);
    this.#save();
  }

  /** @param {string} [text] in place of the cell's own */
  #openEditor(text) {
    const [row, column] = this.cursor;
    const { is_fixed, title } = this.sheet.data.columns[column];
    if (is_fixed) return;
    const own = this.sheet.text(this.lines[row], column);
    Object.assign(this.#editor, { hidden: false, ariaLabel: title, defaultValue: own, value: text ?? own }).focus();
  }

  /** Each keystroke outlasts a reload. */
  #keepTyped() {
    this.sheet.type(this.lines[this.cursor[0]], this.cursor[1], this.#editor.value);
    this.sheet.unfinished = this.lines[this.cursor[0]].change;
    this.sheet.keep();
  }

  #closeEditor() {
    if (!this.isEditing) return;
    this.#keepTyped();
    const hadFocus = document.activeElement === this.#editor;
    if (hadFocus) this.element.focus();
    this.#editor.hidden = true;
    this.draw();
  }

  /** A new row is sent once the cursor leaves it. @param {boolean} [isLeaving] */
  #save(isLeaving = false) {
    const line = this.lines[this.cursor[0]];
    this.sheet.unfinished = !isLeaving && line?.key === null ? line.change : undefined;
    if (this.sheet.changes.length) attempt(() => working(() => this.sheet.save()));
    this.draw();
  }

  /** One cell fills the whole selection. @param {string[][]} rows */
  #enter(rows) {
    const { top, left, right, lines } = this.#selected();
    const block =
      rows.length === 1 && rows[0].length === 1 ? lines.map(() => Array(right - left + 1).fill(rows[0][0])) : rows;
    for (const [offset, cells] of block.entries()) {
      const line = this.lines[top + offset] ?? { key: null, texts: this.#widths.map(() => "") };
      for (const [at, text] of cells.slice(0, this.#widths.length - left).entries())
        this.sheet.type(line, left + at, text);
    }
    this.#save(block.length > 1 || block[0].length > 1);
  }

  /** @param {ClipboardEvent} event */
  #paste(event) {
    const rows = cellsIn(event.clipboardData?.getData("text/plain") ?? "");
    const isOneCell = rows.length === 1 && rows[0].length === 1;
    if (!this.element.contains(document.activeElement) || (this.isEditing && isOneCell)) return;
    event.preventDefault();
    const room = this.#widths.length - this.#selected().left;
    attempt(() => {
      if (rows.some((cells) => cells.slice(room).some(Boolean)))
        throw new Error("Nothing was pasted: it has more columns than fit from here.");
      if (rows.length > this.sheet.mostChanges)
        throw new Error(`Nothing was pasted: the limit is ${this.sheet.mostChanges} rows at once.`);
      this.#closeEditor();
      this.#enter(rows);
    });
  }

  /** @param {ClipboardEvent} event */
  #copy(event) {
    if (document.activeElement !== this.element) return;
    const { lines, left, right } = this.#selected();
    const rows = lines.map((line) =>
      line.texts.map((_, column) => this.sheet.text(line, column)).slice(left, right + 1),
    );
    event.clipboardData?.setData("text/plain", textOf(rows));
    event.preventDefault();
  }

  /** The editor stays on its row when others come or go. @param {Line} edited */
  #follow(edited) {
    const isIt = (/** @type {Line} */ line) =>
      edited.change
        ? line.change === edited.change
        : edited.key !== null && JSON.stringify(line.key) === JSON.stringify(edited.key);
    const row = this.lines.findIndex(isIt);
    this.cursor = [row >= 0 ? row : edited.key === null ? this.lines.length - 1 : this.cursor[0], this.cursor[1]];
    this.#anchor = this.cursor;
  }

  #selected() {
    const [[top, bottom], [left, right]] = [0, 1].map((at) =>
      [this.cursor[at], this.#anchor[at]].sort((one, other) => one - other),
    );
    return { top, bottom, left, right, lines: this.lines.slice(top, bottom + 1) };
  }

  #cornerOfCursor() {
    return [this.#widths.slice(0, this.cursor[1]).reduce((sum, width) => sum + width, 0), this.cursor[0] * ROW_HEIGHT];
  }

  /** @param {number[]} cell */
  #within([row, column]) {
    return [Math.max(0, Math.min(row, this.lines.length - 1)), Math.max(0, Math.min(column, this.#widths.length - 1))];
  }
}
