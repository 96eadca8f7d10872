// Figures and values as people read them.

const LANGUAGE = 'en-US';
const WHOLE = new Intl.NumberFormat(LANGUAGE, { maximumFractionDigits: 0 });
const COMPACT = new Intl.NumberFormat(LANGUAGE, { notation: 'compact', maximumSignificantDigits: 3 });
const CLOCK = new Intl.DateTimeFormat(LANGUAGE, { timeStyle: 'medium', hourCycle: 'h23' });
const BYTE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
/** Characters that take no room, or that reorder their neighbours. */
const UNSEEN = /[\u0000-\u001f\u007f-\u009f\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff]/g;
/** @type {Record<string, string>} */
const SYMBOLS = { '\n': '↵', '\t': '⇥' };

/** @param {number | string} value */
export function count(value) {
  return WHOLE.format(typeof value === 'string' ? BigInt(value) : value);
}

/** @param {number | string} value @param {string} noun */
export function counted(value, noun) {
  return `${count(value)} ${noun}${Number(value) === 1 ? '' : 's'}`;
}

/** @param {number} value */
export function compact(value) {
  return COMPACT.format(value);
}

/** @param {number} value */
export function bytes(value) {
  const power = Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log2(Math.max(1, value)) / 10));
  return `${(value / 1024 ** power).toFixed(power === 0 ? 0 : 1)} ${BYTE_UNITS[power]}`;
}

/** @param {number} milliseconds */
export function duration(milliseconds) {
  if (milliseconds >= 1000) {
    return `${(milliseconds / 1000).toFixed(milliseconds < 10_000 ? 2 : 1)} s`;
  }
  return `${milliseconds.toFixed(milliseconds < 1 ? 2 : milliseconds < 100 ? 1 : 0)} ms`;
}

/** The time of day, in the browser's zone. @param {string | number} time */
export function clock(time) {
  return CLOCK.format(new Date(time));
}

/** The start of any text as one line, with what cannot be seen spelled out. @param {string} text */
export function oneLine(text, longest = 300) {
  const start = text.length > longest ? `${text.slice(0, longest).toWellFormed()}…` : text;
  return start.replace(UNSEEN, (found) => SYMBOLS[found] ?? `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
