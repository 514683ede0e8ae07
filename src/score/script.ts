import type { Problem } from './diagnostics.ts';
import { LIMITS } from './limits.ts';
import { withThousands } from './literals.ts';
import { LinePatterns } from './read/line-patterns.ts';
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

/** It has no offset, so that an edit within one line leaves every other line and note as it was. */
export interface Line {
  /** From 1. */
  readonly number: number;
  readonly content: LineContent;
}

export interface Script {
  readonly text: string;
  readonly lines: readonly Line[];
  /** The offset in the text of each line. Index 0 is line 1. */
  readonly starts: Uint32Array;
  /** It is past a limit, so it lacks some lines, and the last has an error that says so. */
  readonly isCut?: boolean;
}

export const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/g;

const NO_PROBLEMS: readonly Problem[] = [];
const BLANK: LineContent = { text: '', problems: NO_PROBLEMS };

function readLine(text: string, patterns?: LinePatterns): LineContent {
  const known = patterns?.read(text);
  if (known)
    return {
      text,
      section: 'score',
      statement: known.statement,
      comment: known.comment,
      problems: NO_PROBLEMS,
    };
  const { item, comment, problem } = parseLine(text);
  const problems = problem ? [problem] : [];
  const statement = item ? readStatement(item, problems, text) : problem && brokenSoundRow(text);
  if (item && statement?.kind === 'playnote' && problems.length === 0)
    patterns?.learn(text, item, statement);
  const name = statement?.kind ?? /^\s*([a-z]+)/i.exec(text)?.[1]?.toLowerCase() ?? '';
  const section = statementTerm(name)?.section;
  return { text, section, statement, comment, problems: problems[0] ? problems : NO_PROBLEMS };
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
  // Splitting at a string is several times as quick.
  const texts = text.split(/[\r\u2028\u2029]/.test(text) ? LINE_BREAK : '\n', LIMITS.lines + 1);
  const excess = findExcess(texts);
  const before = previous?.isCut ? [] : (previous?.lines ?? []);
  const shift = before.length - texts.length;
  const lines: Line[] = [];
  const starts = new Uint32Array(texts.length);
  const patterns = new LinePatterns();
  let faultyCount = 0;
  for (let index = 0, start = 0; index < texts.length; index++) {
    const lineText = texts[index] as string;
    starts[index] = start;
    if (index === excess?.index || faultyCount === LIMITS.faultyLines) {
      const message =
        excess?.message ??
        `reading stops here, after the limit of ${withThousands(faultyCount)} lines with errors`;
      return {
        text,
        lines: [...lines, { number: index + 1, content: refusal(lineText, message) }],
        starts,
        isCut: true,
      };
    }
    if (!excess) {
      let content = before[index]?.content;
      if (content?.text !== lineText) content = before[index + shift]?.content;
      if (content?.text !== lineText) content = lineText ? readLine(lineText, patterns) : BLANK;
      if (content.problems.length > 0) faultyCount++;
      lines.push({ number: index + 1, content });
    }
    start += lineText.length;
    start += text.startsWith('\r\n', start) ? 2 : 1;
  }
  return { text, lines, starts };
}

/** Lines that take the place of `removedCount` lines, from the one at `index`. */
export interface LineChange {
  readonly index: number;
  readonly removedCount: number;
  readonly texts: readonly string[];
}

/**
 * Gives what `parseScript` would, without looking at the rest of the text. The changes are in order
 * and apart, and each of their lines ends in "\n". `textOf` is called only if the text is needed.
 */
export function changeLines(
  previous: Script,
  changes: readonly LineChange[],
  textOf: () => string,
): Script {
  const before = previous.lines;
  const isUnusual = (text: string): boolean =>
    text.length > LIMITS.lineCharacters || text.search(LINE_BREAK) >= 0;
  if (previous.isCut || changes.some(({ texts }) => texts.some(isUnusual))) {
    return parseScript(textOf(), previous);
  }
  const lineCount = changes.reduce(
    (count, { texts, removedCount }) => count + texts.length - removedCount,
    before.length,
  );
  if (lineCount > LIMITS.notes) return parseScript(textOf(), previous);

  // Lines that keep their numbers are not even looked at.
  const lines = before.slice(0, lineCount);
  const starts = new Uint32Array(lineCount);
  let count = 0;
  let start = 0;
  let newFaultCount = 0;
  let next = 0;
  const keepUpTo = (end: number): void => {
    const shift = start - (previous.starts[next] ?? 0);
    const moved = count - next;
    for (let index = next; index < end; index++) {
      starts[index + moved] = (previous.starts[index] as number) + shift;
      if (moved === 0) continue;
      lines[index + moved] = {
        number: index + moved + 1,
        content: (before[index] as Line).content,
      };
    }
    [count, next] = [end + moved, end];
    start = (previous.starts[end] ?? 0) + shift;
  };
  for (const { index, removedCount, texts } of changes) {
    keepUpTo(index);
    next += removedCount;
    for (const [place, text] of texts.entries()) {
      if (newFaultCount >= LIMITS.faultyLines) return parseScript(textOf(), previous);
      const known = [before[index + place], before[next - texts.length + place]].find(
        (line) => line?.content.text === text,
      );
      const content = known?.content ?? (text ? readLine(text) : BLANK);
      starts[count] = start;
      lines[count] = { number: ++count, content };
      start += text.length + 1;
      if (content.problems !== NO_PROBLEMS) newFaultCount++;
    }
  }
  keepUpTo(before.length);
  const isFaulty = ({ content }: Line): boolean => content.problems !== NO_PROBLEMS;
  const isPastLimit = newFaultCount > 0 && lines.filter(isFaulty).length >= LIMITS.faultyLines;
  if (isPastLimit) return parseScript(textOf(), previous);
  return withLazyText(lines, starts, textOf);
}

/** On its own, so that the getter does not keep every earlier script alive. */
function withLazyText(lines: readonly Line[], starts: Uint32Array, textOf: () => string): Script {
  let text: string | undefined;
  return {
    lines,
    starts,
    get text() {
      text ??= textOf();
      return text;
    },
  };
}
