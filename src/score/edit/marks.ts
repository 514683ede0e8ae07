/** What the marks on the ruler, and imported labels, do to `mark` lines and to their users. */
import { LIMITS } from '../limits.ts';
import { formatNumber, formatString, withThousands } from '../literals.ts';
import { markKey } from '../resolve/marks.ts';
import type { Mark, Score } from '../score.ts';
import { LINE_BREAK, type Line, type Script } from '../script.ts';
import { firstValueText, type Item } from '../syntax/nodes.ts';
import { type Clock, isPlaceText } from '../tempo.ts';
import { callOn, replaceSpan, setArguments } from './arguments.ts';
import { spellIndices } from './cd-tracks.ts';
import { appendLines, insertLines, removeLines } from './lines.ts';
import { spellMixTime } from './spelling.ts';
import type { LineEdit } from './text-edit.ts';

export interface NamedTime {
  readonly name: string;
  readonly seconds: number;
}

/** Times are written to six decimals. */
export const isSameTime = (a: number, b: number): boolean => Math.abs(a - b) < 1e-6;

const tidyName = (name: string): string => name.replace(LINE_BREAK, ' ').trim();

/** Gives each name back, with a number after it if it is taken. No name is `Mark 1`, and so on. */
export function freshNames(taken: readonly string[]): (wanted: string) => string {
  const keys = new Set(taken.map(markKey));
  const lastNumbers = new Map<string, number>();
  return (wanted) => {
    const stem = tidyName(wanted);
    let name = stem;
    let number = lastNumbers.get(stem) ?? (stem ? 1 : 0);
    while (!name || keys.has(markKey(name))) name = `${stem || 'Mark'} ${++number}`;
    lastNumbers.set(stem, number);
    keys.add(markKey(name));
    return name;
  };
}

/** Leaves out what is there already, if only under a numbered name, so a second import adds nothing. */
export function newMarks(marks: readonly NamedTime[], wanted: readonly NamedTime[]): NamedTime[] {
  const keyOf = (name: string, seconds: number): string =>
    `${formatNumber(seconds)} ${markKey(name)}`;
  const present = new Set(
    marks.flatMap(({ name, seconds }) => [
      keyOf(name, seconds),
      keyOf(name.replace(/ \d+$/, ''), seconds),
    ]),
  );
  const freshName = freshNames(marks.map(({ name }) => name));
  return wanted
    .filter(({ name, seconds }) => !present.has(keyOf(name, seconds)))
    .toSorted((a, b) => a.seconds - b.seconds)
    .map(({ name, seconds }) => ({ name: freshName(name), seconds }));
}

/** Each goes after the line of the mark before it in time. */
export function addMarks(script: Script, score: Score, wanted: readonly NamedTime[]): LineEdit[] {
  const { marks, finalOffsetSeconds } = score;
  const added = newMarks(marks, wanted);
  if (marks.length + added.length > LIMITS.marks) {
    const [total, limit] = [marks.length + added.length, LIMITS.marks].map(withThousands);
    throw new RangeError(`that would make ${total} marks, and the limit is ${limit}`);
  }
  const textsByPlace = new Map<number, string[]>();
  let place = -1;
  for (const { name, seconds } of added) {
    while ((marks[place + 1]?.seconds ?? Infinity) <= seconds) place++;
    const offsetSeconds = marks[Math.max(0, place)]?.offsetSeconds ?? finalOffsetSeconds;
    const texts = textsByPlace.get(place) ?? [];
    texts.push(
      `mark(${spellMarkTime(undefined, seconds, offsetSeconds, score)}, ${formatString(name)})`,
    );
    textsByPlace.set(place, texts);
  }
  const aboveFirst = marks[0] && script.lines[marks[0].line.number - 2];
  return [...textsByPlace].map(([index, texts]) =>
    marks.length === 0
      ? appendLines(script, texts)
      : insertLines(script, marks[index]?.line ?? aboveFirst, texts),
  );
}

/** Rounding never takes a mark to before 0. */
function spellMarkTime(
  typed: string | undefined,
  seconds: number,
  offsetSeconds: number,
  clock: Clock,
): string {
  if (seconds < 1e-6 && offsetSeconds !== 0) return formatNumber(seconds - offsetSeconds, 12);
  return spellMixTime(typed, seconds, offsetSeconds, clock);
}

/** The notes and CD tracks that start at it. */
function linesUsing({ lines }: Script, { name }: Mark): Line[] {
  const key = markKey(name);
  return lines.filter(
    ({ content: { statement } }) =>
      (statement?.kind === 'playnote' || statement?.kind === 'cdtrack') &&
      statement.mark !== undefined &&
      markKey(statement.mark) === key,
  );
}

/** What starts at the mark follows it, and so do the indices of such a CD track. */
export function moveMark(score: Score, mark: Mark, seconds: number): LineEdit[] {
  if (isSameTime(seconds, mark.seconds)) return [];
  const time = callOn(mark.line).items[0] as Item;
  const text = spellMarkTime(firstValueText(time), seconds, mark.offsetSeconds, score);
  const indices = score.cdTracks
    .filter((track) => track.index.length > 0 && markKey(track.mark ?? '') === markKey(mark.name))
    .flatMap((track) =>
      setArguments(track.line, {
        index: spellIndices(
          track,
          track.index.map((time) => time + seconds - track.at),
          score,
        ),
      }),
    );
  return [replaceSpan(mark.line, time, text), ...indices];
}

export function renameMark(script: Script, score: Score, mark: Mark, wanted: string): LineEdit[] {
  const name = tidyName(wanted);
  if (!name || name === mark.name) return [];
  const twin = score.marks.find((other) => markKey(other.name) === markKey(name));
  if (twin && twin.line !== mark.line) {
    throw new RangeError(`line ${twin.line.number} already has a mark "${twin.name}"`);
  }
  const at = formatString(name);
  return [
    replaceSpan(mark.line, callOn(mark.line).items[1] as Item, at),
    ...linesUsing(script, mark).flatMap((line) => setArguments(line, { at })),
  ];
}

/** A CD track that started at the mark keeps its time, as a note does. */
export function removeMark(script: Script, score: Score, mark: Mark): LineEdit[] {
  const typed = isPlaceText(firstValueText(callOn(mark.line))) ? '1|1' : '0';
  const users = score.cdTracks.filter((track) => markKey(track.mark ?? '') === markKey(mark.name));
  const pins = users.flatMap(({ line, offsetSeconds }) =>
    setArguments(line, { at: spellMarkTime(typed, mark.seconds, offsetSeconds, score) }),
  );
  return [...removeLines(script, [mark.line]), ...pins];
}
