// The text editor. It is loaded only when it is first shown, so that a report does not carry it.
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, lintKeymap, setDiagnostics } from '@codemirror/lint';
import { search, searchKeymap } from '@codemirror/search';
import { Annotation, EditorState, StateEffect, StateField, type Text } from '@codemirror/state';
import {
  Decoration,
  drawSelection,
  EditorView,
  keymap,
  lineNumbers,
  type DecorationSet,
  type ViewUpdate,
} from '@codemirror/view';
import { tags } from '@lezer/highlight';

export interface Mark {
  readonly line: number;
  readonly severity: 'error' | 'warning' | 'info';
  readonly message: string;
}

export interface EditorOptions {
  readonly name: string;
  readonly text: string;
  readonly isYaml: boolean;
  /** `lineNow` gives the number that a line of the text before the edit has now. */
  readonly onEdit: (text: string, lineNow: (line: number) => number) => void;
  readonly onCursor: (line: number) => void;
}

const tokensOf = (patterns: readonly (readonly [RegExp, string | null])[]): StreamLanguage<unknown> =>
  StreamLanguage.define({
    token(stream) {
      const found = patterns.find(([pattern]) => stream.match(pattern));
      if (found === undefined) stream.next();
      return found?.[1] ?? null;
    },
  });

const NC = tokensOf([
  [/^(?:\([^)]*\)?|;.*|N\d+)/i, 'comment'],
  [/^[GM]\d+\.?\d*/i, 'keyword'],
  [/^[TSFHD]\d[\d.]*/i, 'atom'],
  [/^[A-Z_]{2,}\d*/i, null],
]);
const YAML = tokensOf([
  [/^#.*/, 'comment'],
  [/^[\w$.-]+(?=:(?:\s|$))/, 'keyword'],
  [/^(?:"[^"]*"|[^\s,[\]{}]+)/, null],
]);

const COLOURS = HighlightStyle.define([
  { tag: tags.comment, color: 'var(--quiet)' },
  { tag: tags.keyword, color: 'var(--accent)' },
  { tag: tags.atom, color: 'var(--passed)' },
]);
const tint = (colour: string, share: number): string =>
  `color-mix(in srgb, var(--${colour}) ${share}%, transparent)`;
const THEME = EditorView.theme({
  '&': { height: '100%', fontSize: '12px' },
  '&.cm-focused': { outline: '2px solid var(--accent)', outlineOffset: '-2px' },
  '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '19px' },
  '.cm-cursor': { borderLeftColor: 'var(--text)' },
  '.cm-gutters, .cm-panels, .cm-tooltip': {
    background: 'var(--surface)',
    color: 'var(--quiet)',
    borderColor: 'var(--rule)',
  },
  '.cm-tooltip': { color: 'var(--text)', maxWidth: '360px' },
  '.cm-textfield, .cm-button': { background: 'var(--surface)', color: 'var(--text)', fontSize: '12px' },
  '.cm-selectionBackground, &.cm-focused .cm-selectionLayer .cm-selectionBackground': {
    background: `${tint('accent', 28)} !important`,
  },
  '.running': { background: tint('accent', 10), boxShadow: 'inset 3px 0 var(--accent)' },
});

/** Marks a change that did not come from typing here, such as an undo of the whole job. */
const fromOutside = Annotation.define<true>();
const showRunning = StateEffect.define<number>();
const runningLine = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marked, { effects, changes }) {
    const start = effects.find((effect) => effect.is(showRunning))?.value;
    return start === undefined
      ? marked.map(changes)
      : Decoration.set(Decoration.line({ class: 'running' }).range(start));
  },
  provide: (field) => EditorView.decorations.from(field),
});

const lineIn = (doc: Text, line: number): ReturnType<Text['line']> =>
  doc.line(Math.min(doc.lines, Math.max(1, line)));

/** Left to itself, Chromium types over a selection with an inline style, which the page's policy forbids. */
function typeOver({ inputType, data }: InputEvent, view: EditorView): boolean {
  if (inputType !== 'insertText' || data === null || view.state.selection.main.empty) return false;
  view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
  return true;
}

export class CodeEditor {
  private readonly view: EditorView;
  private text: string;

  /** It lives in a shadow root, where it can style itself though the page's policy forbids inline styles. */
  constructor(
    host: HTMLElement,
    private readonly options: EditorOptions,
  ) {
    const root = host.shadowRoot ?? host.attachShadow({ mode: 'open' });
    this.text = options.text;
    const extensions = [
      [lintGutter(), lineNumbers(), history(), drawSelection(), search({ top: true }), runningLine],
      [THEME, syntaxHighlighting(COLOURS), options.isYaml ? YAML : NC],
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      EditorView.contentAttributes.of({ 'aria-label': `Text of ${options.name}`, tabindex: '0' }),
      EditorView.domEventHandlers({ beforeinput: typeOver }),
      EditorView.updateListener.of((update) => this.report(update)),
    ];
    this.view = new EditorView({
      state: EditorState.create({ doc: options.text, extensions }),
      parent: root,
      root,
    });
  }

  setText(text: string): void {
    if (text === this.text) return;
    const [old, next] = [this.text, text];
    this.text = text;
    // Only what differs is replaced, so that the cursor and the scrolling stay.
    let [from, tail] = [0, 0];
    const shorter = Math.min(old.length, next.length);
    while (from < shorter && old[from] === next[from]) from++;
    while (tail < shorter - from && old[old.length - 1 - tail] === next[next.length - 1 - tail]) tail++;
    const changes = { from, to: old.length - tail, insert: next.slice(from, next.length - tail) };
    this.view.dispatch({ changes, annotations: fromOutside.of(true) });
  }

  setMarks(marks: readonly Mark[]): void {
    const { state } = this.view;
    const diagnostics = marks.map(({ line, severity, message }) => {
      const { from, to } = lineIn(state.doc, line);
      return { from, to, severity, message };
    });
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }

  /** The text does not scroll under someone who is typing in it. */
  showRunningLine(line: number): void {
    const { from } = lineIn(this.view.state.doc, line);
    const scroll = this.view.hasFocus
      ? []
      : [EditorView.scrollIntoView(from, { y: 'nearest', yMargin: 100 })];
    this.view.dispatch({ effects: [showRunning.of(from), ...scroll] });
  }

  goTo(line: number): void {
    const { from, to } = lineIn(this.view.state.doc, line);
    this.view.dispatch({
      selection: { anchor: to },
      effects: EditorView.scrollIntoView(from, { y: 'center' }),
    });
    this.view.focus();
  }

  destroy(): void {
    this.view.destroy();
  }

  private report({ docChanged, transactions, changes, startState, state }: ViewUpdate): void {
    if (transactions.some((each) => each.annotation(fromOutside))) return;
    const lineAt = (place: number): number => state.doc.lineAt(place).number;
    if (docChanged) {
      this.text = state.doc.toString();
      this.options.onEdit(this.text, (line) => lineAt(changes.mapPos(lineIn(startState.doc, line).from, 1)));
    } else if (transactions.some((each) => each.isUserEvent('select')))
      this.options.onCursor(lineAt(state.selection.main.head));
  }
}
