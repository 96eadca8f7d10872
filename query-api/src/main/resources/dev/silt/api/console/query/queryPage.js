// Joins the editor, the sidebar and the result, and gives the buttons and keys their jobs.

import { byId } from '../common/dom.js';
import { Editor } from '../editor/editor.js';
import { ResultPane } from '../result/resultPane.js';
import { offerDownloads } from './download.js';
import { Runner } from './runner.js';
import { Script } from './script.js';
import { startSidebar } from './sidebar.js';

/**
 * Returns the way for other pages to open a query here.
 *
 * @param {import('../server/catalog.js').Catalog} catalog
 * @param {import('../server/pulse.js').Pulse} pulse
 * @param {() => void} afterRun
 */
export function startQueryPage(catalog, pulse, afterRun) {
  const editor = new Editor(byId('editor'), () => catalog.tables ?? []);
  const pane = new ResultPane();
  const runner = new Runner(editor, pane);
  const history = startSidebar(catalog, pulse, editor, open);
  offerDownloads(runner, pane);
  runner.addEventListener('ran', afterRun);

  /** Only Run may write. @param {'run' | 'read' | 'explain'} how */
  function submit(how) {
    const script = new Script(editor.chosen(), how === 'explain');
    if (script.isEmpty) {
      runner.setLive(false);
      editor.focus();
    } else if (!runner.isBusy) {
      history.add(script.excerpt.sql);
      runner.run(script, how !== 'run');
    }
  }

  /** @param {import('./examples.js').Example} example */
  function open(example) {
    editor.replace(example.sql);
    if (!example.writes && !runner.isBusy) {
      pane.showChart(example.chart === true);
      runner.setLive(example.live === true);
      submit('read');
    }
  }

  byId('run').addEventListener('click', () => submit('run'));
  byId('explain').addEventListener('click', () => submit('explain'));
  byId('cancel').addEventListener('click', () => runner.cancel());
  byId('live').addEventListener('click', () => {
    runner.setLive(!runner.isLive);
    if (runner.isLive && runner.shown?.excerpt.sql !== editor.chosen().sql) {
      submit('read');
    }
  });
  document.addEventListener('keydown', (event) => {
    if (byId('query-page').hidden || event.defaultPrevented || document.querySelector('dialog[open], :popover-open')) {
      return;
    } else if (event.key === 'Enter' && (event.ctrlKey || event.metaKey) && !event.repeat) {
      event.preventDefault();
      submit(event.shiftKey ? 'explain' : 'run');
    } else if (event.key === 'Escape') {
      runner.cancel();
    }
  });
  if (/Mac|iPhone|iPad/.test(navigator.userAgent)) {
    document.querySelectorAll('.modifier').forEach((key) => (key.textContent = '⌘'));
  }
  return { open, focus: () => editor.focus() };
}
