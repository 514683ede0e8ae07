/** Times as text. Each is spelt as the one that it replaces: in seconds, on a clock, or in bars and beats. */
import { formatClock, formatNumber } from '../literals.ts';
import type { Note, SoundFacts } from '../score.ts';
import type { Line } from '../script.ts';
import type { LengthName } from '../statements.ts';
import { type Clock, isPlaceText, nearestOnGrid, type TempoMap } from '../tempo.ts';
import { type ArgumentText, argumentText } from './arguments.ts';

/** The number of the fewest digits that gives the same whole frames at each of these rates. */
export function shortest(seconds: number, rates: readonly number[], originSeconds = 0): number {
  const isSame = (tried: number): boolean =>
    rates.every(
      (rate) =>
        Math.abs((tried + originSeconds) * rate - Math.round((seconds + originSeconds) * rate)) <
        0.49,
    );
  for (let decimals = 0; decimals < 6; decimals++) {
    if (isSame(Number(seconds.toFixed(decimals)))) return Number(seconds.toFixed(decimals)) + 0;
  }
  return seconds;
}

export function spellTimeLike(typed: string | undefined, seconds: number): string {
  if (!typed?.includes(':')) return formatNumber(seconds);
  return formatClock(seconds, 6).replace(/\.?0+$/, '');
}

export function spellTime(line: Line, name: string, seconds: number): string {
  return spellTimeLike(argumentText(line, name), seconds);
}

export function isOnGridFrame(seconds: number, { rate, tempo }: Clock): boolean {
  const line = tempo?.secondsAt(nearestOnGrid(tempo.beatsAt(seconds))) ?? NaN;
  return Math.round(line * rate) === Math.round(seconds * rate);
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
  if (
    tempo &&
    (typed === undefined ? isOnGridFrame(seconds, { rate, tempo }) : isPlaceText(typed))
  ) {
    return spellPlace(seconds, tempo, rate);
  }
  const frame = Math.round(seconds * rate);
  const rounded = Number(formatNumber(seconds - offsetSeconds)) + offsetSeconds;
  return spellTimeLike(
    typed,
    shortest(
      (Math.round(rounded * rate) === frame ? seconds : frame / rate) - offsetSeconds,
      [rate],
      offsetSeconds,
    ),
  );
}

/** The `at` that starts a line's note at this time. */
export function spellStart(
  line: Line,
  seconds: number,
  offsetSeconds: number,
  clock: Clock,
): string {
  const typed = argumentText(line, 'at');
  return spellMixTime(
    /^[-+.\d]/.test(typed ?? '') ? typed : undefined,
    seconds,
    offsetSeconds,
    clock,
  );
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

/**
 * `skip` and `end` for a part of a sound, without what goes without saying: an `end` at the file's
 * end would cut off a sound that grows. Given the mix's frames for each second of the sound,
 * it keeps the note's length to the frame, so that it still meets its neighbours.
 */
export function spellPart(
  sound: SoundFacts,
  skipSeconds: number,
  endSeconds: number,
  framesPerSecond?: number,
  line?: Line,
): { skip: ArgumentText; end: ArgumentText } {
  const spell = (name: string, seconds: number): string =>
    spellTimeLike(line && argumentText(line, name), seconds);
  const rates = framesPerSecond ? [sound.rate, framesPerSecond] : [];
  const fileSeconds = sound.frameCount / sound.rate;
  const isToEnd = endSeconds > fileSeconds - 0.5 / sound.rate;
  const keepsLength = (skip: number): boolean =>
    rates.every(
      (rate) =>
        Math.round((fileSeconds - skip) * rate) === Math.round((fileSeconds - skipSeconds) * rate),
    );
  const short = shortest(skipSeconds, [sound.rate]);
  const skip = !isToEnd || keepsLength(short) ? short : skipSeconds;
  const end = framesPerSecond
    ? shortest(endSeconds + skip - skipSeconds, rates, -skip)
    : shortest(endSeconds, [sound.rate]);
  return {
    skip: skip > 0 ? spell('skip', skip) : null,
    end: isToEnd ? null : spell('end', Math.min(fileSeconds, end)),
  };
}

/** For a note that is to play another part. What stays where it was keeps its spelling. */
export function partValues(
  note: Note,
  skipSeconds: number,
  endSeconds: number,
): Record<string, ArgumentText> {
  const { line, sound, clock, written } = note;
  const framesPerSecond = (clock.rate * written.stretch) / 2 ** (written.transp / 12);
  const { skip, end } = spellPart(sound, skipSeconds, endSeconds, framesPerSecond, line);
  const isSame = (a: number, b: number): boolean => Math.abs(a - b) < 1e-9;
  if (isSame(skipSeconds, note.skipSeconds)) {
    const toEnd = shortest(endSeconds, [sound.rate, framesPerSecond], -skipSeconds);
    return { end: end && spellTime(line, 'end', toEnd) };
  }
  return isSame(endSeconds, note.endSeconds) ? { skip } : { skip, end };
}
