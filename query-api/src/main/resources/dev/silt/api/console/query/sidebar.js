// The tables, the history and the examples, under one filter. In a narrow window it slides over the page.

import { byId, element, fill } from '../common/dom.js';
import { Tree } from '../common/tree.js';
import { suggest } from './examples.js';
import { History } from './history.js';
import { SchemaBrowser } from './schemaBrowser.js';

/** @typedef {import('./examples.js').Example} Example */

const PANELS = ['schema', 'history', 'examples'];
const caption = (/** @type {Example} */ example) => [element('b', {}, example.title), element('small', {}, example.about)];

/**
 * Also fills the welcome, which offers the same examples. Returns the history.
 *
 * @param {import('../server/catalog.js').Catalog} catalog
 * @param {import('../server/pulse.js').Pulse} pulse
 * @param {import('../editor/editor.js').Editor} editor
 * @param {(example: Example) => void} open
 */
export function startSidebar(catalog, pulse, editor, open) {
  const filter = /** @type {HTMLInputElement} */ (byId('filter'));
  const toggle = byId('toggle-sidebar');
  const slide = (/** @type {boolean} */ shown) => {
    toggle.ariaExpanded = String(shown);
    byId('sidebar').classList.toggle('shown', shown);
  };
  const history = new History((sql) => editor.replace(sql));
  const schema = new SchemaBrowser(catalog, pulse, { insert: (text) => editor.insert(text), open });
  const exampleList = new Tree(byId('examples'));

  function show() {
    const text = filter.value.trim().toLowerCase();
    schema.show(text);
    history.show(text);
    exampleList.show(suggest(catalog.userTables).examples
      .filter((example) => `${example.title} ${example.sql}`.toLowerCase().includes(text))
      .map((example) => ({ key: example.sql, action: () => open(example), content: () => caption(example) })));
  }

  catalog.addEventListener('change', () => {
    const { heading, lead, examples } = suggest(catalog.userTables);
    const cards = examples.map((example) => element('button', { type: 'button', click: () => open(example) }, ...caption(example)));
    const parts = lead.split('`').map((part, index) => (index % 2 === 0 ? part : element('code', {}, part)));
    fill(byId('suggestions'), element('h2', {}, heading), element('p', {}, ...parts), element('div', { class: 'examples' }, ...cards));
    show();
  });
  filter.addEventListener('input', show);
  byId('panel-choice').addEventListener('change', (event) => {
    const chosen = /** @type {HTMLInputElement} */ (event.target).value;
    PANELS.forEach((panel) => (byId(`${panel}-panel`).hidden = panel !== chosen));
  });
  toggle.addEventListener('click', () => {
    slide(toggle.ariaExpanded !== 'true');
    if (toggle.ariaExpanded === 'true') {
      filter.focus();
    }
  });
  byId('workspace').addEventListener('focusin', (event) => event.target !== toggle && slide(false));
  byId('sidebar').addEventListener('keydown', (event) => event.key === 'Escape' && toggle.ariaExpanded === 'true' && editor.focus());
  return history;
}
