// The scripts that were run in this browser, newest first.

import { byId, element } from '../common/dom.js';
import { oneLine } from '../common/format.js';
import { recall, remember } from '../common/memory.js';
import { Tree } from '../common/tree.js';

/** @typedef {{sql: string, at: number}} Entry */

const MOST_ENTRIES = 200;
/** Longer scripts would soon fill what a browser lets a page keep. */
const LONGEST_SCRIPT = 20_000;
const WHEN = new Intl.DateTimeFormat('en-US', { dateStyle: 'medium', timeStyle: 'short', hourCycle: 'h23' });

export class History {
  #tree = new Tree(byId('history'));
  #filter = '';
  #choose;

  /** @param {(sql: string) => void} choose */
  constructor(choose) {
    this.#choose = choose;
    byId('clear-history').addEventListener('click', () => this.#keep([]));
    window.addEventListener('storage', (event) => event.key === 'silt.history' && this.show(this.#filter));
  }

  /** @param {string} sql */
  add(sql) {
    if (sql.length <= LONGEST_SCRIPT) {
      this.#keep([{ sql, at: Date.now() }, ...entries().filter((entry) => entry.sql !== sql)].slice(0, MOST_ENTRIES));
    }
  }

  /** @param {string} filter in lower case */
  show(filter) {
    this.#filter = filter;
    this.#tree.show(entries().filter(({ sql }) => sql.toLowerCase().includes(filter)).map(({ sql, at }) => ({
      key: sql,
      action: () => this.#choose(sql),
      content: () => [element('code', {}, oneLine(sql.replace(/\s+/g, ' '))), element('small', {}, WHEN.format(at))],
    })));
  }

  /** @param {Entry[]} kept */
  #keep(kept) {
    remember('history', JSON.stringify(kept));
    this.show(this.#filter);
  }
}

/** Read afresh each time, since another tab may have added some. @returns {Entry[]} */
function entries() {
  try {
    /** @type {Entry[]} */
    const stored = JSON.parse(recall('history') ?? '[]');
    return stored.filter((entry) => typeof entry.sql === 'string' && Number.isFinite(entry.at));
  } catch {
    return [];
  }
}
