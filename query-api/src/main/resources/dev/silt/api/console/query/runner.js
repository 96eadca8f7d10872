// Runs scripts, one at a time, and in live mode runs the last one again and again.

import { announce, byId, setText } from '../common/dom.js';
import { duration } from '../common/format.js';
import { QueryError, query } from '../server/client.js';
import { pauseAfter, sleep } from '../server/pace.js';

/** @typedef {import('./script.js').Script} Script */

/** Sends "ran" after each run that the user asked for. */
export class Runner extends EventTarget {
  /** The script whose result is shown. @type {Script | null} */
  shown = null;
  isLive = false;
  #editor;
  #pane;
  /** @type {AbortController | null} */
  #running = null;
  #rerun = new AbortController();

  /** @param {import('../editor/editor.js').Editor} editor @param {import('../result/resultPane.js').ResultPane} pane */
  constructor(editor, pane) {
    super();
    this.#editor = editor;
    this.#pane = pane;
  }

  get isBusy() {
    return this.#running !== null;
  }

  /** @param {Script} script @param {boolean} readOnly */
  async run(script, readOnly) {
    this.#rerun.abort();
    this.#editor.tidy();
    const started = performance.now();
    try {
      const result = await this.occupy('Running', (signal) => query(script.sql, { readOnly, signal }));
      this.shown = script;
      this.#pane.show(result, false);
      announce(`Done: ${byId('summary').textContent}`);
      this.setLive(this.isLive && result.columns.length > 0, performance.now() - started);
    } catch (thrown) {
      this.shown = null;
      this.setLive(false);
      this.#showFailure(script, QueryError.from(thrown));
    }
    this.dispatchEvent(new Event('ran'));
  }

  /**
   * Does work that the user waits for, and can cancel.
   *
   * @template T
   * @param {string} activity
   * @param {(signal: AbortSignal) => Promise<T>} work
   */
  async occupy(activity, work) {
    const started = performance.now();
    const tick = () => setText(byId('progress'), `${activity} for ${duration(performance.now() - started)}`);
    const ticking = setInterval(tick, 100);
    this.#running = new AbortController();
    this.#showBusy();
    try {
      return await work(this.#running.signal);
    } finally {
      clearInterval(ticking);
      this.#running = null;
      this.#showBusy();
    }
  }

  /** The server stops a query whose connection closes. */
  cancel() {
    this.#running?.abort();
  }

  /** @param {boolean} isLive @param {number} lastMilliseconds how long the last run took */
  setLive(isLive, lastMilliseconds = 0) {
    this.isLive = isLive;
    byId('live').ariaPressed = String(isLive);
    this.#rerun.abort();
    if (isLive && this.shown !== null) {
      this.#rerun = new AbortController();
      this.#follow(this.shown, lastMilliseconds, this.#rerun.signal);
    }
  }

  /** The server refuses a quiet script that writes, before any of it runs.
   * @param {Script} script @param {number} lastMilliseconds @param {AbortSignal} signal */
  async #follow(script, lastMilliseconds, signal) {
    for (let took = lastMilliseconds; ; ) {
      await sleep(pauseAfter(took));
      if (signal.aborted) {
        return;
      } else if (document.hidden || byId('query-page').hidden || this.isBusy) {
        continue;
      }
      const started = performance.now();
      const outcome = await query(script.sql, { quiet: true, signal }).catch(QueryError.from);
      took = performance.now() - started;
      if (signal.aborted) {
        return;
      } else if (!(outcome instanceof QueryError)) {
        this.#pane.show(outcome, true);
      } else if (outcome.isPassing) {
        this.#pane.notify(`This result is out of date: ${outcome.message}. Live mode keeps trying.`);
      } else {
        this.#pane.notify(`Live mode has stopped: ${outcome.message}. This result is from an earlier run.`);
        this.setLive(false);
      }
    }
  }

  /** @param {Script} script @param {QueryError} failure */
  #showFailure(script, failure) {
    const { line, column } = failure;
    const place = line === undefined || column === undefined
      ? null
      : this.#editor.markError(script.excerpt, script.offsetOf(line, column), failure.message);
    this.#pane.showFailure(failure, place && { ...place, go: () => this.#editor.goToError() });
  }

  #showBusy() {
    byId('result').ariaBusy = String(this.isBusy);
    setText(byId('progress'), '');
    if (!this.isBusy && document.activeElement === byId('cancel')) {
      this.#editor.focus();
    }
    byId('cancel').hidden = !this.isBusy;
  }
}
