// The words of Silt's SQL, and how a name is written among them.

import { USER_SCHEMA } from '../server/catalog.js';

const split = (/** @type {string} */ text) => text.trim().split(/\s+/);

/** The words that the parser never takes for names. */
export const RESERVED = split(`
  all and any array as asc between both case cast check collate column constraint create cross current_catalog
  current_date current_schema current_time current_timestamp current_user default desc distinct do else end except false
  fetch for foreign from full group having ilike in inner intersect into is isnull join lateral leading like limit
  localtime localtimestamp natural not notnull null offset on only or order outer placing primary references returning
  select session_user similar some symmetric table tablesample then to trailing true union unique using when where window
  with`);

export const KEYWORDS = [...RESERVED, ...split(`
  add alter analyze begin by checkpoint commit conflict cube delete describe drop exists explain filter following grouping
  if insert interval key left nothing nulls over partition pause preceding rename replace reset resume retry right rollback
  rollup set show source truncate unbounded update values view within`)];

export const TYPES = split(`
  bigint boolean date decimal double integer json real smallint time timestamp timestamptz uuid varbinary varchar`);

/** The commonest. */
export const FUNCTIONS = split(`
  abs approx_count_distinct avg coalesce concat convert_from count date_bin date_trunc dense_rank extract floor
  generate_series greatest lag lead least length lower max max_by median min min_by now nullif percentile_cont rank
  regexp_replace round row_number split_part stddev string_agg substring sum to_char trim upper`);

/** Quoted unless it is plain. A word that is a keyword only in some places is safe everywhere in quotes.
 * @param {string} name */
export function quoteName(name) {
  const isPlain = /^[a-z_][a-z0-9_]*$/i.test(name) && !RESERVED.includes(name.toLowerCase());
  return isPlain && !/^(left|right|values)$/i.test(name) ? name : `"${name.replaceAll('"', '""')}"`;
}

/** @param {{schema: string, name: string}} table */
export function tableName(table) {
  return table.schema === USER_SCHEMA ? quoteName(table.name) : `${table.schema}.${quoteName(table.name)}`;
}

/** @param {string} text */
export function quoteText(text) {
  return `'${text.replaceAll("'", "''")}'`;
}
