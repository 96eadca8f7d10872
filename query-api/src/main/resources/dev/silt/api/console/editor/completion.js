// Offers what fits at the cursor. Unlike CodeMirror's own source, it knows which tables the statement reads, that names
// match in any case, and which names need quotes.

import { USER_SCHEMA } from '../server/catalog.js';
import { statements, tokenize } from './tokens.js';
import { FUNCTIONS, KEYWORDS, TYPES, quoteName, tableName } from './words.js';

/** @typedef {import('@codemirror/autocomplete').Completion} Completion */
/** @typedef {import('../server/catalog.js').Table} Table */
/** @typedef {import('./tokens.js').Token} Token */

const BEFORE_TABLE = /^(from|join|into|update|table|describe|truncate|checkpoint)$/i;

/** @type {Completion[]} */
const WORDS = [
  ...KEYWORDS.map((word) => ({ label: word.toUpperCase(), type: 'keyword', boost: -1 })),
  ...FUNCTIONS.map((word) => ({ label: word, detail: 'function', type: 'function', boost: -2 })),
  ...TYPES.map((word) => ({ label: word.toUpperCase(), detail: 'type', type: 'type', boost: -3 })),
];

/** @param {() => Table[]} tables @returns {import('@codemirror/autocomplete').CompletionSource} */
export function completeFrom(tables) {
  return ({ state, pos: cursor, explicit }) => {
    const tokens = tokenize(state.doc.toString());
    const touched = tokens.find((token) => token.from < cursor && cursor <= token.to);
    const typed = touched?.kind === 'name' ? touched : undefined;
    if (touched?.kind === 'string' || touched?.kind === 'comment' || !(typed || explicit || touched?.text === '.')) {
      return null;
    }
    const from = typed?.from ?? cursor;
    const ended = tokens.filter((token) => token.text === ';' && token.to <= from).length;
    const statement = statements(tokens)[ended].filter((token) => token !== typed);
    const before = statement.filter((token) => token.to <= from);
    const options = candidates(statement, before, tables());
    if (!typed?.text.startsWith('"')) {
      return explicit || !typed || wantsHelp(typed, before, options) ? { from, options } : null;
    }
    // The editor has closed the quote already, so the whole token is replaced.
    const end = typed.text.length > 1 && typed.text.endsWith('"') ? typed.to : cursor;
    return {
      from: from + 1,
      options: options.filter((option) => typeof option.apply === 'string').map((option) => ({
        ...option,
        apply: (view) => {
          const insert = String(option.apply);
          view.dispatch({ changes: { from, to: end, insert }, selection: { anchor: from + insert.length } });
        },
      })),
    };
  };
}

/** An open list takes the Enter key, so none opens by itself on a whole word, or on what is likely a new alias.
 * @param {Token} typed @param {Token[]} before @param {Completion[]} options */
function wantsHelp(typed, before, options) {
  const isAlias = before.at(-1)?.name === 'as' || (typed.text.length === 1 && before.at(-1)?.text !== '.');
  return !isAlias && !options.some((option) => option.label.toLowerCase() === typed.name);
}

/** @param {Token[]} statement @param {Token[]} before @param {Table[]} tables @returns {Completion[]} */
function candidates(statement, before, tables) {
  const mentioned = mentionedTables(statement, tables);
  if (before.at(-1)?.text === '.') {
    const owner = before.at(-2)?.name ?? '';
    const inSchema = tables.filter((table) => table.schema === owner);
    return mentioned.get(owner)?.columns.map(columnOption)
      ?? inSchema.map((table) => ({ label: table.name, apply: quoteName(table.name), detail: 'table' }));
  }
  const wantsTable = BEFORE_TABLE.test(before.at(-1)?.text ?? '');
  const own = tables.filter((table) => table.schema === USER_SCHEMA);
  const tableOptions = (wantsTable ? tables : own).map((table) => ({
    label: table.schema === USER_SCHEMA ? table.name : tableName(table),
    apply: tableName(table),
    detail: table.isView ? 'view' : 'table',
    boost: table.schema === USER_SCHEMA ? 0 : -1,
  }));
  if (wantsTable) {
    return [...tableOptions, ...WORDS.filter((word) => word.label === 'generate_series')];
  }
  const columns = (mentioned.size > 0 ? [...mentioned.values()] : own).flatMap((table) => table.columns);
  const distinct = new Map(columns.map((column) => [column.name.toLowerCase(), column]));
  return [...(before.length > 0 ? [...[...distinct.values()].map(columnOption), ...tableOptions] : []), ...WORDS];
}

/** The tables that a statement names, under their names and their aliases. @param {Token[]} statement @param {Table[]} tables */
function mentionedTables(statement, tables) {
  const byName = new Map(tables.map((table) => [`${table.schema}.${table.name.toLowerCase()}`, table]));
  /** @type {Map<string, Table>} */
  const mentioned = new Map();
  statement.forEach((token, index) => {
    const schema = statement[index - 1]?.text === '.' ? statement[index - 2]?.name : USER_SCHEMA;
    const table = byName.get(`${schema}.${token.name}`);
    if (table !== undefined) {
      const alias = statement[index + (statement[index + 1]?.name === 'as' ? 2 : 1)];
      mentioned.set(token.name, table);
      if (alias?.kind === 'name' && !KEYWORDS.includes(alias.text.toLowerCase())) {
        mentioned.set(alias.name, table);
      }
    }
  });
  return mentioned;
}

/** @param {import('../server/resultReader.js').Column} column @returns {Completion} */
function columnOption(column) {
  return { label: column.name, apply: quoteName(column.name), detail: column.type, boost: 1 };
}
