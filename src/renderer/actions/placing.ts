/** Adds notes on tracks that are free for them, and selects them. */
import { appendOnTracks, claimOf, FreeTracks } from '../../score/edit/free-tracks.ts';
import { copyOfNote, type Move } from '../../score/edit/notes.ts';
import type { TextEdit } from '../../score/edit/text-edit.ts';
import { formatNumber } from '../../score/literals.ts';
import type { Note, Score } from '../../score/score.ts';
import { currentAnalysis, currentScript } from '../store/analysis.ts';
import { useSelection } from '../store/selection.ts';
import { editScript } from './edit.ts';

/** By their lines, since a note whose soundfile is still being read is not yet in the score. */
export function selectLastNotes(count: number): void {
  const lines = currentScript().lines.filter(
    ({ content }) => content.statement?.kind === 'playnote',
  );
  const added = lines.slice(lines.length - count);
  useSelection.setState({ selected: new Set(added.map(({ start }) => start)) });
}

export interface NewNote {
  readonly snd: number;
  readonly atSeconds: number;
  readonly lengthSeconds: number;
  /** Further arguments, each after a comma. */
  readonly rest?: string;
}

/** Each takes the first track from `track` that is free for it. */
export function placeNotes(notes: readonly NewNote[], track: number, gesture?: string): void {
  if (notes.length === 0) return;
  const { script, score } = currentAnalysis();
  const free = new FreeTracks(score);
  const lines = notes.map(({ snd, rest = '', ...times }) => {
    const taken = track + free.take([claimOf({ track, ...times }, score.rate)]);
    const at = formatNumber(times.atSeconds - score.finalOffsetSeconds);
    return { track: taken, text: `playnote(snd=${snd}, track=${taken}, at=${at}${rest})` };
  });
  editScript(appendOnTracks(script, score, lines), gesture);
  selectLastNotes(notes.length);
}

/** The table may have changed since a note was copied. */
function rowOf({ written, path }: Note, { setup }: Score): number {
  if (setup.sounds.get(written.snd)?.path === path) return written.snd;
  const row = [...setup.sounds.values()].find((each) => each.path === path);
  if (!row) throw new Error(`${path} is no longer in the soundfile table.`);
  return row.number;
}

export function copiesOf(notes: readonly Note[], move: Move): TextEdit[] {
  const { script, score } = currentAnalysis();
  const lines = notes.map((note) => {
    const track = note.track + move.tracks;
    const snd = rowOf(note, score);
    return { track, text: copyOfNote(note, track, score.finalOffsetSeconds, move.seconds, snd) };
  });
  return appendOnTracks(script, score, lines);
}

/** The copies keep their layout, and go down together as far as it takes to be free. */
export function placeCopies(notes: readonly Note[], { seconds, tracks }: Move): void {
  const { score } = currentAnalysis();
  const claims = notes.map((note) =>
    claimOf({ ...note, atSeconds: note.atSeconds + seconds }, score.rate),
  );
  editScript(copiesOf(notes, { seconds, tracks: new FreeTracks(score).take(claims, tracks) }));
  selectLastNotes(notes.length);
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
