// What the browser keeps between visits. Where it refuses, the console works on and forgets.

/** @typedef {'localStorage' | 'sessionStorage'} Place */

/** @param {string} name @param {Place} place */
export function recall(name, place = 'localStorage') {
  try {
    return window[place].getItem(`silt.${name}`);
  } catch {
    return null;
  }
}

/** @param {string} name @param {string | null} value null forgets @param {Place} place */
export function remember(name, value, place = 'localStorage') {
  try {
    if (value === null) {
      window[place].removeItem(`silt.${name}`);
    } else {
      window[place].setItem(`silt.${name}`, value);
    }
  } catch {
    // Storage is full or turned off.
  }
}
