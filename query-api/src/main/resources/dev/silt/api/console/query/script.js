// The text that is sent for an excerpt of the editor, and the way back from a place in it.

import { statements, tokenize } from '../editor/tokens.js';

const EXPLAIN = 'EXPLAIN ANALYZE ';

export class Script {
  #prefixAt;

  /** @param {import('../editor/editor.js').Excerpt} excerpt @param {boolean} explains its last statement */
  constructor(excerpt, explains) {
    const last = statements(tokenize(excerpt.sql)).findLast((tokens) => tokens.length > 0)?.[0];
    this.excerpt = excerpt;
    this.isEmpty = last === undefined;
    this.#prefixAt = explains && last !== undefined && last.name !== 'explain' ? last.from : -1;
    this.sql = this.#prefixAt < 0 ? excerpt.sql : excerpt.sql.slice(0, this.#prefixAt) + EXPLAIN + excerpt.sql.slice(this.#prefixAt);
  }

  /** Where in the excerpt the server's line and column are. @param {number} line @param {number} column */
  offsetOf(line, column) {
    const offset = this.sql.split('\n', line - 1).reduce((sum, text) => sum + text.length + 1, column - 1);
    return this.#prefixAt >= 0 && offset > this.#prefixAt ? Math.max(this.#prefixAt, offset - EXPLAIN.length) : offset;
  }
}
