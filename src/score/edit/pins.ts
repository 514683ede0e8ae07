/** Writes `at` and `track` on the notes that would otherwise leave their places. */
import { resolveScore } from '../resolve/resolve-score.ts';
import type { Resolved } from '../resolve/reuse.ts';
import { type Note, noteOnLine } from '../score.ts';
import type { Line } from '../script.ts';
import { soundFilesOf } from '../setup.ts';
import type { Playnote } from '../statements.ts';
import { type ArgumentText, setArguments } from './arguments.ts';
import { earlierNote, type Intent, type Step } from './change.ts';
import { isRelative } from './notes.ts';
import { spellStart } from './spelling.ts';
import type { LineEdit } from './text-edit.ts';

const isSameStart = (a: Playnote, b: Playnote): boolean =>
  (a.at === b.at || JSON.stringify(a.at) === JSON.stringify(b.at)) &&
  a.overlap === b.overlap &&
  a.mark === b.mark;

/** Most edits move nothing but what they write, and that shows without resolving again. */
function isAllInPlace(step: Step): boolean {
  const { score, script, sounds } = step.after;
  const old = step.before.score.notes;
  const isInPlace = (note: Note, index: number): boolean => {
    if (note === old[index]) return true;
    const was = earlierNote(step, note.line.number) ?? note;
    return (
      (note.atSeconds === was.atSeconds || !isSameStart(note.written, was.written)) &&
      (note.track === was.track || note.written.track !== was.written.track)
    );
  };
  // A line without a note has a diagnostic, unless its soundfile is still being read.
  const lacksNotes =
    (score.diagnostics.length > 0 ||
      [...soundFilesOf(score.setup).keys()].some((path) => !sounds.has(path))) &&
    script.lines.filter(({ content }) => content.statement?.kind === 'playnote').length >
      score.notes.length;
  return !lacksNotes && score.notes.every(isInPlace);
}

/** By line. A note whose soundfile is missing or `null` has a start too. */
function startsIn({ script, sounds }: Resolved): Map<number, { seconds: number; after: number }> {
  const starts = new Map<number, { seconds: number; after: number }>();
  let after = 0;
  const start = ({ number }: Line, _: Playnote, seconds: number): number => {
    starts.set(number, { seconds, after });
    after = number;
    return seconds;
  };
  resolveScore(script, sounds, { referee: { start } });
  return starts;
}

export function pinsFor(step: Step, { timeOf, trackOf }: Intent): LineEdit[] {
  if (!timeOf && isAllInPlace(step)) return [];
  const { before, after, origins } = step;
  const { rate, setup } = after.score;
  const starts = startsIn(before);
  const pins = new Map<Line, Record<string, ArgumentText>>();
  const pin = (line: Line, values: Record<string, ArgumentText>): unknown =>
    pins.set(line, { ...pins.get(line), ...values });
  /** The old line of the note that `last` now means, unless that has fallen silent. */
  let leader = 0;
  let wantedTrack: number | undefined;

  const start = (line: Line, written: Playnote, seconds: number, offsetSeconds: number): number => {
    const origin = origins[line.number - 1] as number;
    const old = before.script.lines[origin - 1]?.content.statement;
    const oldNote = noteOnLine(before.score.notes, origin);
    const place = starts.get(origin);
    const isTied = written.mark !== undefined || typeof written.at === 'object';
    const follows = isRelative({ written }) ? place?.after === leader : isTied;
    leader = place && !(oldNote && setup.sounds.get(written.snd)?.path === null) ? origin : -1;
    wantedTrack = undefined;
    if (old?.kind !== 'playnote' || !place) return seconds;

    const oldTrack = old.track === 'auto' ? oldNote?.track : old.track;
    if (oldTrack && written.track === old.track) wantedTrack = trackOf?.(oldTrack) ?? oldTrack;
    if (written.track !== 'auto') track(line, written.track);

    const wanted = timeOf?.(place.seconds, typeof old.at === 'object') ?? place.seconds;
    const isFree = !isSameStart(written, old) || (follows && !timeOf && !Number.isNaN(seconds));
    const isThere = Math.round(seconds * rate) === Math.round(wanted * rate);
    if (isFree || isThere || Number.isNaN(wanted)) return seconds;
    pin(line, { at: spellStart(line, wanted, offsetSeconds, after.score), overlap: null });
    return wanted;
  };
  const track = (line: Line, given: number): number => {
    if (wantedTrack && wantedTrack !== given) pin(line, { track: String(wantedTrack) });
    return wantedTrack ?? given;
  };
  resolveScore(after.script, after.sounds, { referee: { start, track } });
  return [...pins].flatMap(([line, values]) => setArguments(line, values));
}
