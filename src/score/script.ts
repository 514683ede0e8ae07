import type { Problem } from './diagnostics.ts';
import { LIMITS } from './limits.ts';
import { withThousands } from './literals.ts';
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
  /** It is past a limit, so it lacks some lines, and the last has an error that says so. */
  readonly isCut?: boolean;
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

function refusal(text: string, message: string): LineContent {
  return { text, problems: [{ from: 0, to: Math.min(1, text.length), message }] };
}

/** Counting costs far less than reading, so a script past these limits is refused unread. */
function findExcess(texts: readonly string[]): { index: number; message: string } | undefined {
  const past = (index: number, limit: number, what: string) => ({
    index,
    message: `the limit is ${withThousands(limit)} ${what}`,
  });
  let noteCount = 0;
  for (let index = 0; index < texts.length; index++) {
    const text = texts[index] as string;
    if (text.length > LIMITS.lineCharacters)
      return past(index, LIMITS.lineCharacters, 'characters on a line');
    if (
      texts.length > LIMITS.notes &&
      /^[^\w/]*playnote/i.test(text) &&
      ++noteCount > LIMITS.notes
    ) {
      return past(index, LIMITS.notes, 'notes');
    }
  }
  return texts.length > LIMITS.lines ? past(LIMITS.lines, LIMITS.lines, 'lines') : undefined;
}

/** Reads every line. Given the script before an edit, reads only the lines that changed. */
export function parseScript(text: string, previous?: Script): Script {
  if (previous?.text === text) return previous;
  const texts = text.split(LINE_BREAK, LIMITS.lines + 1);
  const excess = findExcess(texts);
  const before = previous?.isCut ? [] : (previous?.lines ?? []);
  const shift = before.length - texts.length;
  const lines: Line[] = [];
  let faultyCount = 0;
  for (let index = 0, start = 0; index < texts.length; index++) {
    const lineText = texts[index] as string;
    if (index === excess?.index || faultyCount === LIMITS.faultyLines) {
      const message =
        excess?.message ??
        `reading stops here, after the limit of ${withThousands(faultyCount)} lines with errors`;
      return {
        text,
        lines: [...lines, { number: index + 1, start, content: refusal(lineText, message) }],
        isCut: true,
      };
    }
    if (!excess) {
      let content = before[index]?.content;
      if (content?.text !== lineText) content = before[index + shift]?.content;
      if (content?.text !== lineText) content = lineText ? readLine(lineText) : BLANK;
      if (content.problems.length > 0) faultyCount++;
      lines.push({ number: index + 1, start, content });
    }
    start += lineText.length;
    start += text.startsWith('\r\n', start) ? 2 : 1;
  }
  return { text, lines };
}
