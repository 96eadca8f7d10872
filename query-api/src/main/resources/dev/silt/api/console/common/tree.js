// A tree or list that is one stop for Tab, and is walked with the arrow keys.

import { element } from './dom.js';

/**
 * @typedef {object} Item
 * @property {string} key unique in the tree, and the same from one showing to the next
 * @property {() => import('./dom.js').Child[]} content
 * @property {Item[]} [children]
 * @property {boolean} [startsOpen]
 * @property {() => void} [action]
 * @property {string} [title]
 */
/** @typedef {{item: Item, level: number, row: HTMLElement}} Line */

export class Tree {
  #root;
  /** @type {Item[]} */
  #items = [];
  /** @type {Line[]} */
  #lines = [];
  /** @type {Map<string, boolean>} */
  #opened = new Map();
  #currentKey = '';

  /** @param {HTMLElement} root */
  constructor(root) {
    this.#root = root;
    root.classList.add('tree');
    root.role = 'tree';
    root.addEventListener('keydown', (event) => this.#press(event));
  }

  /** @param {Item[]} items */
  show(items) {
    const hadFocus = this.#root.contains(document.activeElement);
    this.#items = items;
    this.#lines = [];
    this.#addLines(items, 1);
    this.#root.replaceChildren(...this.#lines.map((line) => line.row));
    const current = this.#lines[Math.max(0, this.#currentIndex())];
    if (current !== undefined) {
      current.row.tabIndex = 0;
      if (hadFocus) {
        current.row.focus({ preventScroll: true });
      }
    }
  }

  /** @param {Item[]} items @param {number} level */
  #addLines(items, level) {
    items.forEach((item, index) => {
      const row = element('div', {
        role: 'treeitem',
        tabindex: -1,
        title: item.title ?? null,
        'aria-level': level,
        'aria-posinset': index + 1,
        'aria-setsize': items.length,
        'aria-expanded': item.children?.length ? this.#isOpen(item) : null,
        click: () => this.#activate(item),
        focus: () => {
          this.#currentKey = item.key;
          this.#lines.forEach((line) => (line.row.tabIndex = line.row === row ? 0 : -1));
        },
      }, ...item.content());
      row.style.setProperty('--level', String(level - 1));
      this.#lines.push({ item, level, row });
      if (this.#isOpen(item)) {
        this.#addLines(item.children ?? [], level + 1);
      }
    });
  }

  /** @param {Item} item */
  #isOpen(item) {
    return Boolean(item.children?.length) && (this.#opened.get(item.key) ?? item.startsOpen === true);
  }

  #currentIndex() {
    return this.#lines.findIndex((line) => line.item.key === this.#currentKey);
  }

  /** @param {Item} item */
  #activate(item) {
    if (item.children?.length) {
      this.#opened.set(item.key, !this.#isOpen(item));
      this.show(this.#items);
    } else {
      item.action?.();
    }
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const index = this.#currentIndex();
    if (index < 0 || event.ctrlKey || event.metaKey || event.altKey) {
      return;
    }
    const { item, level } = this.#lines[index];
    const go = (/** @type {number} */ target) => this.#lines[target]?.row.focus();
    const parent = this.#lines.findLastIndex((line, at) => at < index && line.level < level);
    /** @type {Record<string, () => unknown>} */
    const actions = {
      ArrowDown: () => go(index + 1),
      ArrowUp: () => go(index - 1),
      Home: () => go(0),
      End: () => go(this.#lines.length - 1),
      ArrowRight: () => (this.#isOpen(item) ? go(index + 1) : item.children?.length && this.#activate(item)),
      ArrowLeft: () => (this.#isOpen(item) ? this.#activate(item) : go(parent)),
      Enter: () => this.#activate(item),
      ' ': () => this.#activate(item),
    };
    if (Object.hasOwn(actions, event.key)) {
      event.preventDefault();
      actions[event.key]();
    }
  }
}
