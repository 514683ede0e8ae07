/** Adds notes and copies of notes, and selects them. */
import type { NewNote } from '../../score/edit/adding.ts';
import { EDITS } from '../../score/edit/carry-out.ts';
import type { Move } from '../../score/edit/notes.ts';
import { BusyTime } from '../../score/resolve/spans.ts';
import { spanOf, type Timing } from '../../score/resolve/track-lanes.ts';
import { wantsAllChannels } from '../../score/ring.ts';
import type { Note } from '../../score/score.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { selectLines } from '../store/selection.ts';
import { beatGrid } from '../store/time-units.ts';
import { editScript } from './edit.ts';

/** From one time to another: along the grid, if Snap has one of beats. */
export function moveBetween(
  fromSeconds: number,
  toSeconds: number,
  tracks = 0,
  tempo = beatGrid()?.tempo,
): Move {
  return {
    seconds: toSeconds - fromSeconds,
    tracks,
    beats: tempo?.beatsBetween(fromSeconds, toSeconds),
  };
}

const NUDGE_SECONDS = 0.1;

/** What an arrow key moves by: a step of the grid, or a tenth of a second. */
export function stepFrom(seconds: number, sign: number): Move {
  const { tempo, step } = beatGrid() ?? {};
  if (!tempo || !step) return { seconds: sign * NUDGE_SECONDS, tracks: 0 };
  const beats = step === 'bar' ? tempo.sectionAt(seconds + sign * 1e-6).beatsPerBar : step;
  return moveBetween(seconds, seconds + tempo.lengthOf(sign * beats, seconds));
}

/** A sound of many channels keeps them in a ring. */
export function channelsFor(snd: number): { chan: 'all' | null } {
  const {
    score: { setup },
    sounds,
  } = currentAnalysis();
  const sound = sounds.get(setup.sounds.get(snd)?.key ?? '');
  return { chan: sound && !('error' in sound) && wantsAllChannels(sound, setup) ? 'all' : null };
}

export function placeNotes(notes: readonly NewNote[], gesture?: string): void {
  const { script, score } = currentAnalysis();
  const placed = notes.map((note) => ({
    ...note,
    values: { ...note.values, ...channelsFor(note.snd) },
  }));
  if (notes.length > 0) selectLines(editScript(EDITS.addNotes(script, score, placed), gesture));
}

export function placeCopies(notes: readonly Note[], move: Move): void {
  const { script, score } = currentAnalysis();
  selectLines(editScript(EDITS.copyNotes(script, score, notes, move)));
}

/** The fewest tracks, from `least`, by which notes must go down together to meet no other. */
export function shiftToFreeTracks(
  wanted: readonly (Timing & { readonly track: number })[],
  least: number,
): number {
  const { notes, rate } = currentAnalysis().score;
  const lanes: BusyTime[] = [];
  for (const note of notes) {
    lanes[note.track] ??= new BusyTime();
    lanes[note.track]?.add(spanOf(note, rate));
  }
  const fits = (shift: number): boolean =>
    wanted.every((note) => lanes[note.track + shift]?.isFree(spanOf(note, rate)) ?? true);
  let shift = least;
  while (!fits(shift)) shift++;
  return shift;
}

/** The times and tracks that some notes span. */
export function boundsOf(notes: readonly Note[]) {
  const bounds = { start: Infinity, end: 0, top: Infinity, bottom: 0 };
  for (const { atSeconds, lengthSeconds, track } of notes) {
    bounds.start = Math.min(bounds.start, atSeconds);
    bounds.end = Math.max(bounds.end, atSeconds + lengthSeconds);
    bounds.top = Math.min(bounds.top, track);
    bounds.bottom = Math.max(bounds.bottom, track);
  }
  return bounds;
}
