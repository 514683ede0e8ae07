/** Times as text. Each is spelt as the one that it replaces: in seconds, on a clock, or in bars and beats. */
import { formatClock, formatNumber } from '../literals.ts';
import type { Note } from '../score.ts';
import type { Line } from '../script.ts';
import type { LengthName } from '../statements.ts';
import { type Clock, isOnGrid, isPlaceText, nearestOnGrid, type TempoMap } from '../tempo.ts';
import { argumentText } from './arguments.ts';

export function spellTimeLike(typed: string | undefined, seconds: number): string {
  if (!typed?.includes(':')) return formatNumber(seconds);
  return formatClock(seconds, 6).replace(/\.?0+$/, '');
}

export function spellTime(line: Line, name: string, seconds: number): string {
  return spellTimeLike(argumentText(line, name), seconds);
}

/** A line of the grid if one is on the same frame, or else the fewest digits that are. */
function spellPlace(seconds: number, tempo: TempoMap, rate: number): string {
  const beats = tempo.beatsAt(seconds);
  const isSame = (tried: number): boolean =>
    Math.round(tempo.secondsAt(tried) * rate) === Math.round(seconds * rate);
  if (isSame(nearestOnGrid(beats))) return tempo.spell(nearestOnGrid(beats));
  const middle = tempo.beatsAt(Math.round(seconds * rate) / rate);
  let decimals = 1;
  while (decimals < 12 && !isSame(tempo.beatsOf(tempo.placeOf(middle, decimals)))) decimals++;
  return tempo.spell(middle, decimals);
}

/** A time of the mix, on its frame. Where nothing is `typed`, one on the grid becomes a place. */
export function spellMixTime(
  typed: string | undefined,
  seconds: number,
  offsetSeconds: number,
  { rate, tempo }: Clock,
): string {
  if (tempo && (typed === undefined ? isOnGrid(tempo.beatsAt(seconds)) : isPlaceText(typed))) {
    return spellPlace(seconds, tempo, rate);
  }
  const frame = Math.round(seconds * rate);
  const rounded = Number(formatNumber(seconds - offsetSeconds)) + offsetSeconds;
  return spellTimeLike(
    typed,
    (Math.round(rounded * rate) === frame ? seconds : frame / rate) - offsetSeconds,
  );
}

/** The `at` that starts a line's note at this time. */
export function spellStart(
  line: Line,
  seconds: number,
  offsetSeconds: number,
  clock: Clock,
): string {
  return spellMixTime(argumentText(line, 'at') ?? '0', seconds, offsetSeconds, clock);
}

/** A length that starts at `fromSeconds`. The `dur` of a note that follows the tempo is in beats. */
export function spellLength(
  note: Note,
  name: LengthName,
  seconds: number,
  fromSeconds = note.atSeconds,
): string {
  const { line, written, fit, clock } = note;
  const isInBeats = written.inBeats?.includes(name) || (name === 'dur' && fit);
  if (!clock.tempo || !isInBeats) return spellTime(line, name, seconds);
  const beats = clock.tempo.beatsBetween(fromSeconds, fromSeconds + seconds);
  const onGrid = nearestOnGrid(beats);
  const framesOf = (length: number): number => Math.round(length * clock.rate);
  // A reversed note's length decides where in its sound it starts.
  const isSame =
    !written.rev && framesOf(clock.tempo.lengthOf(onGrid, fromSeconds)) === framesOf(seconds);
  return `${formatNumber(isSame && onGrid ? onGrid : beats, 7)}b`;
}

/** The note, as if a length of it were written in beats, so that an edit writes it so. */
export function withBeats(note: Note, name: LengthName): Note {
  return {
    ...note,
    written: { ...note.written, inBeats: [...(note.written.inBeats ?? []), name] },
  };
}
