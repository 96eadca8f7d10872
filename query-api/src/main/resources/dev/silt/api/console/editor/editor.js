// The SQL editor.

import { acceptCompletion, autocompletion, closeBrackets, closeBracketsKeymap, closeCompletion } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, isolateHistory } from '@codemirror/commands';
import { PostgreSQL, SQLDialect } from '@codemirror/lang-sql';
import { bracketMatching, syntaxHighlighting } from '@codemirror/language';
import { StateEffect, StateField } from '@codemirror/state';
import { Decoration, EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import { recall, remember } from '../common/memory.js';
import { completeFrom } from './completion.js';
import { tokenize } from './tokens.js';
import { KEYWORDS, TYPES } from './words.js';

/** A part of the editor's text as it was at one time. @typedef {{sql: string, from: number}} Excerpt */

const dialect = SQLDialect.define({ ...PostgreSQL.spec, keywords: KEYWORDS.join(' '), types: TYPES.join(' ') });

/** @type {import('@codemirror/state').StateEffectType<import('@codemirror/view').DecorationSet>} */
const setErrorMark = StateEffect.define();
const errorMark = StateField.define({
  create: () => Decoration.none,
  update: (marks, change) =>
    change.effects.find((effect) => effect.is(setErrorMark))?.value ?? (change.docChanged ? Decoration.none : marks),
  provide: (field) => EditorView.decorations.from(field),
});

/** Left to type over a highlighted selection, Chromium adds inline styles, which the page's policy refuses. */
const typeOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data: text }, view) {
    const { from, to, empty } = view.state.selection.main;
    if (inputType !== 'insertText' || text === null || empty) {
      return false;
    }
    const insert = () => view.state.update(view.state.replaceSelection(text), { userEvent: 'input.type', scrollIntoView: true });
    if (!view.state.facet(EditorView.inputHandler).some((handle) => handle(view, from, to, text, insert))) {
      view.dispatch(insert());
    }
    return true;
  },
});

export class Editor {
  #view;

  /** @param {HTMLElement} parent @param {() => import('../server/catalog.js').Table[]} tables */
  constructor(parent, tables) {
    const draft = recall('draft') ?? '';
    this.#view = new EditorView({
      parent,
      doc: draft,
      extensions: [
        EditorView.cspNonce.of(document.querySelector('script')?.nonce ?? ''),
        EditorView.contentAttributes.of({ 'aria-label': 'SQL' }),
        EditorView.lineWrapping,
        EditorView.updateListener.of((update) => update.docChanged && remember('draft', update.state.doc.toString())),
        placeholder('SELECT …'),
        lineNumbers(),
        highlightSpecialChars(),
        history(),
        dialect,
        syntaxHighlighting(classHighlighter),
        bracketMatching(),
        closeBrackets(),
        autocompletion({ override: [completeFrom(tables)], icons: false, filterStrict: true }),
        errorMark,
        typeOverSelection,
        // Tab is otherwise left to move the focus, and Mod-Enter to the page, which runs the query.
        keymap.of([
          { key: 'Tab', run: acceptCompletion },
          ...closeBracketsKeymap,
          ...defaultKeymap.filter((binding) => binding.key !== 'Mod-Enter'),
          ...historyKeymap,
        ]),
      ],
    });
  }

  /** The selection, or else everything. @returns {Excerpt} */
  chosen() {
    const { state } = this.#view;
    const { from, to, empty } = state.selection.main;
    return empty ? { sql: state.doc.toString(), from: 0 } : { sql: state.sliceDoc(from, to), from };
  }

  /** Undo brings the earlier text back. @param {string} sql */
  replace(sql) {
    const insert = this.#view.state.toText(sql);
    this.#view.dispatch({
      changes: { from: 0, to: this.#view.state.doc.length, insert },
      selection: { anchor: insert.length },
      annotations: isolateHistory.of('full'),
    });
    this.focus();
  }

  /** @param {string} text */
  insert(text) {
    this.#view.dispatch(this.#view.state.replaceSelection(text));
    this.focus();
  }

  focus() {
    this.#view.focus();
  }

  /**
   * Marks the token at a place in the excerpt, or the last one if the text ends too soon. Returns that place in the
   * whole text, or null if the excerpt has been edited meanwhile.
   *
   * @param {Excerpt} excerpt @param {number} offset @param {string} message
   */
  markError({ sql, from }, offset, message) {
    const tokens = tokenize(sql).filter((token) => token.kind !== 'comment');
    const token = tokens.find((candidate) => candidate.to > offset) ?? tokens.at(-1);
    if (token === undefined || this.#view.state.sliceDoc(from, from + sql.length) !== sql) {
      return null;
    }
    const mark = Decoration.mark({ class: 'error-mark', attributes: { title: message, 'aria-invalid': 'true' } });
    const marks = Decoration.set(mark.range(from + token.from, from + token.to));
    this.#view.dispatch({ effects: [setErrorMark.of(marks), EditorView.scrollIntoView(from + token.from)] });
    const position = from + Math.min(offset, sql.length);
    const line = this.#view.state.doc.lineAt(position);
    return { line: line.number, column: position - line.from + 1 };
  }

  /** Takes away the mark of an error, and any open list. */
  tidy() {
    closeCompletion(this.#view);
    this.#view.dispatch({ effects: setErrorMark.of(Decoration.none) });
  }

  goToError() {
    const mark = this.#view.state.field(errorMark).iter();
    if (mark.value !== null) {
      this.#view.dispatch({ selection: { anchor: mark.from }, scrollIntoView: true });
    }
    this.focus();
  }
}
