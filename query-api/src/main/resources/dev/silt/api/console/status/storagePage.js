// A card for each table with its row groups, and the checkpoints as they happen.

import { button, byId, element } from '../common/dom.js';
import { bytes, clock, count, counted, duration, oneLine } from '../common/format.js';
import { quoteName } from '../editor/words.js';
import { lookUp } from '../server/client.js';
import { Figure, Listing, command, keepCards } from './parts.js';
import { RowGroups, TILES } from './rowGroups.js';

const CHECKPOINTS = 'SELECT * FROM system.checkpoints ORDER BY id DESC LIMIT 30';

export class StoragePage {
  /** @type {Map<string, TableCard>} */
  #cards = new Map();
  #checkpoints = new Listing('Checkpoints', ['Time', 'Step', 'Changes', 'Written', 'Took'], ['Changes', 'Written', 'Took']);
  #pulse;

  /** @param {import('../server/pulse.js').Pulse} pulse */
  constructor(pulse) {
    this.#pulse = pulse;
    byId('checkpoints').append(this.#checkpoints.element);
  }

  async refresh() {
    const tiles = Map.groupBy(await lookUp(TILES), (row) => row.table_name);
    const checkpoints = await lookUp(CHECKPOINTS);
    const { tables } = this.#pulse;
    byId('no-tables').hidden = tables.size > 0;
    keepCards(byId('table-cards'), this.#cards, [...tables.keys()], (name) => new TableCard(name));
    tables.forEach((table, name) => this.#cards.get(name)?.show(table, tiles.get(name) ?? []));
    byId('no-checkpoints').hidden = checkpoints.length > 0;
    this.#checkpoints.element.hidden = checkpoints.length === 0;
    this.#checkpoints.show(checkpoints.map((row) => [
      clock(row.finished_at),
      describe(row),
      row.step === 'persist' ? '' : count(row.changes),
      bytes(Number(row.bytes_written)),
      duration(Number(row.elapsed_ms)),
    ]));
  }
}

/** @param {import('../server/pulse.js').Row} checkpoint */
function describe({ step, table_name: table, row_groups: groups }) {
  return step === 'persist'
    ? 'Cut the log'
    : `${oneLine(table, 60)}, ${counted(groups, step === 'rewrite' ? 'group' : 'index group')}`;
}

class TableCard {
  #rows = new Figure('Rows', 'rows');
  #groupCount = new Figure('Row groups', 'groups');
  #size = new Figure('On disk', 'size');
  #pending = new Figure('Pending changes', 'pending');
  #groups = new RowGroups();
  #refusal = element('p', { class: 'notice bad', role: 'alert', hidden: '' });

  /** @param {string} name */
  constructor(name) {
    const checkpoint = button('Checkpoint', () => command(`CHECKPOINT ${quoteName(name)}`, this.#refusal),
      { title: 'Fold the pending changes into the row groups now' });
    this.element = element('section', { class: 'card', 'aria-label': `Table ${name}` },
      element('header', {}, element('h2', {}, oneLine(name)), this.#groups.caption, checkpoint),
      this.#refusal,
      element('dl', {}, ...[this.#rows, this.#groupCount, this.#size, this.#pending].map((figure) => figure.element)),
      this.#groups.strip);
  }

  /** @param {import('../server/pulse.js').TablePulse} table @param {import('../server/pulse.js').Row[]} tiles */
  show({ row, pending }, tiles) {
    this.#rows.show(count(row.row_count));
    this.#groupCount.show(count(row.row_groups));
    this.#size.show(bytes(Number(row.bytes_on_disk)));
    this.#pending.show(count(row.pending_changes), pending);
    this.#groups.show(tiles);
  }
}
