// Reads a JSON result as it arrives. Numbers stay the text that the server wrote, since JSON.parse would round them.

/** @typedef {{name: string, type: string}} Column */
/** @typedef {string | null} Value */
/** @typedef {{elapsed_ms: number, rows_scanned: number, rows_changed: number}} Stats */
/** @typedef {{code: string, message: string, line?: number, column?: number}} Problem */

/** No string can hold this, since its quotes would be escaped. */
const ROWS_START = '],"rows":[';
const BARE_VALUE = /[^,\]]+/y;

export class ResultReader {
  /** @type {Column[] | null} */
  columns = null;
  /** @type {Value[][]} */
  rows = [];
  #text = '';
  /** An unfinished row is tried again once its text has doubled, so that a huge value is not read over and over. */
  #retryLength = 0;

  /** @param {string} chunk */
  add(chunk) {
    this.#text += chunk;
    if (this.#text.length >= this.#retryLength) {
      this.#takeRows();
      this.#retryLength = 2 * this.#text.length;
    }
  }

  /** What follows the rows. It has neither member if the text was cut short.
   * @returns {{stats?: Stats, error?: Problem}} */
  finish() {
    this.#takeRows();
    try {
      return this.#text.startsWith('],') ? JSON.parse(`{${this.#text.slice(2)}`) : {};
    } catch {
      return {};
    }
  }

  #takeRows() {
    let position = 0;
    if (this.columns === null) {
      const end = this.#text.indexOf(ROWS_START);
      if (end < 0) {
        return;
      }
      this.columns = JSON.parse(`${this.#text.slice(0, end)}]}`).columns;
      position = end + ROWS_START.length;
    }
    for (let next = position; next >= 0; next = this.#takeRow(position)) {
      position = next;
    }
    this.#text = this.#text.slice(position);
  }

  /** Returns the position after the row, or -1 if no whole row is there. @param {number} start */
  #takeRow(start) {
    const text = this.#text;
    let position = text[start] === ',' ? start + 1 : start;
    if (text[position] !== '[') {
      return -1;
    }
    /** @type {Value[]} */
    const row = [];
    for (position++; text[position] !== ']'; position += text[position] === ',' ? 1 : 0) {
      const isString = text[position] === '"';
      const end = isString ? endOfString(text, position) : endOfBareValue(text, position);
      if (end < 0 || end >= text.length) {
        return -1;
      }
      const source = text.slice(position, end);
      row.push(isString ? JSON.parse(source) : source === 'null' ? null : source);
      position = end;
    }
    this.rows.push(row);
    return position + 1;
  }
}

/** @param {string} text @param {number} start */
function endOfString(text, start) {
  for (let quote = text.indexOf('"', start + 1); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text[quote - 1 - backslashes] === '\\') {
      backslashes++;
    }
    if (backslashes % 2 === 0) {
      return quote + 1;
    }
  }
  return -1;
}

/** @param {string} text @param {number} start */
function endOfBareValue(text, start) {
  BARE_VALUE.lastIndex = start;
  return BARE_VALUE.test(text) ? BARE_VALUE.lastIndex : -1;
}

/** @param {Column} column */
export function isNumeric(column) {
  return /^(SMALLINT|INTEGER|BIGINT|REAL|DOUBLE|DECIMAL)/.test(column.type);
}
