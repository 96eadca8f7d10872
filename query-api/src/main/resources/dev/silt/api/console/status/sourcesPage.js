// A card for each source: its state, rate and lag, its partitions, and its dead letters.

import { button, byId, element, setNotice, setText } from '../common/dom.js';
import { clock, count, oneLine } from '../common/format.js';
import { quoteName, quoteText } from '../editor/words.js';
import { FOLLOW_TOPIC } from '../query/examples.js';
import { QueryError, lookUp } from '../server/client.js';
import { Figure, Listing, command, keepCards } from './parts.js';

/** @typedef {(example: import('../query/examples.js').Example) => void} Open */

/** Up to this many, there is room to list the partitions unasked. */
const FEW_SOURCES = 2;
const LETTER_COUNTS = 'SELECT source, count(*) AS letters FROM system.dead_letters GROUP BY source';
const LATEST_LETTERS = `
  SELECT failed_at, topic, kafka_partition, kafka_offset, state, left(reason, 500) AS reason,
         substring(raw_value, 1, 500) AS value
  FROM system.dead_letters WHERE source = $1 ORDER BY id DESC LIMIT 10`;
const PARTITIONS = `
  SELECT topic, kafka_partition, next_offset, lag FROM system.partitions
  WHERE source = $1 ORDER BY topic, kafka_partition LIMIT 1000`;

export class SourcesPage {
  /** @type {Map<string, SourceCard>} */
  #cards = new Map();
  #mayReadLetters = true;
  #pulse;
  #open;

  /** @param {import('../server/pulse.js').Pulse} pulse @param {Open} open */
  constructor(pulse, open) {
    this.#pulse = pulse;
    this.#open = open;
    byId('add-source').addEventListener('click', () => open(FOLLOW_TOPIC));
  }

  async refresh() {
    const { sources } = this.#pulse;
    byId('no-sources').hidden = sources.size > 0;
    keepCards(byId('source-cards'), this.#cards, [...sources.keys()], (name) => new SourceCard(name, this.#open, sources.size <= FEW_SOURCES));
    sources.forEach((source, name) => this.#cards.get(name)?.show(source));
    const letters = await this.#countLetters();
    for (const [name, card] of this.#cards) {
      await card.showDetails(letters && Number(letters.find((row) => row.source === name)?.letters ?? 0));
    }
  }

  /** Null if the token's role may not read them. */
  async #countLetters() {
    try {
      return this.#mayReadLetters ? await lookUp(LETTER_COUNTS) : null;
    } catch (thrown) {
      if (QueryError.from(thrown).code !== 'forbidden') {
        throw thrown;
      }
      this.#mayReadLetters = false;
      return null;
    }
  }
}

class SourceCard {
  #name;
  #isActive = true;
  #state = element('span', { class: 'badge' });
  #route = element('p', { class: 'route' });
  #reason = element('p', { class: 'notice', hidden: '' });
  #refusal = element('p', { class: 'notice bad', role: 'alert', hidden: '' });
  #rate = new Figure('Records a second', 'rate');
  #lag = new Figure('Lag, in records', 'lag');
  #records = new Figure('Records in all', 'records');
  #letterCount = new Figure('Dead letters', 'letters');
  #partitions = new Listing('Partitions', ['Topic', 'Partition', 'Next offset', 'Lag'], ['Partition', 'Next offset', 'Lag']);
  #letters = new Listing('Latest dead letters', ['Time', 'Record', 'State', 'Reason', 'Start of the value'], []);
  #partitionSection = element('details', { class: 'partitions' }, element('summary', {}, 'Partitions'), this.#partitions.element);
  #letterSection;
  #pause;

  /** @param {string} name @param {Open} open @param {boolean} listsPartitions */
  constructor(name, open, listsPartitions) {
    const alter = (/** @type {string} */ action) => command(`ALTER SOURCE ${quoteName(name)} ${action}`, this.#refusal);
    const allLetters = `SELECT * FROM system.dead_letters WHERE source = ${quoteText(name)} ORDER BY id DESC`;
    this.#name = name;
    this.#partitionSection.open = listsPartitions;
    this.#pause = button('Pause', () => alter(this.#isActive ? 'PAUSE' : 'RESUME'));
    this.#letterSection = element('div', { class: 'dead-letters', hidden: '' },
      element('header', {},
        element('h3', {}, 'Latest dead letters'),
        button('Query all', () => open({ title: name, about: '', sql: allLetters })),
        button('Retry all', () => alter('RETRY DEAD LETTERS'))),
      this.#letters.element);
    this.element = element('section', { class: 'card', 'aria-label': `Source ${name}` },
      element('header', {}, element('h2', {}, oneLine(name)), this.#state, this.#route, this.#pause),
      this.#reason,
      this.#refusal,
      element('dl', {}, ...[this.#rate, this.#lag, this.#records, this.#letterCount].map((figure) => figure.element)),
      this.#letterSection,
      this.#partitionSection);
  }

  /** @param {import('../server/pulse.js').SourcePulse} source */
  show({ row, rates, lags }) {
    const rate = rates.at(-1);
    this.#isActive = row.state === 'running' || row.state === 'waiting';
    this.element.dataset.state = row.state;
    setText(this.#state, row.state);
    setText(this.#pause, this.#isActive ? 'Pause' : 'Resume');
    setText(this.#route, oneLine(`${row.topics} → ${row.table_name || 'a table for each topic'} · ${row.format}`));
    setNotice(this.#reason, row.last_error || (row.waiting_for && `Waiting for ${row.waiting_for}`));
    this.#reason.classList.toggle('bad', row.last_error !== '');
    this.#rate.show(rate === undefined ? '–' : count(rate), rates);
    this.#lag.show(row.lag === '' ? 'unknown' : count(row.lag), lags);
    this.#records.show(count(row.records));
  }

  /** @param {number | null} letters */
  async showDetails(letters) {
    this.#letterCount.show(letters === null ? 'admins only' : count(letters));
    this.#letterCount.element.classList.toggle('bad', Boolean(letters));
    if (letters) {
      this.#letters.show((await lookUp(LATEST_LETTERS, this.#name)).map((row) => [
        clock(row.failed_at),
        `${row.topic}:${row.kafka_partition} at ${row.kafka_offset}`,
        row.state,
        oneLine(row.reason, 500),
        oneLine(new TextDecoder().decode(Uint8Array.from(atob(row.value), (byte) => byte.charCodeAt(0))), 120),
      ]));
    }
    this.#letterSection.hidden = !letters;
    if (this.#partitionSection.open) {
      const known = (/** @type {string} */ value) => (value === '' ? 'unknown' : count(value));
      this.#partitions.show((await lookUp(PARTITIONS, this.#name))
        .map((row) => [row.topic, row.kafka_partition, known(row.next_offset), known(row.lag)]));
    }
  }
}
