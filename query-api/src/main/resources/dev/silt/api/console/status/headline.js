// The stream's state in a few words, at the top of every page.

import { byId, setText } from '../common/dom.js';
import { count, counted } from '../common/format.js';

/** @param {import('../server/pulse.js').Pulse} pulse */
export function showHeadline(pulse) {
  const sources = [...pulse.sources.values()];
  const sum = (/** @type {(source: typeof sources[number]) => number[]} */ samples) =>
    count(sources.reduce((total, source) => total + (samples(source).at(-1) ?? 0), 0));
  for (const state of ['stopped', 'waiting', 'paused']) {
    const affected = sources.filter((source) => source.row.state === state).length;
    if (affected > 0) {
      return show(state, `${counted(affected, 'source')} ${state}`);
    }
  }
  if (sources.length === 0) {
    return show('none', 'No sources');
  }
  const rate = sources.some((source) => source.rates.length > 0) ? sum((source) => source.rates) : '–';
  const lag = sources.some((source) => source.row.lag === '') ? 'unknown' : sum((source) => source.lags);
  return show('running', `${rate} records/s · lag ${lag}`);
}

export function showOffline() {
  show('stopped', 'No answer');
}

/** @param {string} state @param {string} text */
function show(state, text) {
  byId('headline').dataset.state = state;
  setText(byId('headline'), text);
}
