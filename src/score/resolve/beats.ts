/** Reads the `tempo` lines, and turns what is written in bars and beats into seconds. */
import { LIMITS } from '../limits.ts';
import { formatNumber, withThousands } from '../literals.ts';
import { repeatsOf } from '../repeats.ts';
import type { Note } from '../score.ts';
import type { Line } from '../script.ts';
import type { Setup } from '../setup.ts';
import type { Playnote } from '../statements.ts';
import { formatPlace, type MixTime, TempoMap } from '../tempo.ts';
import type { Reporter, Where } from './reporter.ts';

export const needsTempo = (what: string): string =>
  `${what} needs a tempo; add a line such as tempo(120)`;

/** A change with an error is left out. */
export function tempoMapOf({ tempos }: Setup, reporter: Reporter): TempoMap | undefined {
  const [first] = tempos;
  if (!first) return undefined;
  if (first.at.bar > 1 || first.at.beat > 1) {
    reporter.error(first.line, 'at', needsTempo('the start, before this change,'));
  }
  const tempo = new TempoMap(first);
  for (const [index, change] of tempos.entries()) {
    const { at, line, beatsPerBar } = change;
    const previous = tempos[index - 1];
    if (!previous) continue;
    const lack = tempo.faultOf(at);
    if (index === LIMITS.tempos) {
      reporter.error(line, undefined, `the limit is ${withThousands(LIMITS.tempos)} tempo lines`);
      break;
    }
    if (formatPlace(previous.at, 12) === formatPlace(at, 12)) {
      const fault = `the tempo at ${formatPlace(at)} is already set on line ${previous.line.number}`;
      reporter.error(line, undefined, fault);
    } else if (at.beat > 1 && beatsPerBar && beatsPerBar !== tempo.beatsInBar(at.bar)) {
      reporter.error(line, 'beats', `beats changes only where a bar starts, as at ${at.bar}|1`);
    } else if (lack) reporter.error(line, 'at', lack);
    else tempo.add(at, change);
  }
  return tempo;
}

/** Each method gives NaN, with an error on the line, for what has no meaning in this script. */
export class Beats {
  constructor(
    readonly tempo: TempoMap | undefined,
    private readonly reporter: Reporter,
  ) {}

  private refuse(line: Line, where: Where, message: string): number {
    this.reporter.error(line, where, message);
    return NaN;
  }

  secondsOf(time: MixTime, offsetSeconds: number, line: Line, where: Where): number {
    if (typeof time === 'number') return time + offsetSeconds;
    const { tempo } = this;
    if (!tempo) return this.refuse(line, where, needsTempo(`the place ${formatPlace(time)}`));
    const seconds = tempo.secondsOf(time);
    const isLate = seconds > LIMITS.mixSeconds;
    const fault = isLate ? 'this is past the limit of 24 hours' : tempo.faultOf(time);
    return fault ? this.refuse(line, where, fault) : seconds;
  }

  lengthOf(beats: number, fromSeconds: number, line: Line, where: Where): number {
    const length = this.tempo?.lengthOf(beats, fromSeconds);
    return length ?? this.refuse(line, where, needsTempo('a length in beats'));
  }

  /** The stretch that makes a sound's beats the mix's. */
  fitOf({ transp, stretch }: Playnote, bpm: number, atSeconds: number, line: Line): number {
    if (!this.tempo) return NaN;
    const fit = (bpm / this.tempo.sectionAt(atSeconds).bpm) * 2 ** (transp / 12);
    const total = fit * stretch;
    if (total >= LIMITS.minStretch && total <= LIMITS.maxStretch) return fit;
    const limits = `the limits are ${LIMITS.minStretch} and ${LIMITS.maxStretch}`;
    const need = `following the tempo would stretch this note by ${formatNumber(total, 3)}`;
    return this.refuse(line, 'snd', `${need}; ${limits}`);
  }

  /** The note in seconds, but for its fades, which need its length. */
  timed(written: Playnote, fit: number, atSeconds: number, line: Line): Playnote | undefined {
    const { inBeats, dur = 0 } = written;
    const total = written.stretch * fit;
    const timed = { ...written, stretch: Math.abs(total - 1) < 1e-9 ? 1 : total };
    if (inBeats?.includes('dur')) timed.dur = this.lengthOf(dur, atSeconds, line, 'dur');
    return Number.isNaN(total + (timed.dur ?? 0)) ? undefined : timed;
  }

  withFades(note: Playnote, atSeconds: number, endSeconds: number, line: Line): Playnote {
    const timed = { ...note };
    for (const name of ['fadein', 'fadeout'] as const) {
      const fade = note[name];
      if (!fade || !note.inBeats?.includes(name)) continue;
      const seconds =
        name === 'fadein'
          ? this.lengthOf(fade.seconds, atSeconds, line, name)
          : -this.lengthOf(-fade.seconds, endSeconds, line, name);
      timed[name] = seconds > 0 ? { ...fade, seconds } : undefined;
    }
    return timed;
  }

  /** For a note whose sound has `bpm`. */
  warnOfDrift(note: Note, bpm: number): void {
    const { line, atSeconds, lengthSeconds, sound } = note;
    const { sections } = this.tempo as TempoMap;
    const first = (this.tempo as TempoMap).sectionAt(atSeconds);
    // A loop of whole frames may outlast its bars by one.
    const last = (this.tempo as TempoMap).sectionAt(atSeconds + lengthSeconds - 1e-4);
    const within = last.beats > first.beats ? sections : [];
    const change = within.find(
      ({ beats, bpm }) => beats > first.beats && beats <= last.beats && bpm !== first.bpm,
    );
    if (change) {
      const fault = `this note keeps ${first.bpm} BPM across the change at ${formatPlace(change)}`;
      this.reporter.warning(line, undefined, `${fault}; split it there to follow`);
    }
    const { periodFrames = 0, seamFrames = 0 } = repeatsOf(note) ?? {};
    const beatFrames = (60 * sound.rate) / bpm;
    const isWhole = (frames: number): boolean =>
      Math.abs(frames - Math.round(frames / beatFrames) * beatFrames) < 2;
    if (seamFrames > 0 && isWhole(periodFrames + seamFrames) && !isWhole(periodFrames)) {
      const fault = 'a crossfade shortens each pass, so this loop runs ahead of the beat';
      this.reporter.warning(line, 'loop', `${fault}; write loop=0`);
    }
  }
}
