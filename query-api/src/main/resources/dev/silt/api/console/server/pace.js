// How often the console asks the same question.

const LEAST_PAUSE_MILLISECONDS = 1000;
const REST_PER_WORK = 4;

/** A slow question rests longer, so that it keeps the server busy for a fifth of the time at most.
 * @param {number} milliseconds how long it took */
export function pauseAfter(milliseconds) {
  return Math.max(LEAST_PAUSE_MILLISECONDS, REST_PER_WORK * milliseconds);
}

/** @param {number} milliseconds */
export function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
