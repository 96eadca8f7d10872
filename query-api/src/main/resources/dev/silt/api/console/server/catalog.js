// The server's tables and their columns.

import { lookUp } from './client.js';

/**
 * @typedef {object} Table
 * @property {string} schema
 * @property {string} name
 * @property {boolean} isView
 * @property {import('./resultReader.js').Column[]} columns
 */

export const USER_SCHEMA = 'public';

const COLUMNS = `
  SELECT table_schema, table_name, table_type, column_name, data_type, numeric_precision, numeric_scale
  FROM information_schema.tables JOIN information_schema.columns USING (table_schema, table_name)
  WHERE table_schema IN ('public', 'system', 'information_schema')
  ORDER BY table_schema, lower(table_name), ordinal_position`;

/** The standard's names for types, and those that results use. @type {Record<string, string>} */
const TYPE_NAMES = {
  'character varying': 'varchar',
  'double precision': 'double',
  'time without time zone': 'time',
  'timestamp without time zone': 'timestamp',
  'timestamp with time zone': 'timestamptz',
  bytea: 'varbinary',
};

/** Sends "change" whenever a refresh finds other definitions. */
export class Catalog extends EventTarget {
  /** Null until the first answer. @type {Table[] | null} */
  tables = null;
  #latestRefresh = 0;

  async refresh() {
    const refresh = ++this.#latestRefresh;
    /** @type {Table[]} */
    const tables = [];
    for (const row of await lookUp(COLUMNS)) {
      if (tables.at(-1)?.name !== row.table_name || tables.at(-1)?.schema !== row.table_schema) {
        const isView = row.table_type === 'VIEW' && row.table_schema === USER_SCHEMA;
        tables.push({ schema: row.table_schema, name: row.table_name, isView, columns: [] });
      }
      const type = row.data_type === 'numeric'
        ? `decimal(${row.numeric_precision},${row.numeric_scale})`
        : (TYPE_NAMES[row.data_type] ?? row.data_type);
      tables.at(-1)?.columns.push({ name: row.column_name, type });
    }
    if (refresh === this.#latestRefresh && JSON.stringify(tables) !== JSON.stringify(this.tables)) {
      this.tables = tables;
      this.dispatchEvent(new Event('change'));
    }
  }

  get userTables() {
    return (this.tables ?? []).filter((table) => table.schema === USER_SCHEMA);
  }
}
