/** Edits that take one note apart, or ease two together. */
import { formatNumber } from '../literals.ts';
import type { Note, Score } from '../score.ts';
import type { Script } from '../script.ts';
import { FILTER_KINDS } from '../vocabulary.ts';
import { type ArgumentText, setArguments } from './arguments.ts';
import { LikeTracks } from './like-tracks.ts';
import { insertLines, replaceLine } from './lines.ts';
import { editedLine } from './notes.ts';
import type { TextEdit } from './text-edit.ts';

/** In seconds of a soundfile. */
export interface SourcePiece {
  readonly start: number;
  readonly end: number;
}

const endOf = ({ atSeconds, lengthSeconds }: Note): number => atSeconds + lengthSeconds;

/** An equal-power fade over the time that they share. Notes on one track are given two alike. */
export function crossfadeNotes(score: Score, notes: readonly Note[]): TextEdit[] {
  const [first, second, third] = notes.toSorted(
    (a, b) => a.atSeconds - b.atSeconds || endOf(a) - endOf(b),
  );
  if (!first || !second || third) throw new RangeError('First select two notes on the Track Map.');
  const seconds = endOf(first) - second.atSeconds;
  if (seconds <= 0) throw new RangeError('The two notes do not overlap in time.');
  if (endOf(second) < endOf(first)) throw new RangeError('The later note must also end later.');

  const isTaken = (track: number): boolean =>
    score.notes.some(
      (other) =>
        other !== second &&
        other.track === track &&
        other.atSeconds < endOf(second) &&
        endOf(other) > second.atSeconds,
    );
  const likeTracks = new LikeTracks(score);
  let track = second.track;
  if (track === first.track) track = likeTracks.take(track, (each) => !isTaken(each));
  if (track > score.trackCount) throw new RangeError('No track is free for the later note.');
  const fade = `(${formatNumber(seconds)}, trig)`;
  return [
    ...likeTracks.edits,
    ...setArguments(first.line, { fadeout: fade }),
    ...setArguments(second.line, {
      fadein: fade,
      track: track === second.track ? undefined : String(track),
    }),
  ];
}

export function requireSplittable({ written }: Note): void {
  const { gliss, amp, ampl, ampr, pan, azimuth, rev } = written;
  if (written.loop !== undefined) {
    throw new RangeError('A looped note cannot be split at silences; split its soundfile instead.');
  }
  const sweeps = FILTER_KINDS.some((kind) => typeof written[kind] === 'object');
  if (
    sweeps ||
    gliss ||
    amp ||
    ampl ||
    ampr ||
    rev ||
    typeof pan !== 'number' ||
    azimuth?.points[1]
  ) {
    throw new RangeError(
      'A note that is reversed, or has a curve, cannot be split and sound the same.',
    );
  }
}

/** A note for each piece, where that part of the note sounded. */
export function splitNote(
  script: Script,
  note: Note,
  pieces: readonly SourcePiece[],
  hasCdTracks: boolean,
): TextEdit[] {
  const { line, atSeconds, offsetSeconds, skipSeconds, endSeconds, lengthSeconds } = note;
  const pace = lengthSeconds / (endSeconds - skipSeconds);
  const [first = '', ...rest] = pieces.flatMap(({ start, end }, place) => {
    const at = formatNumber(atSeconds - offsetSeconds + (start - skipSeconds) * pace);
    const values: Record<string, ArgumentText | undefined> = {
      at,
      skip: formatNumber(start),
      end: formatNumber(end),
      dur: null,
      overlap: null,
      fadein: place === 0 ? undefined : null,
      fadeout: place === pieces.length - 1 ? undefined : null,
    };
    return [
      editedLine(line, setArguments(line, values)),
      ...(hasCdTracks ? [`cdtrack(at=${at})`] : []),
    ];
  });
  return [replaceLine(line, first), insertLines(script, line, rest)];
}
