// Light or dark: the system's choice, until the user makes another. It loads by itself, ahead of the first paint.

import { byId } from './dom.js';
import { recall, remember } from './memory.js';

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
const toggle = byId('theme');
const systemTheme = () => (systemIsDark.matches ? 'dark' : 'light');

/** @param {string} theme */
function apply(theme) {
  document.documentElement.dataset.theme = theme;
  toggle.setAttribute('aria-pressed', String(theme === 'dark'));
  window.dispatchEvent(new Event('themechange'));
}

toggle.addEventListener('click', () => {
  const chosen = document.documentElement.dataset.theme === 'dark' ? 'light' : 'dark';
  remember('theme', chosen === systemTheme() ? null : chosen);
  apply(chosen);
});
systemIsDark.addEventListener('change', () => apply(recall('theme') ?? systemTheme()));
apply(recall('theme') ?? systemTheme());
