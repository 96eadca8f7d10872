// Shows what a run came to: rows, a plan, a confirmation or an error.

import { button, byId, element, fill, setNotice, setText } from '../common/dom.js';
import { count, counted, duration } from '../common/format.js';
import { Tree } from '../common/tree.js';
import { Chart } from './chart.js';
import { Grid } from './grid.js';
import { planItems } from './plan.js';

/** @typedef {import('../server/client.js').Result} Result */
/** @typedef {{line: number, column: number, go: () => void}} Place */

const VIEWS = ['welcome', 'rows', 'plan', 'outcome'];

export class ResultPane {
  #grid = new Grid(byId('grid'));
  #chart = new Chart();
  #plan = new Tree(byId('plan'));
  /** @type {Result | null} */
  #result = null;
  #lastingNotice = '';

  constructor() {
    byId('show-chart').addEventListener('click', () => this.showChart(byId('chart').hidden));
  }

  /** @param {Result} result @param {boolean} isRerun */
  show(result, isRerun) {
    const continues = isRerun && JSON.stringify(result.columns) === JSON.stringify(this.#result?.columns);
    const plan = planItems(result);
    this.#result = result;
    this.#lastingNotice = isRerun ? this.#lastingNotice : '';
    this.#open(plan !== null ? 'plan' : result.columns.length > 0 ? 'rows' : 'outcome', summarize(result, plan !== null));
    if (plan !== null) {
      this.#plan.show(plan);
    } else if (result.columns.length > 0) {
      this.#grid.show(result, continues);
      this.showChart(!byId('chart').hidden);
    } else {
      const changed = result.stats?.rows_changed ?? 0;
      fill(byId('outcome'), element('div', { class: 'done' },
        element('h2', {}, 'Done'), changed > 0 && element('p', {}, `${counted(changed, 'row')} changed`)));
    }
    if (result.stats === null) {
      const part = `Only the first ${counted(result.rows.length, 'row')} of a larger result. A download has them all.`;
      this.notify(`${part} ${this.#lastingNotice}`.trim());
    }
  }

  /** Takes the place of any rows, so that none are mistaken for this run's.
   * @param {import('../server/client.js').QueryError} failure @param {Place | null} place */
  showFailure(failure, place) {
    const title = failure.code.replaceAll('_', ' ');
    this.#result = null;
    this.#lastingNotice = '';
    this.#open('outcome', '');
    fill(byId('outcome'), element('div', { class: failure.code === 'cancelled' ? 'stopped' : 'failure', role: 'alert' },
      element('h2', {}, title[0].toUpperCase() + title.slice(1)),
      element('p', {}, failure.message),
      place && button(`Line ${place.line}, column ${place.column}`, place.go)));
  }

  /** @param {boolean} shown */
  showChart(shown) {
    byId('chart').hidden = !shown;
    byId('show-chart').ariaPressed = String(shown);
    if (shown && this.#result !== null && !byId('rows').hidden) {
      this.#chart.show(this.#result);
    }
  }

  /** A remark above the result, until the next result. @param {string} text @param {boolean} outlastsReruns */
  notify(text, outlastsReruns = false) {
    this.#lastingNotice = outlastsReruns ? text : this.#lastingNotice;
    setNotice(byId('result-notice'), text);
  }

  /** @param {string} view @param {string} summary */
  #open(view, summary) {
    VIEWS.forEach((name) => (byId(name).hidden = name !== view));
    byId('show-chart').toggleAttribute('disabled', view !== 'rows');
    byId('download').toggleAttribute('disabled', view === 'outcome');
    setText(byId('summary'), summary);
    this.notify(this.#lastingNotice);
  }
}

/** @param {Result} result @param {boolean} isPlan */
function summarize({ columns, rows, stats }, isPlan) {
  if (stats === null) {
    return `First ${counted(rows.length, 'row')}`;
  }
  return [
    columns.length > 0 && counted(rows.length, isPlan ? 'step' : 'row'),
    duration(stats.elapsed_ms),
    stats.rows_scanned > 0 && `${count(stats.rows_scanned)} scanned`,
    stats.rows_changed > 0 && `${count(stats.rows_changed)} changed`,
  ].filter(Boolean).join(' · ');
}
