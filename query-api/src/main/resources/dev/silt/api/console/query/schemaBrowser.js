// The tables and their columns, as a tree.

import { byId, element, setText } from '../common/dom.js';
import { compact, oneLine } from '../common/format.js';
import { Tree } from '../common/tree.js';
import { quoteName } from '../editor/words.js';
import { USER_SCHEMA } from '../server/catalog.js';
import { firstRows } from './examples.js';

/** @typedef {import('../server/catalog.js').Table} Table */
/** @typedef {import('../common/tree.js').Item} Item */
/** @typedef {{insert: (text: string) => void, open: (example: import('./examples.js').Example) => void}} Actions */

const label = (/** @type {string} */ name) => element('span', { class: 'name' }, oneLine(name));

export class SchemaBrowser {
  #tree = new Tree(byId('schema'));
  #catalog;
  #pulse;
  #actions;
  /** Where each table's number of rows is shown. @type {Map<string, HTMLElement>} */
  #counts = new Map();

  /** @param {import('../server/catalog.js').Catalog} catalog @param {import('../server/pulse.js').Pulse} pulse @param {Actions} actions */
  constructor(catalog, pulse, actions) {
    this.#catalog = catalog;
    this.#pulse = pulse;
    this.#actions = actions;
    pulse.addEventListener('change', () => this.#counts.forEach((target, name) => setText(target, this.#rowCount(name))));
  }

  /** @param {string} filter in lower case */
  show(filter) {
    const items = (/** @type {string} */ schema) =>
      (this.#catalog.tables ?? []).filter((table) => table.schema === schema).flatMap((table) => this.#table(table, filter));
    const schemas = ['system', 'information_schema'].map((schema) => ({
      key: JSON.stringify([filter, schema]),
      startsOpen: filter !== '',
      children: items(schema),
      content: () => [element('span', { class: 'name muted' }, schema)],
    }));
    this.#counts.clear();
    this.#tree.show([...items(USER_SCHEMA), ...schemas.filter((schema) => schema.children.length > 0)]);
  }

  /** Nothing, unless the table's name or some column matches. @param {Table} table @param {string} filter @returns {Item[]} */
  #table(table, filter) {
    const key = JSON.stringify([filter, table.schema, table.name]);
    const named = table.name.toLowerCase().includes(filter);
    const columns = table.columns.filter((column) => named || column.name.toLowerCase().includes(filter)).map((column) => ({
      key: `${key}.${column.name}`,
      title: `Insert ${oneLine(column.name)}`,
      action: () => this.#actions.insert(quoteName(column.name)),
      content: () => [label(column.name), element('small', {}, column.type)],
    }));
    const preview = {
      key: `${key} rows`,
      action: () => this.#actions.open(firstRows(table)),
      content: () => [element('span', { class: 'name link' }, 'Show rows')],
    };
    const content = () => {
      const size = element('small', {}, table.isView ? 'view' : '');
      if (table.schema === USER_SCHEMA && !table.isView) {
        size.textContent = this.#rowCount(table.name);
        this.#counts.set(table.name, size);
      }
      return [label(table.name), size];
    };
    return columns.length === 0 ? [] : [{ key, title: oneLine(table.name), startsOpen: !named, children: [preview, ...columns], content }];
  }

  /** @param {string} name */
  #rowCount(name) {
    const row = this.#pulse.tables.get(name)?.row;
    return row === undefined ? '' : compact(Number(row.row_count));
  }
}
