/** REAPER's text: lines of a key and its values, in chunks from `<KEY` to `>`. */
import { withoutStrayBytes } from '../../score/stray-bytes.ts';
import { QrtError } from '../../system/errors.ts';
import { toTextFile } from '../../system/text-file.ts';

const MOST_DEPTH = 64;
const MOST_ENTRIES = 3_000_000;
const LARGEST_NUMBER = 1e10;
const WORD = /"([^"]*)"?|'([^']*)'?|`([^`]*)`?|[^ \t]+/g;

/** A line, or a chunk with the entries in it. Its fields count from 1. */
export class Entry {
  /** Most lines are never asked for their values, so those are split only on demand. */
  private split?: string[];

  constructor(
    private readonly fileName: string,
    private readonly lineNumber: number,
    readonly key: string,
    private readonly rest: string,
    readonly entries?: Entry[],
  ) {}

  get words(): readonly string[] {
    this.split ??= /["'`]/.test(this.rest)
      ? Array.from(this.rest.matchAll(WORD), ([bare, a, b, c]) => a ?? b ?? c ?? bare)
      : (this.rest.match(/[^ \t]+/g) ?? []);
    return this.split;
  }

  error(message: string): QrtError {
    return new QrtError(`${this.fileName}:${this.lineNumber}: ${message}`);
  }

  text(field: number): string {
    return this.words[field - 1] ?? '';
  }

  number(field: number, fallback = 0): number {
    const word = this.text(field);
    if (word === '') return fallback;
    if (Math.abs(Number(word)) <= LARGEST_NUMBER) return Number(word);
    throw this.error(`${this.key} needs a number within ±1e10, not “${word.slice(0, 40)}”`);
  }

  all(key: string): Entry[] {
    return this.entries?.filter((entry) => entry.key === key) ?? [];
  }

  /** The first with this key. In its absence, one without values, so that fallbacks apply. */
  get(key: string): Entry {
    return (
      this.entries?.find((entry) => entry.key === key) ??
      new Entry(this.fileName, this.lineNumber, key, '')
    );
  }

  /** This chunk's entries in runs, each but the first opened by a line with `key`. */
  dividedAt(key: string): Entry[] {
    const runs = [new Entry(this.fileName, this.lineNumber, key, '', [])];
    for (const entry of this.entries ?? []) {
      if (entry.key === key)
        runs.push(new Entry(this.fileName, entry.lineNumber, key, entry.rest, []));
      else runs.at(-1)?.entries?.push(entry);
    }
    return runs;
  }
}

/** Gives the project's chunk. */
export function parseProject(bytes: Buffer, name: string): Entry {
  const text = withoutStrayBytes(toTextFile(bytes, name).text);
  const open: Entry[] = [];
  let project: Entry | undefined;
  let [lineNumber, entryCount] = [0, 0];
  const fault = (message: string): QrtError =>
    new Entry(name, Math.max(1, lineNumber), '', '').error(message);
  const notReaper = 'a REAPER project starts with <REAPER_PROJECT';
  for (const [whole] of text.matchAll(/[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n/g)) {
    lineNumber++;
    const line = whole.trim();
    if (line === '' || line[0] === '|') continue;
    if (project && open.length === 0) throw fault('there is more after the project’s last “>”');
    if (line === '>' && project) {
      open.pop();
      continue;
    }
    const isChunk = line[0] === '<';
    const gap = line.search(/[ \t]|$/);
    const key = line.slice(isChunk ? 1 : 0, gap);
    if (!project && !(isChunk && key === 'REAPER_PROJECT')) throw fault(notReaper);
    if (++entryCount > MOST_ENTRIES)
      throw fault('the project is past the limit of 3,000,000 lines');
    const entry = new Entry(name, lineNumber, key, line.slice(gap), isChunk ? [] : undefined);
    project ??= entry;
    open.at(-1)?.entries?.push(entry);
    if (isChunk && open.push(entry) > MOST_DEPTH)
      throw fault(`chunks are nested past the limit of ${MOST_DEPTH}`);
  }
  if (!project) throw fault(notReaper);
  const unclosed = open.at(-1);
  if (unclosed) throw fault(`the project is cut off inside <${unclosed.key.slice(0, 40)}`);
  return project;
}

/** There are no escapes, so text with all three kinds of quote loses its backticks. */
export function quoted(text: string, leftOut: Set<string>): string {
  const line = text.replace(/\p{Cc}+/gu, ' ');
  const quote = ['"', "'", '`'].find((each) => !line.includes(each));
  if (quote) return quote + line + quote;
  leftOut.add('backticks in a name that has both other quotes');
  return `\`${line.replaceAll('`', "'")}\``;
}

/** Text among the values must be `quoted` already. */
export function line(key: string, ...values: readonly (number | string | boolean)[]): string {
  const spell = (value: number | string | boolean): string =>
    typeof value === 'string' ? value : String(Math.round(Number(value) * 1e12) / 1e12);
  return [key, ...values.map(spell)].join(' ');
}

/** Each of `entries` is a line or a chunk, or is false to be left out. */
export function chunk(heading: string, entries: readonly (string | false | undefined)[]): string {
  const body = entries.filter(Boolean).join('\n');
  return `<${heading}\n  ${body.replaceAll('\n', '\n  ')}\n>`;
}
