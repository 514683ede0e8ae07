import { LIMITS } from '../limits.ts';
import { countOf } from '../literals.ts';
import { channelPlaces, speakersOf, wantsAllChannels } from '../ring.ts';
import type { Note, SoundLookup } from '../score.ts';
import type { Line } from '../script.ts';
import type { Setup } from '../setup.ts';
import type { Playnote } from '../statements.ts';
import type { Clock } from '../tempo.ts';
import type { Beats } from './beats.ts';
import { formatSeconds, resolveExcerpt, writtenLength } from './excerpt.ts';
import type { Marks } from './marks.ts';
import { PlacedNote } from './placed-note.ts';
import type { Reporter } from './reporter.ts';
import { TrackLanes } from './track-lanes.ts';

/** Is told where each note would go, and says where it does. */
export interface Referee {
  /** `seconds` is NaN where the start is unknown or negative. */
  start(line: Line, written: Playnote, seconds: number, offsetSeconds: number): number;
  /** `track` is 0 where none is free. */
  track?(line: Line, track: number): number;
}

/** Gives playnote lines, taken in order, their times and tracks. */
export class NoteResolver {
  readonly unplacedLines: number[] = [];
  private readonly notes: PlacedNote[] = [];
  private readonly lanes: TrackLanes;
  private readonly soundsWarnedOfChannels = new Set<number>();
  /** NaN after a line whose end is unknown, so that its error is not repeated down a chain. */
  private lastEndSeconds = 0;

  constructor(
    private readonly setup: Setup,
    private readonly sounds: SoundLookup,
    private readonly clock: Clock,
    private readonly beats: Beats,
    private readonly marks: Marks,
    private readonly reporter: Reporter,
    private readonly referee?: Referee,
  ) {
    this.lanes = new TrackLanes(setup, clock.rate);
  }

  add(line: Line, statement: Playnote, offsetSeconds: number): void {
    const { reporter, clock, beats } = this;
    const { rate } = clock;
    const asWritten = this.startOf(line, statement, offsetSeconds);
    const atSeconds = this.referee?.start(line, statement, asWritten, offsetSeconds) ?? asWritten;
    this.forgetLastEnd();

    const { path, key: soundKey, bpm } = this.setup.sounds.get(statement.snd) ?? {};
    const fit = bpm && beats.fitOf(statement, bpm, atSeconds || 0, line);
    const isMusical = fit !== undefined || statement.inBeats !== undefined;
    let written = isMusical ? beats.timed(statement, fit ?? 1, atSeconds || 0, line) : statement;
    if (!written) return;
    if (!this.setup.sounds.has(written.snd)) {
      const advice = `add sound(${written.snd}, "path") to the setup`;
      reporter.error(line, 'snd', `there is no sound ${written.snd}; ${advice}`);
    } else if (path === null) {
      reporter.warning(line, 'snd', `sound ${written.snd} is null, so this note is skipped`);
      this.lastEndSeconds = atSeconds + (written.dur ?? 0);
    }
    const sound = soundKey ? this.sounds.get(soundKey) : undefined;
    const isBroken = sound && 'error' in sound;
    if (isBroken) this.lastEndSeconds = atSeconds + writtenLength(written);
    if (isBroken || Number.isNaN(atSeconds)) this.unplacedLines.push(line.number);
    if (!soundKey || !sound || isBroken) return;
    const excerpt = resolveExcerpt(line, written, sound, reporter);
    if (!excerpt || Number.isNaN(atSeconds) || line.content.problems.length > 0) return;
    if (atSeconds + excerpt.lengthSeconds > LIMITS.mixSeconds) {
      reporter.error(line, 'at', 'this note ends past the limit of 24 hours');
      return;
    }

    const speakers = speakersOf(this.setup);
    if (written.chan === 'all' && !channelPlaces(sound, speakers)) {
      const cause = `sound ${written.snd} does not say where its ${sound.channelCount} channels stand`;
      reporter.error(
        line,
        'chan',
        `${cause}, and the mix has ${countOf(speakers.length, 'speaker')}`,
      );
      return;
    }
    const endSeconds = atSeconds + excerpt.lengthSeconds;
    if (isMusical) written = beats.withFades(written, atSeconds, endSeconds, line);

    const note = new PlacedNote(line, {
      written,
      fit,
      clock,
      soundKey,
      sound,
      track: written.track === 'auto' ? 0 : written.track,
      offsetSeconds,
      atSeconds,
      lengthSeconds: excerpt.lengthSeconds,
      skipSeconds: excerpt.skipSeconds,
      endSeconds: excerpt.endSeconds,
      startFrame: Math.round(atSeconds * rate),
      frameCount: Math.round(excerpt.lengthSeconds * rate),
      fate: 'whole',
    });
    // A chain of beats would drift if each link were rounded to frames.
    const endsOnBeat = fit !== undefined || written.inBeats?.includes('dur');
    this.lastEndSeconds = endsOnBeat ? endSeconds : (note.startFrame + note.frameCount) / rate;
    if (bpm) beats.warnOfDrift(note, bpm);
    if (written.gain <= -3) {
      const effect = `inverts the note and makes it ${-written.gain} times as strong`;
      reporter.warning(line, 'gain', `this ${effect}; for decibels, write ${written.gain}dB`);
    }
    this.warnOfUnplayedChannels(note);
    this.place(note);
  }

  /** Call for a line that cannot be read, which may have been meant as a note. */
  forgetLastEnd(): void {
    this.lastEndSeconds = NaN;
  }

  private startOf(line: Line, written: Playnote, offsetSeconds: number): number {
    const { at, mark, overlap, inBeats } = written;
    const { beats, lastEndSeconds } = this;
    if (mark !== undefined) return this.marks.secondsOf(mark, line);
    if (line.content.problems.length > 0 && overlap !== undefined) return NaN;
    const isRelative = at === 'last' || overlap !== undefined;
    const back = -(overlap ?? 0);
    const seconds = isRelative
      ? lastEndSeconds +
        (inBeats?.includes('overlap')
          ? beats.lengthOf(back, lastEndSeconds, line, 'overlap')
          : back)
      : beats.secondsOf(at, offsetSeconds, line, 'at');
    // Sums such as 0.3 − 0.1 − 0.2 miss zero by a hair.
    if (!(seconds * this.clock.rate < -0.5)) return Math.max(0, seconds);
    const message = `the note would start at ${formatSeconds(seconds)}; a start cannot be negative`;
    this.reporter.error(line, overlap === undefined ? 'at' : 'overlap', message);
    return NaN;
  }

  private warnOfUnplayedChannels({ line, written, sound }: Note): void {
    if (sound.channelCount <= 2 || written.chan) return;
    const isFolded = wantsAllChannels(sound, this.setup);
    if (sound.foldDown && !isFolded) return;
    if (this.soundsWarnedOfChannels.has(written.snd)) return;
    this.soundsWarnedOfChannels.add(written.snd);
    if (isFolded) {
      const fate = sound.foldDown
        ? 'are folded down to the front pair'
        : 'play only their first two';
      const fault = `the ${sound.channelCount} channels of sound ${written.snd} ${fate}`;
      this.reporter.warning(line, 'snd', `${fault}; chan=all keeps each in its place`);
      return;
    }
    const cause = `sound ${written.snd} does not say what its ${sound.channelCount} channels are`;
    this.reporter.warning(line, 'snd', `${cause}, so the first two play; chan(L,R) picks others`);
  }

  private place(note: PlacedNote): void {
    const trackCount = this.setup.tracks?.value ?? LIMITS.tracks;
    note.track ||= this.lanes.lowestFreeTrack(note, trackCount) ?? 0;
    note.track = this.referee?.track?.(note.line, note.track) ?? note.track;
    if (note.track === 0) {
      this.reporter.error(note.line, 'track', `none of the ${trackCount} tracks is free here`);
    } else if (note.frameCount === 0) {
      this.reporter.warning(note.line, undefined, 'this note is shorter than one frame');
    } else {
      this.lanes.place(note);
      this.notes.push(note);
    }
  }

  /** The notes of the lines that `keeps` accepts, at the times and tracks they have among all. */
  finish(keeps?: (lineNumber: number) => boolean): Note[] {
    let { notes, lanes } = this;
    if (keeps) {
      lanes = new TrackLanes(this.setup, this.clock.rate);
      notes = notes.filter((note) => keeps(note.line.number));
      for (const note of notes) {
        const frameCount = Math.round(note.lengthSeconds * this.clock.rate);
        lanes.place(Object.assign(note, { frameCount, fate: 'whole', displacedByLine: undefined }));
      }
    }
    lanes.settle();
    for (const { line, fate, track, startFrame, frameCount, displacedByLine } of notes) {
      if (fate === 'whole') continue;
      const cutAt = formatSeconds((startFrame + frameCount) / this.clock.rate);
      const outcome = fate === 'cut' ? `is cut at ${cutAt}` : 'is dropped';
      const cause = `line ${displacedByLine} takes track ${track}`;
      this.reporter.warning(
        line,
        undefined,
        `the note on line ${line.number} ${outcome}: ${cause}`,
      );
    }
    return notes;
  }
}
