import type { Problem } from './diagnostics.ts';
import { readStatement } from './read/read-statement.ts';
import type { Statement } from './statements.ts';
import { parseLine } from './syntax/parse-line.ts';
import { statementTerm } from './vocabulary.ts';

/** What a line's text says, wherever the line stands. */
export interface LineContent {
  readonly text: string;
  /** Absent from blank lines, comments and lines that name no known statement. */
  readonly section?: 'setup' | 'score';
  /** May be there, in part, beside `problems`. */
  readonly statement?: Statement;
  readonly comment?: string;
  readonly problems: readonly Problem[];
}

export interface Line {
  /** From 1. */
  readonly number: number;
  /** The offset of its first character in the script's text. */
  readonly start: number;
  readonly content: LineContent;
}

export interface Script {
  readonly text: string;
  readonly lines: readonly Line[];
}

export const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/g;

const BLANK: LineContent = { text: '', problems: [] };

function readLine(text: string): LineContent {
  const { item, comment, problem } = parseLine(text);
  const problems = problem ? [problem] : [];
  const statement = item ? readStatement(item, problems) : problem && brokenSoundRow(text);
  const name = statement?.kind ?? /^\s*([a-z]+)/i.exec(text)?.[1]?.toLowerCase() ?? '';
  return { text, section: statementTerm(name)?.section, statement, comment, problems };
}

/** Keeps a mistyped row in the table, so that its notes are not each reported as well. */
function brokenSoundRow(text: string): Statement | undefined {
  const number = Number(/^\s*sound\s*\(\s*(\d{1,4})\b/i.exec(text)?.[1]);
  return number ? { kind: 'sound', number, path: undefined, gain: 1, off: false } : undefined;
}

/** Reads every line. Given the script before an edit, reads only the lines that changed. */
export function parseScript(text: string, previous?: Script): Script {
  if (previous?.text === text) return previous;
  const texts = text.split(LINE_BREAK);
  const before = previous?.lines ?? [];
  const shift = before.length - texts.length;
  let start = 0;
  const lines = texts.map((lineText, index): Line => {
    let content = before[index]?.content;
    if (content?.text !== lineText) content = before[index + shift]?.content;
    if (content?.text !== lineText) content = lineText ? readLine(lineText) : BLANK;
    const line = { number: index + 1, start, content };
    start += lineText.length;
    start += text.startsWith('\r\n', start) ? 2 : 1;
    return line;
  });
  return { text, lines };
}
