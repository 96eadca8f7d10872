// One value of the result, in full.

import { byId } from '../common/dom.js';
import { counted, oneLine } from '../common/format.js';

const dialog = /** @type {HTMLDialogElement} */ (byId('value-dialog'));
const text = /** @type {HTMLTextAreaElement} */ (byId('value'));

/** @param {import('../server/resultReader.js').Column} column @param {number} row @param {string | null} value */
export function showValue(column, row, value) {
  const size = value === null ? 'NULL' : counted(value.replace(/[\udc00-\udfff]/g, '').length, 'character');
  const encoding = value !== null && column.type === 'VARBINARY' ? ' of base64' : '';
  byId('value-title').textContent = oneLine(column.name);
  byId('value-facts').textContent = `Row ${row + 1} · ${column.type.toLowerCase()} · ${size}${encoding}`;
  text.value = value ?? '';
  text.setSelectionRange(0, 0);
  dialog.showModal();
}
