// What the cards of sources and tables are made of.

import { element, setNotice, setText } from '../common/dom.js';
import { QueryError, query } from '../server/client.js';
import { SAMPLES } from '../server/pulse.js';

const SVG = 'http://www.w3.org/2000/svg';
const TREND_HEIGHT = 30;

/** A labelled number, with its recent past as a line if it is given one. */
export class Figure {
  #value = element('dd', {}, '–');
  #trend = document.createElementNS(SVG, 'svg');
  #area = this.#trend.appendChild(document.createElementNS(SVG, 'polygon'));
  #line = this.#trend.appendChild(document.createElementNS(SVG, 'polyline'));

  /** @param {string} label @param {string} name its class */
  constructor(label, name) {
    this.element = element('div', { class: `figure ${name}` }, element('dt', {}, label), this.#value);
    this.#trend.setAttribute('preserveAspectRatio', 'none');
  }

  /** @param {string} text @param {number[]} [samples] */
  show(text, samples) {
    setText(this.#value, text);
    if (samples === undefined) {
      return;
    } else if (!this.#trend.isConnected) {
      this.element.append(element('dd', { class: 'trend', 'aria-hidden': true }, this.#trend));
    }
    // The first samples are spread out, so that a new page does not start with a dot.
    const width = Math.max(SAMPLES / 8, samples.length - 1);
    const highest = Math.max(1, ...samples);
    const points = samples.map((sample, index) => `${index},${TREND_HEIGHT * (1 - sample / highest)}`).join(' ');
    this.#trend.setAttribute('viewBox', `0 0 ${width} ${TREND_HEIGHT}`);
    this.#line.setAttribute('points', points);
    this.#area.setAttribute('points', `0,${TREND_HEIGHT} ${points} ${Math.max(0, samples.length - 1)},${TREND_HEIGHT}`);
  }
}

/** A small table. A row that stays the same keeps its element, so text in it can be selected while others change. */
export class Listing {
  #body = element('tbody');
  /** @type {Map<string, HTMLElement>} */
  #rows = new Map();
  #numeric;

  /** @param {string} label @param {string[]} headings @param {string[]} numeric those that are set to the right */
  constructor(label, headings, numeric) {
    this.#numeric = headings.map((heading) => (numeric.includes(heading) ? 'number' : null));
    const cells = headings.map((heading, index) => element('th', { scope: 'col', class: this.#numeric[index] }, heading));
    this.element = element('div', { class: 'listing', tabindex: 0, role: 'group', 'aria-label': label },
      element('table', {}, element('thead', {}, element('tr', {}, ...cells)), this.#body));
  }

  /** @param {string[][]} rows */
  show(rows) {
    this.#rows = new Map(rows.map((cells) => {
      const key = JSON.stringify(cells);
      const made = () => element('tr', {}, ...cells.map((text, index) => element('td', { class: this.#numeric[index] }, text)));
      return [key, this.#rows.get(key) ?? made()];
    }));
    arrange(this.#body, [...this.#rows.values()]);
  }
}

/**
 * Keeps a card for each name, and moves none that is in its place, so that the focus stays where it is.
 *
 * @template {{element: HTMLElement}} Card
 * @param {HTMLElement} parent
 * @param {Map<string, Card>} cards
 * @param {string[]} names
 * @param {(name: string) => Card} make
 */
export function keepCards(parent, cards, names, make) {
  const wanted = names.map((name) => /** @type {const} */ ([name, cards.get(name) ?? make(name)]));
  cards.clear();
  wanted.forEach(([name, card]) => cards.set(name, card));
  arrange(parent, wanted.map(([, card]) => card.element));
}

/** @param {HTMLElement} parent @param {Element[]} children */
function arrange(parent, children) {
  const wanted = new Set(children);
  [...parent.children].filter((child) => !wanted.has(child)).forEach((child) => child.remove());
  children.forEach((child, index) => parent.children[index] === child || parent.insertBefore(child, parent.children[index] ?? null));
}

/** Runs a button's statement, and puts any refusal in the notice. @param {string} sql @param {HTMLElement} notice */
export async function command(sql, notice) {
  setNotice(notice, '');
  await query(sql).catch((thrown) => setNotice(notice, `${sql}: ${QueryError.from(thrown).message}`));
}
