/**
 * What an edit leaves as it was. Notes on different tracks, or on a layered one, know nothing of each
 * other but for `track=auto` and relative starts, so only some have to be resolved again.
 */
import type { Diagnostic } from '../diagnostics.ts';
import { LIMITS } from '../limits.ts';
import { indexOfLine, type Note, type Score, type SoundLookup } from '../score.ts';
import type { Line, Script } from '../script.ts';
import { layersOf, readSetup } from '../setup.ts';
import { isOfCrowding } from './crowding.ts';
import { PlacedNote } from './placed-note.ts';

/** A whole score, with what it was resolved from. */
export interface Resolved {
  readonly script: Script;
  readonly sounds: SoundLookup;
  readonly score: Score;
}

export interface Reuse {
  /** All but those of the notes that are kept. */
  readonly lines: readonly Line[];
  readonly highestTrack: number;
  readonly diagnostics: readonly Diagnostic[];
  readonly unplacedLines: readonly number[];
  /** Puts the kept notes among those of `lines`. */
  readonly withKept: (notes: readonly Note[]) => Note[];
}

interface Differences {
  /** How many lines at the top are as they were. */
  readonly head: number;
  /** How many more lines there are. */
  readonly shift: number;
  readonly removed: readonly Line[];
  readonly added: readonly Line[];
}

function differences(before: readonly Line[], after: readonly Line[]): Differences {
  const shift = after.length - before.length;
  const isSame = (index: number, by = 0): boolean =>
    before[index] === after[index + by] || before[index]?.content === after[index + by]?.content;
  const most = Math.min(before.length, after.length);
  let head = 0;
  while (head < most && isSame(head)) head++;
  let end = before.length;
  while (end > head && end + shift > head && isSame(end - 1, shift)) end--;
  const differs = ({ number }: Line): boolean => shift !== 0 || !isSame(number - 1);
  const removed = before.slice(head, end).filter(differs);
  return { head, shift, removed, added: after.slice(head, end + shift).filter(differs) };
}

/** What these lines say that may matter to any note. */
function groundOf(lines: readonly Line[]): string {
  const facts = lines.flatMap(({ number, content: { statement } }): unknown[] => {
    if (statement?.kind === 'sound')
      return [
        number,
        statement.number,
        { path: statement.path, key: statement.key, bpm: statement.bpm },
      ];
    if (statement?.kind === 'tempo' || statement?.kind === 'speakers') return [number, statement];
    return statement && 'value' in statement ? [number, statement] : [];
  });
  return JSON.stringify(facts);
}

/** A line's code is 0 or, for a note, its track with some of these. */
const CODE = { track: 0x1ff, auto: 0x200, relative: 0x400, marked: 0x800 } as const;

function codeOf({ content: { statement } }: Line): number {
  if (statement?.kind !== 'playnote') return 0;
  const { track, at, overlap, mark } = statement;
  const isRelative = at === 'last' || overlap !== undefined;
  const start = isRelative ? CODE.relative : mark === undefined ? 0 : CODE.marked;
  return start | (track === 'auto' ? CODE.auto : track);
}

/** Going through these is many times quicker than through the lines, which lie all over memory. */
const knownCodes = new WeakMap<Script, Uint16Array>();

function codesAfter(
  earlier: Script,
  script: Script,
  { head, shift, added }: Differences,
): Uint16Array {
  const old = knownCodes.get(earlier) ?? Uint16Array.from(earlier.lines, codeOf);
  const codes = new Uint16Array(script.lines.length);
  const tail = head + Math.max(0, -shift);
  codes.set(old.subarray(0, head));
  codes.set(old.subarray(tail), tail + shift);
  for (const line of added) codes[line.number - 1] = codeOf(line);
  knownCodes.set(earlier, old).set(script, codes);
  return codes;
}

/** Nothing if the edit may have changed any note. */
export function reuseOf(earlier: Resolved, script: Script, sounds: SoundLookup): Reuse | undefined {
  const { score } = earlier;
  if (sounds !== earlier.sounds || script.isCut || earlier.script.isCut) return undefined;
  if (score.diagnostics.some(isOfCrowding)) return undefined;
  // Only the first note of such a sound is warned of its channels, on whichever track it is.
  for (const sound of sounds.values()) {
    if (!('error' in sound) && sound.channelCount > 2 && (!sound.foldDown || score.setup.speakers))
      return undefined;
  }
  const found = differences(earlier.script.lines, script.lines);
  const { head, shift, removed, added } = found;
  if (groundOf(removed) !== groundOf(added)) return undefined;

  const changed = [...removed, ...added];
  const codes = codesAfter(earlier.script, script, found);
  const numberNow = (number: number): number => number + (number > head ? shift : 0);
  const isChanged = (kind: string): boolean =>
    changed.some(({ content }) => content.statement?.kind === kind);
  const setup = isChanged('track') ? readSetup(script) : score.setup;
  const isLayered = Array.from({ length: LIMITS.tracks + 1 }, (_, track) => layersOf(setup, track));
  const isTrackRedone = isLayered.map((layers, track) => layers !== layersOf(score.setup, track));
  const isLineRedone = new Uint8Array(codes.length);
  const redo = (code: number, index = -1): void => {
    if (isLayered[code & CODE.track]) isLineRedone[index] = 1;
    else isTrackRedone[code & CODE.track] = true;
  };

  // Messages have line numbers in them.
  const faulty = [...score.diagnostics.map(({ line }) => line), ...score.unplacedLines];
  const gone = new Set(removed.map(({ number }) => number));
  for (const number of shift === 0 ? [] : faulty) {
    if (!gone.has(number)) redo(codes[numberNow(number) - 1] ?? 0, numberNow(number) - 1);
  }
  for (const line of added) redo(codeOf(line), line.number - 1);
  for (const code of removed.map(codeOf)) {
    if (code & CODE.auto) return undefined;
    redo(code);
  }
  const hasMarkChanged = isChanged('mark');
  let highestTrack = 0;
  for (let index = 0, last = -1; index < codes.length; index++) {
    const code = codes[index] as number;
    if (code === 0) continue;
    if (code & CODE.auto) return undefined;
    if (code & CODE.relative) redo(codes[last] ?? 0, last);
    if (code & CODE.relative || (hasMarkChanged && code & CODE.marked)) redo(code, index);
    last = index;
    highestTrack = Math.max(highestTrack, code & CODE.track);
  }
  isTrackRedone[0] = true;
  const isKept = (line: number): boolean =>
    !isTrackRedone[(codes[line - 1] as number) & CODE.track] && !isLineRedone[line - 1];
  const lines: Line[] = [];
  for (let index = 0; index < codes.length; index++) {
    if (!isKept(index + 1)) lines.push(script.lines[index] as Line);
  }

  /** Where every line has its number, and has a note if it had one. */
  const replaced = (redone: readonly Note[]): Note[] | undefined => {
    const { notes } = score;
    const places: number[] = [];
    for (const { number } of lines) {
      const place = indexOfLine(notes, number);
      if (notes[place]?.line.number !== number) continue;
      if (redone[places.length]?.line.number !== number) return undefined;
      places.push(place);
    }
    if (places.length !== redone.length) return undefined;
    const copy = notes.slice();
    for (const [index, place] of places.entries()) copy[place] = redone[index] as Note;
    return copy;
  };
  const merged = (redone: readonly Note[]): Note[] => {
    const notes: Note[] = [];
    let next = 0;
    for (const note of score.notes) {
      const number = numberNow(note.line.number);
      if (gone.has(note.line.number) || !isKept(number)) continue;
      while (next < redone.length && (redone[next] as Note).line.number < number) {
        notes.push(redone[next++] as Note);
      }
      const line = script.lines[number - 1] as Line;
      notes.push(line === note.line ? note : new PlacedNote(line, note));
    }
    return notes.concat(redone.slice(next));
  };
  // Lines that were all read afresh are new objects, which the kept notes must be given.
  const sharesLines =
    shift === 0 &&
    script.lines.every((line, index) => line === earlier.script.lines[index] || !isKept(index + 1));
  return {
    lines,
    highestTrack,
    diagnostics: shift === 0 ? score.diagnostics.filter(({ line }) => isKept(line)) : [],
    unplacedLines: shift === 0 ? score.unplacedLines.filter(isKept) : [],
    withKept: (redone) => (sharesLines && replaced(redone)) || merged(redone),
  };
}
