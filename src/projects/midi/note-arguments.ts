/** What one MIDI note's `playnote` says of its pitch, its length and its pan. */
import type { PlaynoteArguments } from '../../score/builder.ts';
import { type Point, valueAt } from '../../score/curve.ts';
import { LIMITS } from '../../score/limits.ts';
import { formatNumber } from '../../score/literals.ts';
import { pitchPoints, secondsUsingUp, sourceSecondsAt } from '../../score/pitch.ts';
import type { Channel, MidiNote } from './channel.ts';
import type { TickClock } from './clock.ts';
import { curveOf } from './curves.ts';
import { type Instrument, rootOf } from './roots.ts';

const FADE_SECONDS = 0.01;
/** A note that ends where it starts is still heard. */
const MIN_SECONDS = 0.002;
const BEND_TOLERANCE_SEMITONES = 0.02;
export const PAN_TOLERANCE = 0.01;
/** Keeps the rounding of a length and its gliss from carrying a note past its sound's end. */
const MARGIN = { seconds: 0.001, shareUnderGliss: 0.002 };

export const rounded = (value: number, decimals: number): number =>
  Number(formatNumber(value, decimals));

/** A curve's pairs for a note of this length, which may end before the curve does. */
function pairsOf(points: readonly Point[], seconds: number): number[] {
  const within = points.filter(({ time }) => time < seconds);
  return [...within, { time: seconds, value: valueAt(points, seconds) }].flatMap(
    ({ time, value }) => [rounded(time, 4), rounded(value, 3)],
  );
}

export function panOf(
  note: MidiNote,
  channel: Channel,
  clock: TickClock,
  seconds: number,
): PlaynoteArguments['pan'] {
  const points = curveOf(channel.pans, note, clock, PAN_TOLERANCE);
  if (points.length > 1 && seconds > 0) return pairsOf(points, seconds);
  return points[0].value === 0.5 ? undefined : rounded(points[0].value, 3);
}

export interface PitchedNote {
  readonly written: Pick<PlaynoteArguments, 'dur' | 'transp' | 'gliss' | 'fadeout'>;
  readonly seconds: number;
  readonly isOutOfRange: boolean;
  readonly outlastsSound: boolean;
}

export function pitchedNote(
  note: MidiNote,
  channel: Channel,
  clock: TickClock,
  instrument?: Instrument,
): PitchedNote {
  const bends = curveOf(channel.bends, note, clock, BEND_TOLERANCE_SEMITONES);
  const glides = bends.length > 1;
  const wanted = rounded(note.key - rootOf(instrument) + (glides ? 0 : bends[0].value), 3);
  const octavesOver = Math.max(0, Math.ceil((Math.abs(wanted) - LIMITS.semitones) / 12));
  const transp = rounded(wanted - 12 * octavesOver * Math.sign(wanted), 3);
  const [lowest, highest] = [-LIMITS.semitones - transp, LIMITS.semitones - transp];
  const points = bends.map(({ time, value }) => ({
    time,
    value: Math.min(highest, Math.max(lowest, value)),
  }));

  const heldSeconds = clock.secondsAt(note.endTick) - clock.secondsAt(note.tick);
  const pitched = { transp, stretch: 1, gliss: glides ? { points } : undefined };
  const wantedSeconds = Math.max(heldSeconds, MIN_SECONDS);
  const usableSeconds =
    (instrument?.seconds ?? Infinity) * (glides ? 1 - MARGIN.shareUnderGliss : 1);
  const pitch = pitchPoints(pitched, heldSeconds);
  const outlastsSound = sourceSecondsAt(pitch, wantedSeconds + MARGIN.seconds) > usableSeconds;
  const held = clock.length(note.tick, note.endTick);
  // Beats may run past the sound's end, and serve a longer one later; a glide is fitted to what is heard.
  const isShortened =
    outlastsSound && (glides || typeof held === 'number' || heldSeconds < MIN_SECONDS);
  const seconds = isShortened
    ? Math.floor(secondsUsingUp(pitched, heldSeconds, usableSeconds) * 1e4) / 1e4
    : wantedSeconds;
  const isAsHeld = !isShortened && seconds === heldSeconds;
  return {
    written: {
      dur: isAsHeld ? held : seconds || undefined,
      transp: transp || undefined,
      gliss: glides ? pairsOf(points, seconds) : undefined,
      fadeout: rounded(Math.min(FADE_SECONDS, seconds / 2), 3) || undefined,
    },
    seconds,
    isOutOfRange:
      octavesOver > 0 || (glides && bends.some(({ value }) => value < lowest || value > highest)),
    outlastsSound,
  };
}
