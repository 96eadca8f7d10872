// Sends SQL to the server.

import { ResultReader } from './resultReader.js';
import { askForToken, currentToken } from './token.js';

/**
 * @typedef {object} Result
 * @property {import('./resultReader.js').Column[]} columns
 * @property {import('./resultReader.js').Value[][]} rows
 * @property {import('./resultReader.js').Stats | null} stats null if these are only the first rows
 */
/**
 * @typedef {object} Options
 * @property {boolean} [readOnly] has the server refuse a script that writes
 * @property {boolean} [quiet] as readOnly, and leaves no entry in system.queries
 * @property {string[]} [values] of $1, $2 and so on
 * @property {AbortSignal} [signal]
 */

const MOST_ROWS = 100_000;
const MOST_CHARACTERS = 64 << 20;
/** The server lists this much of a script in system.queries. */
const LISTED_CHARACTERS = 4000;

export class QueryError extends Error {
  /** @param {import('./resultReader.js').Problem} problem */
  constructor({ code, message, line, column }) {
    super(message);
    this.code = code;
    this.line = line;
    this.column = column;
  }

  /** @param {unknown} thrown */
  static from(thrown) {
    if (thrown instanceof QueryError) {
      return thrown;
    }
    reportError(thrown);
    return new QueryError({ code: 'bug_in_the_console', message: String(thrown) });
  }

  /** Whether the same request may well succeed in a moment. */
  get isPassing() {
    return ['unreachable', 'cut_short', 'unavailable', 'overloaded'].includes(this.code);
  }
}

/** Resolves to a whole result, or to one that says that it is not. @param {string} sql @param {Options} options
 * @returns {Promise<Result>} */
export async function query(sql, options = {}) {
  const response = await post(sql, { format: 'json' }, options);
  const chunks = /** @type {ReadableStream<Uint8Array>} */ (response.body).getReader();
  const decoder = new TextDecoder();
  const reader = new ResultReader();
  let characters = 0;
  while (reader.rows.length <= MOST_ROWS && characters <= MOST_CHARACTERS) {
    const chunk = await chunks.read().catch(() => null);
    if (chunk === null || chunk.done) {
      const { stats, error } = reader.finish();
      if (stats === undefined) {
        throw error === undefined ? await explainBreak(sql, options) : new QueryError(error);
      }
      const isWhole = reader.rows.length <= MOST_ROWS;
      return { columns: reader.columns ?? [], rows: reader.rows.slice(0, MOST_ROWS), stats: isWhole ? stats : null };
    }
    const text = decoder.decode(chunk.value, { stream: true });
    characters += text.length;
    reader.add(text);
  }
  await chunks.cancel().catch(() => {});
  const { error } = reader.finish();
  if (error !== undefined) {
    throw new QueryError(error);
  }
  return { columns: reader.columns ?? [], rows: reader.rows.slice(0, MOST_ROWS), stats: null };
}

/** For the console's own questions: each row as an object. @param {string} sql @param {string[]} values
 * @returns {Promise<Record<string, string>[]>} in which NULL is the empty string */
export async function lookUp(sql, ...values) {
  const { columns, rows } = await query(sql, { quiet: true, values });
  return rows.map((row) => Object.fromEntries(columns.map((column, index) => [column.name, row[index] ?? ''])));
}

/** The whole result of a script that only reads.
 * @param {string} sql @param {Record<string, string>} format @param {AbortSignal} signal */
export async function fetchFile(sql, format, signal) {
  const options = { readOnly: true, signal };
  const response = await post(sql, format, options);
  try {
    return await response.blob();
  } catch {
    throw await explainBreak(sql, options);
  }
}

/** @param {string} sql @param {Record<string, string>} format @param {Options} options @returns {Promise<Response>} */
async function post(sql, format, options) {
  const { readOnly, quiet, values, signal } = options;
  const parameters = new URLSearchParams({ ...format, ...(quiet ? { quiet: 'true' } : {}) });
  if (readOnly) {
    parameters.set('read_only', 'true');
  }
  const token = currentToken();
  const response = await fetch(`v1/sql?${parameters}`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', ...(token === null ? {} : { Authorization: `Bearer ${token}` }) },
    body: JSON.stringify({ sql, params: values ?? [] }),
    signal,
  }).catch(() => {
    throw signal?.aborted ? cancelled() : new QueryError({ code: 'unreachable', message: 'the server does not answer' });
  });
  if (response.ok) {
    return response;
  }
  const body = await response.json().catch(() => null);
  const failure = new QueryError(body?.error ?? { code: 'unreachable', message: `the answer was HTTP ${response.status}` });
  if (response.status === 401) {
    await askForToken(token, failure.message);
    // A token can be revoked in the middle of a script, so one that may write is not sent twice.
    if (readOnly || quiet) {
      return post(sql, format, options);
    }
  }
  throw failure;
}

/** A browser may drop the last bytes before a broken connection, and with them the cause. The server still has it.
 * @param {string} sql @param {Options} options */
async function explainBreak(sql, options) {
  if (options.signal?.aborted) {
    return cancelled();
  }
  const isOwnQuestion = options.values !== undefined;
  const [latest] = isOwnQuestion ? [] : await lookUp(
    'SELECT error FROM system.queries WHERE sql = $1 ORDER BY id DESC LIMIT 1',
    sql.length > LISTED_CHARACTERS ? `${sql.slice(0, LISTED_CHARACTERS)}…` : sql,
  ).catch(() => []);
  return new QueryError({ code: 'cut_short', message: latest?.error || 'the connection broke before the result ended' });
}

function cancelled() {
  return new QueryError({ code: 'cancelled', message: 'statements that had finished stay committed' });
}
