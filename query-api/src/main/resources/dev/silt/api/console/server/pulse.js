// The figures of tables and sources, and their recent past as far as this page has seen it.

import { lookUp } from './client.js';

/** @typedef {Record<string, string>} Row */
/** @typedef {{row: Row, pending: number[]}} TablePulse */
/** @typedef {{row: Row, rates: number[], lags: number[], counts: {at: number, records: number}[]}} SourcePulse */

export const SAMPLES = 120;
/** A rate is taken over this many samples, since commits come in bursts. */
const RATE_SAMPLES = 4;

/** Sends "change" after each refresh. */
export class Pulse extends EventTarget {
  /** @type {Map<string, TablePulse>} */
  tables = new Map();
  /** @type {Map<string, SourcePulse>} */
  sources = new Map();

  async refresh() {
    const tables = await lookUp('SELECT * FROM system.tables ORDER BY lower(name)');
    const sources = await lookUp('SELECT * FROM system.sources ORDER BY lower(name)');
    const at = performance.now();
    this.tables = new Map(tables.map((row) => {
      const pending = append(this.tables.get(row.name)?.pending, Number(row.pending_changes));
      return [row.name, { row, pending }];
    }));
    this.sources = new Map(sources.map((row) => [row.name, advance(this.sources.get(row.name), row, at)]));
    this.dispatchEvent(new Event('change'));
  }
}

/** @param {SourcePulse | undefined} before @param {Row} row @param {number} at @returns {SourcePulse} */
function advance(before, row, at) {
  const records = Number(row.records);
  const counts = [...(before?.counts ?? []), { at, records }].slice(-RATE_SAMPLES);
  const rate = (1000 * Math.max(0, records - counts[0].records)) / (at - counts[0].at);
  return {
    row,
    counts,
    rates: before === undefined ? [] : append(before.rates, rate),
    lags: row.lag === '' ? (before?.lags ?? []) : append(before?.lags, Number(row.lag)),
  };
}

/** @param {number[] | undefined} samples @param {number} sample */
function append(samples, sample) {
  return [...(samples ?? []), sample].slice(-SAMPLES);
}
