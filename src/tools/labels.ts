/** Audacity's label files: a line a label, with its start, its end and its name between tabs. */
import { writeFile } from 'node:fs/promises';
import { freshNames, type NamedTime } from '../score/edit/marks.ts';
import { LIMITS } from '../score/limits.ts';
import { formatNumber, parseTime, withThousands } from '../score/literals.ts';
import { markKey } from '../score/resolve/marks.ts';
import { LINE_BREAK } from '../score/script.ts';
import { withoutStrayBytes } from '../score/stray-bytes.ts';
import { flagAdvice, QrtError } from '../system/errors.ts';
import { decodeCodePage, guessCodePage } from '../system/legacy-encoding.ts';
import { writeOutputFile } from '../system/output-file.ts';
import { readTextFile } from '../system/text-file.ts';

export interface LabelOptions {
  /** The code page of a file that is not in Unicode. Without it, one is guessed, with a warning. */
  readonly encoding?: string;
  readonly onWarning?: (message: string) => void;
}

interface Label extends NamedTime {
  readonly endSeconds: number;
}

/** The names of the columns, which a spreadsheet's user may have added. */
const HEADING = /^"?(start|begin|from|time)\b[^\t\d]*\t\D*$/i;

/** A spreadsheet quotes a cell, and doubles the quotes inside it. */
const unquote = (cell: string): string =>
  /^"((?:[^"]|"")*)"$/.exec(cell)?.[1]?.replaceAll('""', '"') ?? cell;

/** Some versions of Audacity write the decimal comma of the user's language. */
const timeOf = (cell: string): number | undefined => parseTime(unquote(cell).replace(',', '.'));

/** Where a line has been typed with spaces, they stand for the tabs after its times. */
function cellsOf(line: string): string[] {
  if (line.includes('\t')) return line.split('\t').map((cell) => cell.trim());
  const [start = '', second = '', ...words] = line.split(/\s+/);
  return [start, second, words.join(' ')];
}

function readLabel(line: string, place: string): Label {
  const fail = (cause: string): never => {
    throw new QrtError(`${place}: ${cause}`);
  };
  const notTime = (cell: string): never =>
    fail(`"${cell.slice(0, 40)}" is not a time; a label is start, tab, end, tab, name`);
  const [start = '', second = '', ...rest] = cellsOf(line);
  const seconds = timeOf(start) ?? notTime(start);
  const end = timeOf(second);
  // The end may be left out, but not misspelt.
  if (end === undefined && second && line.includes('\t') && rest.some(Boolean)) notTime(second);
  const endSeconds = end ?? seconds;
  if (seconds < 0) fail(`the label starts at ${start}, and a mark cannot be before 0`);
  if (endSeconds < seconds) fail(`the label ends at ${second}, before its start at ${start}`);
  if (endSeconds > LIMITS.mixSeconds)
    fail(`${formatNumber(endSeconds)} seconds is past the limit of 24 hours`);
  const name = (end === undefined ? [second, ...rest] : rest).join(' ').trim();
  // Audacity itself quotes nothing, so quotes are the user's own unless they are plainly a cell's.
  const isQuoted = start.startsWith('"') || name.includes('""');
  return { name: isQuoted ? unquote(name) : name, seconds, endSeconds };
}

/** Old versions of Audacity write in the system's code page. */
async function readLabelText(path: string, options: LabelOptions): Promise<string> {
  const { bytes, text, encoding } = await readTextFile(path, LIMITS.scriptBytes);
  const isOverruled = options.encoding && !text.isWellFormed();
  if (encoding.name !== 'windows-1252' && !isOverruled) return withoutStrayBytes(text);
  // Times tell nothing of the language, and would swamp the names.
  const names = Buffer.from(bytes.toString('latin1').replace(/^[\d\t.,\\-]+/gm, ''), 'latin1');
  const codePage = options.encoding ?? guessCodePage(names);
  const decoded = decodeCodePage(bytes, codePage);
  if (decoded === undefined) throw new QrtError(`cannot read ${path}: it is not in "${codePage}"`);
  if (!options.encoding)
    options.onWarning?.(
      `${path}: read as ${codePage}${flagAdvice('; --encoding chooses another')}`,
    );
  return decoded;
}

/**
 * In order of time, with names that are unique. A region gives a mark at its start and, unless
 * another label starts there, one at its end.
 */
export async function readLabelFile(
  path: string,
  options: LabelOptions = {},
): Promise<NamedTime[]> {
  const labels = (await readLabelText(path, options))
    .split(LINE_BREAK)
    .flatMap((raw, index) => {
      const line = raw.trim();
      if (HEADING.test(line)) return [];
      // A backslash starts the frequencies of the label above.
      return /^("?\\|$)/.test(line) ? [] : readLabel(line, `${path}:${index + 1}`);
    })
    .sort((a, b) => a.seconds - b.seconds);

  // The first label with a name keeps it, even if a number would give that name to an earlier one.
  const firsts = new Map(labels.toReversed().map((label) => [markKey(label.name), label]));
  const freshName = freshNames([...firsts.keys()]);
  const starts = new Set(labels.map(({ seconds }) => seconds));
  const marks = labels.flatMap((label) => {
    const { seconds, endSeconds } = label;
    const isFirst = label.name !== '' && firsts.get(markKey(label.name)) === label;
    const name = isFirst ? label.name : freshName(label.name);
    const end = starts.has(endSeconds)
      ? []
      : [{ name: freshName(`${name} end`), seconds: endSeconds }];
    return [{ name, seconds }, ...end];
  });
  if (marks.length > LIMITS.marks) {
    const [count, limit] = [marks.length, LIMITS.marks].map(withThousands);
    throw new QrtError(`${path}: its labels make ${count} marks, and the limit is ${limit}`);
  }
  return marks.sort((a, b) => a.seconds - b.seconds);
}

/** As point labels, in UTF-8. */
export async function writeLabelFile(path: string, marks: readonly NamedTime[]): Promise<void> {
  await writeOutputFile(path, (temporaryPath) => writeFile(temporaryPath, formatLabels(marks)));
}

export function formatLabels(marks: readonly NamedTime[]): string {
  const lines = marks.map(({ name, seconds }) => {
    const time = seconds.toFixed(6);
    return `${time}\t${time}\t${withoutStrayBytes(name).replace(/[\t\r\n]+/g, ' ')}\n`;
  });
  return lines.join('');
}
