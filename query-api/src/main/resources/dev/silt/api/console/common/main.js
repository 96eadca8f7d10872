// Starts the console: shows the page that the address names, and keeps its figures fresh while it can be seen.

import { startQueryPage } from '../query/queryPage.js';
import { Catalog } from '../server/catalog.js';
import { QueryError } from '../server/client.js';
import { pauseAfter, sleep } from '../server/pace.js';
import { Pulse } from '../server/pulse.js';
import { showHeadline, showOffline } from '../status/headline.js';
import { SourcesPage } from '../status/sourcesPage.js';
import { StoragePage } from '../status/storagePage.js';
import { byId, setNotice } from './dom.js';

const PAGES = ['query', 'sources', 'storage'];
/** Definitions cost more to list, and are also read after each run and when a table comes or goes. */
const CATALOG_MILLISECONDS = 15_000;

const catalog = new Catalog();
const pulse = new Pulse();
let catalogDueAt = 0;
let tableNames = '';
/** Ends the present pause early, or skips the next one. */
let wake = () => {};

const queryPage = startQueryPage(catalog, pulse, () => {
  catalogDueAt = 0;
  wake();
});
const sourcesPage = new SourcesPage(pulse, (example) => {
  location.hash = 'query';
  showPage();
  queryPage.open(example);
});
const storagePage = new StoragePage(pulse);

function currentPage() {
  return PAGES.find((page) => location.hash === `#${page}`) ?? PAGES[0];
}

function showPage() {
  for (const page of PAGES) {
    byId(`${page}-page`).hidden = page !== currentPage();
    byId(`${page}-link`).ariaCurrent = page === currentPage() ? 'page' : null;
  }
  document.title = `${byId(`${currentPage()}-link`).textContent} · Silt`;
  if (currentPage() === 'query') {
    queryPage.focus();
  }
  wake();
}

/** Returns how long to pause. */
async function refresh() {
  await pulse.refresh();
  showHeadline(pulse);
  const names = JSON.stringify([...pulse.tables.keys()]);
  if (names !== tableNames || performance.now() >= catalogDueAt) {
    catalogDueAt = performance.now() + CATALOG_MILLISECONDS;
    await catalog.refresh();
    tableNames = names;
  }
  const started = performance.now();
  if (currentPage() !== 'query') {
    await (currentPage() === 'sources' ? sourcesPage : storagePage).refresh();
  }
  return pauseAfter(performance.now() - started);
}

async function keepFresh() {
  for (;;) {
    const woken = new Promise((resolve) => (wake = () => resolve(null)));
    let pause = pauseAfter(0);
    try {
      if (!document.hidden) {
        pause = await refresh();
        setNotice(byId('trouble'), '');
      }
    } catch (thrown) {
      const failure = QueryError.from(thrown);
      setNotice(byId('trouble'), `The figures here are out of date: ${failure.message}.`);
      if (failure.isPassing) {
        showOffline();
      }
    }
    await Promise.race([woken, sleep(pause)]);
  }
}

window.addEventListener('hashchange', showPage);
document.addEventListener('visibilitychange', () => wake());
showPage();
keepFresh();
