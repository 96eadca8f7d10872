// Builds elements. A string is always a text node, and the page's policy refuses every way of parsing markup.

/** @typedef {Node | string | null | false} Child */
/** @typedef {Record<string, string | number | boolean | null | EventListener>} Attributes */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes a function listens to the event of its name
 * @param {Child[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') {
      made.addEventListener(name, value);
    } else if (value !== null) {
      made.setAttribute(name, String(value));
    }
  }
  fill(made, ...children);
  return made;
}

/** @param {Element} parent @param {Child[]} children */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.filter((child) => child !== null && child !== false));
}

/** @param {string} label @param {() => unknown} action @param {Attributes} attributes */
export function button(label, action, attributes = {}) {
  return element('button', { type: 'button', click: () => action(), ...attributes }, label);
}

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (found === null) {
    throw new Error(`the page has no element "${id}"`);
  }
  return found;
}

/** Leaves equal text alone, so that a selection in it survives and a screen reader does not repeat it.
 * @param {Element} target @param {string} text */
export function setText(target, text) {
  if (target.textContent !== text) {
    target.textContent = text;
  }
}

/** Shows the text, or hides the element if there is none. @param {HTMLElement} target @param {string} text */
export function setNotice(target, text) {
  setText(target, text);
  target.hidden = text === '';
}

/** Tells a screen reader. @param {string} text */
export function announce(text) {
  byId('announcements').textContent = text;
}
