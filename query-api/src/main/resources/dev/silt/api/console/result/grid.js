// The result as a table. Only the cells in view exist, so its cost does not depend on the size of the result.

import { announce, element } from '../common/dom.js';
import { oneLine } from '../common/format.js';
import { isNumeric } from '../server/resultReader.js';
import { showValue } from './valueDialog.js';

/** @typedef {import('../server/client.js').Result} Result */

const ROW_HEIGHT = 26;
const HEADER_HEIGHT = 42;
const CELL_PADDING = 24;
const SPARE_ROWS = 8;
const SAMPLED_ROWS = 500;
/** Wider than any number, so that none is ever cut. */
const WIDEST_CHARACTERS = 48;

export class Grid {
  #root;
  #sheet = element('div', { class: 'sheet', role: 'rowgroup' });
  /** @type {Result} */
  #result = { columns: [], rows: [], stats: null };
  /** The rows that a live run replaced, to show what changed. @type {Result['rows'] | null} */
  #earlier = null;
  /** In characters. @type {number[]} */
  #widths = [];
  /** Where each column starts, after the row numbers, and where the last ends. */
  #edges = [0];
  #row = 0;
  #column = 0;

  /** @param {HTMLElement} root */
  constructor(root) {
    this.#root = root;
    root.append(this.#sheet);
    root.style.setProperty('--row-height', `${ROW_HEIGHT}px`);
    root.style.setProperty('--header-height', `${HEADER_HEIGHT}px`);
    root.addEventListener('scroll', () => this.#draw());
    root.addEventListener('keydown', (event) => this.#press(event));
    root.addEventListener('mousedown', (event) => this.#point(event));
    root.addEventListener('dblclick', () => this.#open());
    document.addEventListener('copy', (event) => this.#copy(event));
    new ResizeObserver(() => this.#draw()).observe(root);
  }

  /** @param {Result} result @param {boolean} continues whether it is a newer answer to the same query */
  show(result, continues) {
    const { columns, rows } = result;
    this.#earlier = continues ? this.#result.rows : null;
    this.#result = result;
    this.#widths = columns.map((_, index) => Math.max(widthOf(result, index), continues ? this.#widths[index] : 0));
    const character = characterWidth();
    const pixels = (/** @type {number} */ characters) => Math.ceil(characters * character) + CELL_PADDING;
    this.#edges = [pixels(String(rows.length).length)];
    this.#widths.forEach((width, index) => this.#edges.push(this.#edges[index] + pixels(width)));
    this.#sheet.style.width = `${this.#edges.at(-1)}px`;
    this.#root.style.setProperty('--sheet-width', this.#sheet.style.width);
    this.#sheet.style.height = `${HEADER_HEIGHT + rows.length * ROW_HEIGHT}px`;
    this.#root.ariaRowCount = String(rows.length + 1);
    this.#root.ariaColCount = String(columns.length + 1);
    if (continues) {
      this.#row = Math.max(0, Math.min(this.#row, rows.length - 1));
    } else {
      this.#row = 0;
      this.#column = 0;
      this.#root.scrollTo(0, 0);
    }
    this.#draw();
    this.#earlier = null;
  }

  #draw() {
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = this.#root;
    const { columns, rows } = this.#result;
    const shown = [...columns.keys()].filter((index) =>
      index === this.#column || (this.#edges[index + 1] > scrollLeft && this.#edges[index] < scrollLeft + clientWidth));
    const first = Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const end = Math.min(rows.length, Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT) + SPARE_ROWS);
    const lines = [this.#line(-1, shown.map((column) => this.#heading(column)))];
    for (let row = first; row < end; row++) {
      lines.push(this.#line(row, shown.map((column) => this.#cell(row, column))));
    }
    this.#sheet.replaceChildren(...lines);
    this.#markCurrent();
  }

  /** @param {number} row -1 for the header @param {HTMLElement[]} cells */
  #line(row, cells) {
    const role = row < 0 ? 'columnheader' : 'rowheader';
    const number = element('div', { role, class: 'row-number', 'aria-colindex': 1 }, row < 0 ? '#' : String(row + 1));
    number.style.width = `${this.#edges[0]}px`;
    const line = element('div', { role: 'row', class: row < 0 ? 'head' : null, 'aria-rowindex': row + 2 }, number, ...cells);
    line.style.top = row < 0 ? '0' : `${HEADER_HEIGHT + row * ROW_HEIGHT}px`;
    return line;
  }

  /** @param {number} column */
  #heading(column) {
    const { name, type } = this.#result.columns[column];
    return this.#place(column, element('div', { role: 'columnheader', title: name },
      element('b', {}, oneLine(name)), element('small', {}, type.toLowerCase())));
  }

  /** @param {number} row @param {number} column */
  #cell(row, column) {
    const value = this.#result.rows[row][column];
    const cell = element('div', { role: 'gridcell', id: `cell-${row}-${column}` }, value === null ? 'NULL' : oneLine(value));
    if (value === null || value === '') {
      cell.className = value === null ? 'null' : 'empty';
      cell.ariaLabel = value === null ? 'NULL, no value' : 'empty text';
    }
    cell.classList.toggle('changed', this.#earlier !== null && this.#earlier[row]?.[column] !== value);
    return this.#place(column, cell);
  }

  /** @param {number} column @param {HTMLElement} cell */
  #place(column, cell) {
    cell.ariaColIndex = String(column + 2);
    cell.classList.toggle('number', isNumeric(this.#result.columns[column]));
    cell.style.left = `${this.#edges[column]}px`;
    cell.style.width = `${this.#edges[column + 1] - this.#edges[column]}px`;
    return cell;
  }

  #markCurrent() {
    this.#sheet.querySelector('.current')?.classList.remove('current');
    const cell = this.#sheet.querySelector(`#cell-${this.#row}-${this.#column}`);
    cell?.classList.add('current');
    this.#root.setAttribute('aria-activedescendant', cell?.id ?? '');
  }

  /** @param {MouseEvent} event */
  #point(event) {
    const cell = /** @type {Element} */ (event.target).closest('[role=gridcell]');
    if (cell !== null) {
      [this.#row, this.#column] = cell.id.split('-').slice(1).map(Number);
      this.#markCurrent();
    }
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const page = Math.max(1, Math.floor((this.#root.clientHeight - HEADER_HEIGHT) / ROW_HEIGHT));
    const far = event.ctrlKey || event.metaKey ? Infinity : 0;
    /** @type {Record<string, [number, number]>} */
    const steps = {
      ArrowUp: [-1 - far, 0],
      ArrowDown: [1 + far, 0],
      ArrowLeft: [0, -1 - far],
      ArrowRight: [0, 1 + far],
      PageUp: [-page, 0],
      PageDown: [page, 0],
      Home: [-far, -Infinity],
      End: [far, Infinity],
    };
    if (event.key === 'Enter' && far === 0) {
      event.preventDefault();
      this.#open();
    } else if (Object.hasOwn(steps, event.key) && !event.altKey) {
      event.preventDefault();
      this.#move(...steps[event.key]);
    }
  }

  /** @param {number} down @param {number} right */
  #move(down, right) {
    const root = this.#root;
    this.#row = Math.max(0, Math.min(this.#row + down, this.#result.rows.length - 1));
    this.#column = Math.max(0, Math.min(this.#column + right, this.#result.columns.length - 1));
    const top = this.#row * ROW_HEIGHT;
    root.scrollTo(
      Math.min(this.#edges[this.#column] - this.#edges[0], Math.max(root.scrollLeft, this.#edges[this.#column + 1] - root.clientWidth)),
      Math.min(top, Math.max(root.scrollTop, top + ROW_HEIGHT + HEADER_HEIGHT - root.clientHeight)),
    );
    this.#draw();
  }

  #open() {
    const row = this.#result.rows[this.#row];
    if (row !== undefined) {
      showValue(this.#result.columns[this.#column], this.#row, row[this.#column]);
    }
  }

  /** @param {ClipboardEvent} event */
  #copy(event) {
    const row = this.#result.rows[this.#row];
    if (document.activeElement === this.#root && row !== undefined) {
      event.clipboardData?.setData('text/plain', row[this.#column] ?? '');
      event.preventDefault();
      announce('Copied');
    }
  }
}

/** Text is judged by its first rows, and numbers by all of theirs. @param {Result} result @param {number} index */
function widthOf({ columns, rows }, index) {
  const column = columns[index];
  const isNumber = isNumeric(column);
  let widest = Math.max('NULL'.length, column.name.length, column.type.length * 0.85);
  for (let row = 0; row < (isNumber ? rows.length : Math.min(rows.length, SAMPLED_ROWS)); row++) {
    const value = rows[row][index] ?? '';
    widest = Math.max(widest, isNumber ? value.length : printedWidth(value));
  }
  return Math.min(widest, WIDEST_CHARACTERS);
}

/** East Asian characters and emoji take two places. @param {string} text */
function printedWidth(text) {
  return oneLine(text, WIDEST_CHARACTERS).replace(/[\u2e80-\ud7ff\uff00-\uff60]/g, '..').length;
}

/** Measured outside the grid, which may be hidden. */
function characterWidth() {
  const probe = element('span', { class: 'grid-probe' }, '0'.repeat(100));
  document.body.append(probe);
  const { width } = probe.getBoundingClientRect();
  probe.remove();
  return width / 100;
}
