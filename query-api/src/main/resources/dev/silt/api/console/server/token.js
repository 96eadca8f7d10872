// The access token: asked for when the server wants one, and kept until the tab closes.

import { byId, setNotice } from '../common/dom.js';
import { recall, remember } from '../common/memory.js';

const dialog = /** @type {HTMLDialogElement} */ (byId('token-dialog'));
const input = /** @type {HTMLInputElement} */ (byId('token'));
let token = recall('token', 'sessionStorage');
/** @type {Promise<void> | null} */
let asking = null;

export function currentToken() {
  return token;
}

/**
 * Resolves once there is a token to try. All the requests that were refused share one question.
 *
 * @param {string | null} refused
 * @param {string} reason
 */
export function askForToken(refused, reason) {
  if (refused !== token) {
    return Promise.resolve();
  }
  asking ??= new Promise((resolve) => {
    setNotice(byId('token-problem'), refused === null ? '' : reason);
    byId('token-form').addEventListener('submit', () => {
      keep(input.value.trim());
      input.value = '';
      asking = null;
      resolve();
    }, { once: true });
    dialog.showModal();
  });
  return asking;
}

/** @param {string | null} chosen */
function keep(chosen) {
  token = chosen;
  remember('token', chosen, 'sessionStorage');
  byId('sign-out').hidden = chosen === null;
}

keep(token);
// Nothing works without a token, so Escape does not dismiss the question.
dialog.addEventListener('close', () => asking !== null && !dialog.open && dialog.showModal());
byId('sign-out').addEventListener('click', () => {
  keep(null);
  location.reload();
});
