// A table's row groups in their order. Each is as wide as its rows, and its pending changes lie on top like sediment.

import { element, setText } from '../common/dom.js';
import { bytes, counted } from '../common/format.js';
import { keepCards } from './parts.js';

/** Neighbours share a tile in a table that has more groups than this. */
const MOST_TILES = 96;
/** A smaller table leaves a part of its strip empty. */
const FULL_GROUP_ROWS = 131_072;

export const TILES = `
  SELECT table_name, min(position) AS first_group, max(position) AS last_group, max(newest_file) AS newest_file,
         sum(stored_rows) AS stored, sum(pending_changes) AS pending, sum(bytes_on_disk) AS bytes
  FROM (SELECT *, ntile(${MOST_TILES}) OVER (PARTITION BY table_name ORDER BY position) AS tile FROM system.row_groups) AS g
  GROUP BY table_name, tile ORDER BY table_name, tile`;

export class RowGroups {
  /** By their files, so that a rewritten group is a new tile. @type {Map<string, {element: HTMLElement}>} */
  #tiles = new Map();
  #chosen = -1;
  #isFirstShowing = true;
  strip = element('div', { class: 'strip', role: 'list', tabindex: 0, 'aria-label': 'Row groups' });
  /** The figures of the tile that is pointed at. A screen reader has them from the tile itself. */
  caption = element('p', { class: 'caption', 'aria-hidden': true });

  constructor() {
    const { strip } = this;
    strip.addEventListener('pointerover', (event) => this.#choose([...strip.children].findIndex((tile) => tile === event.target)));
    strip.addEventListener('pointerleave', () => this.#choose(-1));
    strip.addEventListener('focus', () => this.#choose(Math.max(0, this.#chosen)));
    strip.addEventListener('blur', () => this.#choose(-1));
    strip.addEventListener('keydown', (event) => {
      if (event.key === 'ArrowLeft' || event.key === 'ArrowRight') {
        const step = event.key === 'ArrowLeft' ? -1 : 1;
        this.#choose(Math.max(0, Math.min(strip.children.length - 1, this.#chosen + step)));
      }
    });
  }

  /** @param {import('../server/pulse.js').Row[]} rows of {@link TILES} */
  show(rows) {
    const made = () => ({ element: element('div', { role: 'listitem', class: this.#isFirstShowing ? null : 'written' }) });
    keepCards(this.strip, this.#tiles, rows.map((row) => row.newest_file), made);
    [...this.#tiles.values()].forEach(({ element: tile }, index) => {
      const row = rows[index];
      const size = Number(row.stored) + Number(row.pending);
      const name = row.first_group === row.last_group ? `Group ${row.first_group}` : `Groups ${row.first_group} to ${row.last_group}`;
      tile.style.flexBasis = `${(100 * size) / FULL_GROUP_ROWS}%`;
      tile.style.setProperty('--pending-share', String(Number(row.pending) / size));
      tile.classList.toggle('has-pending', row.pending !== '0');
      const stored = row.stored === '0' ? 'Nothing stored yet' : `${name}: ${counted(row.stored, 'stored row')} in ${bytes(Number(row.bytes))}`;
      tile.ariaLabel = `${stored}, ${counted(row.pending, 'pending change')}`;
    });
    this.#isFirstShowing = false;
    this.#choose(this.#chosen);
  }

  /** @param {number} index -1 for none */
  #choose(index) {
    const tiles = [...this.strip.children];
    this.#chosen = index;
    tiles.forEach((tile, at) => tile.classList.toggle('chosen', at === index));
    setText(this.caption, tiles[index]?.ariaLabel ?? '');
  }
}
