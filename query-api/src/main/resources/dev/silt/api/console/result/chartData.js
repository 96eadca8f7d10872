// Turns a result into series. Numbers are rounded to place them, and keep their text for the legend.

import { isNumeric } from '../server/resultReader.js';

/** @typedef {import('../server/client.js').Result} Result */
/** Columns by position. A y of -1 is every number, and a split of -1 is none.
 * @typedef {{x: number, y: number, split: number, bars: boolean}} Choice */
/** @typedef {{label: string, texts: (string | null)[], values: (number | null)[]}} Series */
/** @typedef {{axis: 'time' | 'number' | 'category', positions: number[], labels: string[], series: Series[], notes: string[]}} ChartData */

export const MOST_SERIES = 8;
const MOST_CATEGORIES = 200;
/** Beyond this, a JavaScript number no longer tells neighbouring integers apart. */
const LARGEST_POSITION = Number.MAX_SAFE_INTEGER;

/** @param {import('../server/resultReader.js').Column} column */
const isTime = (column) => /^(DATE|TIMESTAMP)/.test(column.type);

/** Null if there is nothing to draw. @param {Result} result @returns {Choice | null} */
export function guessChoice({ columns, rows }) {
  const firstLabel = columns.findIndex((column) => !isNumeric(column));
  const x = Math.max(0, firstLabel);
  const numbers = [...columns.keys()].filter((index) => isNumeric(columns[index]));
  if (numbers.length === 0) {
    return null;
  }
  const y = numbers.find((index) => index > x) ?? numbers[0];
  const repeats = new Set(rows.map((row) => row[x])).size < rows.length;
  const split = repeats ? columns.findIndex((column, index) => index !== x && !isNumeric(column) && !isTime(column)) : -1;
  return { x, y, split, bars: !isTime(columns[x]) && !isNumeric(columns[x]) };
}

/** @param {Result} result @param {Choice} choice @returns {ChartData} */
export function chartData({ columns, rows }, { x, y, split }) {
  const fitsNumber = isNumeric(columns[x]) && !rows.some((row) => Math.abs(Number(row[x])) > LARGEST_POSITION);
  const axis = isTime(columns[x]) ? 'time' : fitsNumber ? 'number' : 'category';
  const notes = [];
  let labels = [...new Set(rows.map((row) => row[x]))];
  const position = (/** @type {string | null} */ label) => (label === null ? NaN : axis === 'time' ? seconds(label) : Number(label));
  if (axis !== 'category') {
    labels = labels.map((label) => ({ label, at: position(label) })).filter(({ at }) => Number.isFinite(at))
      .sort((first, second) => first.at - second.at).map(({ label }) => label);
  } else if (labels.length > MOST_CATEGORIES) {
    labels.length = MOST_CATEGORIES;
  }
  const slots = new Map(labels.map((label, index) => [label, index]));
  const measures = y >= 0 ? [y] : [...columns.keys()].filter((index) => index !== x && isNumeric(columns[index]));

  /** @type {Map<string, Series>} */
  const series = new Map();
  let unplaced = 0;
  let repeated = 0;
  for (const row of rows) {
    const slot = slots.get(row[x]);
    for (const measure of measures) {
      const key = JSON.stringify([measure, row[split]]);
      if (!series.has(key) && series.size < MOST_SERIES) {
        const parts = [...(split < 0 ? [] : [row[split] ?? 'NULL']), ...(split < 0 || y < 0 ? [columns[measure].name] : [])];
        series.set(key, { label: parts.join(' · '), texts: new Array(labels.length), values: new Array(labels.length).fill(null) });
      }
      const target = series.get(key);
      if (slot === undefined || target === undefined) {
        unplaced++;
      } else if (slot in target.texts) {
        repeated++;
      } else {
        const value = Number(row[measure] ?? NaN);
        target.texts[slot] = row[measure];
        target.values[slot] = Number.isFinite(value) ? value : null;
      }
    }
  }
  if (unplaced > 0) {
    const limit = axis === 'category' ? `${MOST_CATEGORIES} categories` : 'only a finite X';
    notes.push(`Left out: ${unplaced} of the values. A chart takes ${MOST_SERIES} series, and ${limit}.`);
  }
  if (repeated > 0) {
    notes.push(`Left out: ${repeated} of the values, for repeating an X. Group the query, or split the chart.`);
  }
  return {
    axis,
    positions: labels.map((label, index) => (axis === 'category' ? index : position(label))),
    labels: labels.map((label) => label ?? 'NULL'),
    // By name, so that each keeps its colour when a live result changes its order.
    series: [...series.values()].sort((first, second) => first.label.localeCompare(second.label, 'en', { numeric: true })),
    notes,
  };
}

/** A time without a zone is drawn as it is written, which on an axis in UTC means reading it as UTC. @param {string} text */
function seconds(text) {
  return Date.parse(text.includes('T') && !text.endsWith('Z') ? `${text}Z` : text) / 1000;
}
