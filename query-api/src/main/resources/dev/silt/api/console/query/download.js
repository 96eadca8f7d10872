// Saves the whole result of the script that is shown, by asking for it again in a file's format.

import { announce, button, byId, element } from '../common/dom.js';
import { bytes } from '../common/format.js';
import { QueryError, fetchFile } from '../server/client.js';

/** @type {{label: string, extension: string, parameters: Record<string, string>}[]} */
const FORMATS = [
  { label: 'CSV for a spreadsheet', extension: 'csv', parameters: { format: 'csv', spreadsheet: 'true' } },
  { label: 'CSV with exact text', extension: 'csv', parameters: { format: 'csv' } },
  { label: 'JSON', extension: 'json', parameters: { format: 'json' } },
  { label: 'JSON Lines', extension: 'ndjson', parameters: { format: 'ndjson' } },
  { label: 'Arrow', extension: 'arrows', parameters: { format: 'arrow' } },
  { label: 'Aligned text', extension: 'txt', parameters: { format: 'table' } },
];
/** The browser needs the address until it has started to save. */
const ADDRESS_MILLISECONDS = 60_000;

/** @param {import('./runner.js').Runner} runner @param {import('../result/resultPane.js').ResultPane} pane */
export function offerDownloads(runner, pane) {
  const menu = byId('download-menu');
  menu.prepend(...FORMATS.map((format) => button(format.label, () => save(format))));
  menu.addEventListener('beforetoggle', () => {
    const { bottom, right } = byId('download').getBoundingClientRect();
    menu.style.inset = `${bottom + 4}px ${document.documentElement.clientWidth - right}px auto auto`;
  });
  menu.addEventListener('toggle', () => menu.matches(':popover-open') && menu.querySelector('button')?.focus());

  /** @param {typeof FORMATS[number]} format */
  async function save({ extension, parameters }) {
    menu.hidePopover();
    const script = runner.shown;
    if (script === null || runner.isBusy) {
      return;
    }
    try {
      const file = await runner.occupy('Downloading', (signal) => fetchFile(script.sql, parameters, signal));
      const address = URL.createObjectURL(file);
      element('a', { href: address, download: `result.${extension}` }).click();
      setTimeout(() => URL.revokeObjectURL(address), ADDRESS_MILLISECONDS);
      announce(`Downloaded ${bytes(file.size)}`);
    } catch (thrown) {
      const failure = QueryError.from(thrown);
      pane.notify(`Nothing was downloaded: ${failure.code === 'cancelled' ? 'it was cancelled' : failure.message}.`, true);
    }
  }
}
