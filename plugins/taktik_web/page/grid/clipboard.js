// Cells as spreadsheets put them on the clipboard: tabs between them, and quotes around those that hold a tab or a line.

/** @param {string} text */
export function cellsIn(text) {
  const rows = [/** @type {string[]} */ ([])];
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n?|\n|$)/y;
  for (let found = cell.exec(text); found; found = cell.exec(text)) {
    rows[rows.length - 1].push(found[1]?.replaceAll('""', '"') ?? found[2]);
    if (found[3] === "" || (found[3] !== "\t" && cell.lastIndex === text.length)) break;
    if (found[3] !== "\t") rows.push([]);
  }
  // An apostrophe in front only tells a spreadsheet that a text is no formula.
  return rows.map((row) => row.map((one) => one.replace(/^'(?='*[=+\-@])/, "")));
}

/** A spreadsheet must not run a name as a formula. @param {string[][]} rows */
export function textOf(rows) {
  const harmless = (/** @type {string} */ cell) =>
    /^'*[=+\-@]/.test(cell) && Number.isNaN(Number(cell)) ? `'${cell}` : cell;
  const quoted = (/** @type {string} */ cell) => (/[\t\r\n"]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return rows.map((row) => row.map(harmless).map(quoted).join("\t")).join("\n");
}
