// The chart of a result, with the controls that choose its columns.

import { byId, element, setNotice } from '../common/dom.js';
import { oneLine } from '../common/format.js';
import { isNumeric } from '../server/resultReader.js';
import { chartData, guessChoice } from './chartData.js';
import { Plot } from './plot.js';

/** @typedef {import('../server/client.js').Result} Result */

const control = (/** @type {string} */ name) => /** @type {HTMLSelectElement} */ (byId(`chart-${name}`));

export class Chart {
  #plot = new Plot(byId('plot'));
  /** @type {Result} */
  #result = { columns: [], rows: [], stats: null };
  #hasNumbers = false;

  constructor() {
    byId('chart-controls').addEventListener('change', () => this.#draw());
  }

  /** The user's choices hold for as long as the columns stay the same. @param {Result} result */
  show(result) {
    if (JSON.stringify(result.columns) !== JSON.stringify(this.#result.columns)) {
      this.#offer(result);
    }
    this.#result = result;
    this.#draw();
  }

  /** @param {Result} result */
  #offer(result) {
    const choice = guessChoice(result);
    this.#hasNumbers = choice !== null;
    byId('chart-controls').hidden = choice === null;
    const options = (/** @type {(column: Result['columns'][number]) => boolean} */ fits) =>
      result.columns.flatMap((column, value) => (fits(column) ? [element('option', { value }, oneLine(column.name, 40))] : []));
    control('x').replaceChildren(...options(() => true));
    control('y').replaceChildren(...options(isNumeric), element('option', { value: -1 }, 'all numbers'));
    control('split').replaceChildren(element('option', { value: -1 }, 'nothing'), ...options(() => true));
    control('x').value = String(choice?.x);
    control('y').value = String(choice?.y);
    control('split').value = String(choice?.split);
    control('kind').value = choice?.bars ? 'bars' : 'lines';
  }

  #draw() {
    byId('plot').hidden = !this.#hasNumbers || this.#result.rows.length === 0;
    if (byId('plot').hidden) {
      setNotice(byId('chart-note'), this.#hasNumbers ? 'There are no rows to draw.' : 'A chart needs a column of numbers.');
      this.#plot.clear();
      return;
    }
    const [x, y, split] = ['x', 'y', 'split'].map((name) => Number(control(name).value));
    const bars = control('kind').value === 'bars';
    const data = chartData(this.#result, { x, y, split, bars });
    const xName = this.#result.columns[x].name;
    const names = data.series.map((series) => oneLine(series.label, 40)).join(', ');
    byId('plot').ariaLabel = `${bars ? 'Bars' : 'Lines'} of ${names} by ${xName}, at ${data.positions.length} places`;
    setNotice(byId('chart-note'), data.notes.join(' '));
    this.#plot.show(data, xName, bars);
  }
}
