/**
 * What an edit leaves as it was. Notes on different tracks know nothing of each other, but for
 * `track=auto` and relative starts, so only some tracks have to be resolved again.
 */
import type { Diagnostic } from '../diagnostics.ts';
import type { Note, Score, SoundLookup } from '../score.ts';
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
  /** All but the notes of the tracks that are kept. */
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
    before[index]?.content === after[index + by]?.content;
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
    if (statement?.kind === 'sound') return [number, statement.number, { path: statement.path }];
    return statement && 'value' in statement ? [number, statement] : [];
  });
  return JSON.stringify(facts);
}

/** Nothing if the edit may have changed any note. */
export function reuseOf(earlier: Resolved, script: Script, sounds: SoundLookup): Reuse | undefined {
  const { score } = earlier;
  if (sounds !== earlier.sounds || script.isCut || earlier.script.isCut) return undefined;
  if (score.diagnostics.some(isOfCrowding)) return undefined;
  // Only the first note of such a sound is warned of its channels, on whichever track it is.
  for (const sound of sounds.values()) {
    if (!('error' in sound) && sound.channelCount > 2 && !sound.foldDown) return undefined;
  }
  const { head, shift, removed, added } = differences(earlier.script.lines, script.lines);
  if (groundOf(removed) !== groundOf(added)) return undefined;

  const changed = [...removed, ...added];
  // Messages have line numbers in them.
  const faulty = [...score.diagnostics.map(({ line }) => line), ...score.unplacedLines];
  const renumbered = shift === 0 ? [] : faulty.map((line) => earlier.script.lines[line - 1]);
  const isRedone: boolean[] = [];
  for (const line of [...changed, ...renumbered]) {
    const statement = line?.content.statement;
    if (statement?.kind !== 'playnote') continue;
    if (statement.track === 'auto') return undefined;
    isRedone[statement.track] = true;
  }

  if (changed.some(({ content }) => content.statement?.kind === 'track')) {
    const setup = readSetup(script);
    for (const track of [...setup.trackControls.keys(), ...score.setup.trackControls.keys()]) {
      if (layersOf(setup, track) !== layersOf(score.setup, track)) isRedone[track] = true;
    }
  }

  const hasMarkChanged = changed.some(({ content }) => content.statement?.kind === 'mark');
  // For each line, the track of its note, or 0.
  const tracks = new Uint16Array(script.lines.length);
  let lastTrack = 0;
  let highestTrack = 0;
  for (let index = 0; index < tracks.length; index++) {
    const { statement } = (script.lines[index] as Line).content;
    if (statement?.kind !== 'playnote') continue;
    const { track, at, overlap, mark } = statement;
    if (track === 'auto') return undefined;
    if (at === 'last' || overlap !== undefined) isRedone[track] = isRedone[lastTrack] = true;
    if (hasMarkChanged && mark !== undefined) isRedone[track] = true;
    tracks[index] = lastTrack = track;
    if (track > highestTrack) highestTrack = track;
  }
  isRedone[0] = true;
  const isKept = (line: number): boolean => !isRedone[tracks[line - 1] as number];
  return {
    lines: script.lines.filter((_, index) => !isKept(index + 1)),
    highestTrack,
    diagnostics: shift === 0 ? score.diagnostics.filter(({ line }) => isKept(line)) : [],
    unplacedLines: shift === 0 ? score.unplacedLines.filter(isKept) : [],
    withKept(redone) {
      const notes: Note[] = [];
      let next = 0;
      for (const note of score.notes) {
        if (isRedone[note.track]) continue;
        const number = note.line.number + (note.line.number > head ? shift : 0);
        while (next < redone.length && (redone[next] as Note).line.number < number) {
          notes.push(redone[next++] as Note);
        }
        const line = script.lines[number - 1] as Line;
        notes.push(line === note.line ? note : new PlacedNote(line, note));
      }
      return notes.concat(redone.slice(next));
    },
  };
}
