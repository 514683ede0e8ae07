/** Colouring only. Errors come from the real parser. */
import {
  HighlightStyle,
  StreamLanguage,
  type StringStream,
  syntaxHighlighting,
} from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';
import { PATTERNS } from '../../score/syntax/patterns.ts';

const atStart = (pattern: RegExp): RegExp => new RegExp(`^(?:${pattern.source})`);
const COMMENT = atStart(PATTERNS.comment);
const STRING = atStart(PATTERNS.string);
/** With a bar before it, as in `5|3`, so that the whole stays on one row. */
const NUMBER = atStart(new RegExp(`(?:\\d+\\|)?(?:${PATTERNS.number.source})`));
const WORD = atStart(PATTERNS.word);

function token(stream: StringStream): string | null {
  const before = stream.string.slice(0, stream.pos).trimEnd();
  if (stream.match(COMMENT)) return 'comment';
  if (stream.match(STRING)) return 'string';
  if (stream.match(NUMBER)) return 'number';
  if (stream.match(WORD)) {
    if (before === '') return 'keyword';
    return before.endsWith('=') ? 'atom' : 'propertyName';
  }
  if (stream.eat(',')) return 'separator';
  return stream.next() === '|' ? 'keyword' : 'punctuation';
}

const colours = HighlightStyle.define([
  { tag: tags.keyword, color: 'var(--code-statement)' },
  { tag: tags.propertyName, color: 'var(--code-argument)' },
  { tag: [tags.number, tags.atom], color: 'var(--code-number)', whiteSpace: 'pre' },
  { tag: tags.string, color: 'var(--code-string)', overflowWrap: 'anywhere' },
  { tag: tags.comment, color: 'var(--code-comment)', overflowWrap: 'anywhere' },
  { tag: tags.separator, class: 'comma' },
  { tag: tags.punctuation, color: 'var(--muted)' },
]);

export const scriptLanguage: Extension = [
  StreamLanguage.define({ token, languageData: { commentTokens: { line: '//' } } }),
  syntaxHighlighting(colours),
];
