import type { Levels } from '../../score/setup.ts';
import type { NativeControls, NativePlan, NativePlayer } from '../../system/addon-types.ts';
import { QrtError, UsageError, wholeNumber } from '../../system/errors.ts';
import { lufsOf } from '../mix/loudness.ts';
import type { Mix } from '../mix/mix.ts';
import { checkRange, secondsOf, type TimeRange } from '../mix/time-range.ts';
import { newDamage, readAhead } from '../plan/coded-sources.ts';
import { planOf } from '../plan/plan.ts';
import { PlanWindow } from '../plan/plan-window.ts';
import type { Frames } from '../plan/read-ahead.ts';
import type { DeviceChoice } from './device-choice.ts';
import { openPlayer } from './devices.ts';

/** What can be changed while a mix plays. */
export interface PlayControls extends TimeRange {
  readonly loop?: boolean;
  /** Ticks on the beats, if the mix has a tempo. */
  readonly click?: boolean;
  /** Plays each speaker from its place round the head, on the first two outputs. */
  readonly binaural?: boolean;
  /** Buffers of 15 ms mixed ahead of the device, from 1 to 6. Fewer respond sooner. */
  readonly lookAhead?: number;
}

export interface PlayStatus {
  /** The time in the mix that is being heard. */
  readonly seconds: number;
  /** The highest levels since the last status: each output channel, and each track's two sides. */
  readonly outputPeaks: readonly number[];
  readonly trackPeaks: readonly number[];
  /** The two sides of a fold-down or of headphones, which are 0 where there is neither. */
  readonly foldedPeaks: readonly number[];
  /** If so, `outputPeaks` are of speakers that are only imagined, and cannot clip. */
  readonly isBinaural: boolean;
  /** The azimuth of each output channel. */
  readonly speakers: readonly number[];
  /** The loudness of the last three seconds. */
  readonly shortTermLufs: number;
  /** The least gain that the ceiling has applied since the last status; 1 where it is idle. */
  readonly limiterGain: number;
  /** How often the device has had to wait for the mixer. */
  readonly underrunCount: number;
  /** The mixer is waiting for a compressed source to be decoded. Nothing is skipped. */
  readonly isWaiting: boolean;
}

export interface PlayOptions extends PlayControls, DeviceChoice {
  /** Where the first pass starts, if not at `from`. */
  readonly startAt?: number;
  /** Called about 30 times a second. */
  readonly onStatus?: (status: PlayStatus) => void;
  /** Told of dropouts, of a fold-down, and of a source that cannot be read. Playing goes on. */
  readonly onWarning?: (message: string) => void;
}

export const DEFAULT_LOOK_AHEAD = 3;
const BUFFER_SECONDS = 0.015;
const STATUS_INTERVAL_MS = 33;
const READ_AHEAD_SECONDS = 12;
const READ_AHEAD_INTERVAL_MS = 250;
const NO_END_FRAME = 2 ** 48;

interface Planned {
  /** At the device's rate. */
  readonly mix: Mix;
  readonly window: PlanWindow;
  readonly plan: NativePlan;
}

/** A mix that is playing. The audio never waits for JavaScript, which only renews a long score's plan. */
export class Playback {
  readonly deviceName: string;
  /** The device's rate. Where it is not the mix's, the sources are resampled to it. */
  readonly rate: number;
  /** The device's. A mix that has more is folded down to stereo. */
  readonly channelCount: number;
  /** Resolves when the device is closed, and rejects if it fails. */
  readonly finished: Promise<void>;
  private controls: PlayControls & { readonly from: number; readonly to: number };
  private speakers: readonly number[] = [];
  private planned: Planned;
  private mix: Mix;
  private heardFrame: number;
  private underrunsReported = 0;
  private waitsReported = 0;
  private hasReportedFault = false;

  constructor(
    private readonly player: NativePlayer,
    private readonly options: PlayOptions,
    mix: Mix,
  ) {
    this.deviceName = player.deviceName;
    this.rate = player.rate;
    this.channelCount = player.channelCount;
    this.controls = { ...options, ...secondsOf(mix, options) };
    const startFrame = Math.round((options.startAt ?? this.controls.from) * this.rate);
    this.mix = mix;
    this.heardFrame = startFrame;
    this.planned = this.plan(mix.atRate(this.rate));
    player.start(this.planned.plan, { ...this.nativeControls(), startFrame });
    this.adoptSpeakers(mix);
    const stopReading = readAhead(READ_AHEAD_INTERVAL_MS, () => [
      this.planned.plan,
      this.framesAhead(),
    ]);
    this.finished = new Promise((resolve, reject) => {
      const timer = setInterval(() => {
        const { isClosed, failure } = this.poll();
        if (!isClosed && !failure) return this.keepPlanned();
        clearInterval(timer);
        stopReading();
        for (const warning of newDamage(this.mix.sounds.values())) options.onWarning?.(warning);
        if (failure) reject(new QrtError(failure));
        else resolve();
      }, STATUS_INTERVAL_MS);
    });
  }

  /** The device, and what is done to suit it. */
  describeOutput(mixRate: number): string {
    const resampled = this.rate === mixRate ? '' : `, resampled to ${this.rate} Hz`;
    const folded = this.speakers.length > Math.max(2, this.channelCount) ? ', in stereo' : '';
    return `"${this.deviceName}"${resampled}${this.controls.binaural ? ', binaural' : folded}`;
  }

  /** Fades over to an edited mix, at the same place in time or, with a tempo, in its bar. The device keeps its channels. */
  update(mix: Mix): void {
    const [old, tempo] = [this.mix.score.tempo, mix.score.tempo];
    const seconds = this.heardFrame / this.rate;
    const shift =
      old && tempo
        ? tempo.secondsAt(old.beatsAt(seconds)) - old.secondsAt(old.beatsAt(seconds))
        : 0;
    const shiftFrames = Math.round(shift * this.rate);
    this.heardFrame += shiftFrames;
    this.planned = this.plan(mix.atRate(this.rate, this.planned.mix), this.planned);
    this.mix = mix;
    this.player.setPlan(this.planned.plan, shiftFrames);
    if (this.controls.click) this.player.setControls(this.nativeControls());
    this.adoptSpeakers(mix);
  }

  /** Quicker than `update`, where only faders and switches have moved. */
  setLevels(levels: Levels): void {
    const { mix, window, plan } = this.planned;
    this.planned = { mix: mix.withLevels(levels), window, plan: { ...plan, levels } };
    this.player.setPlan({ levels });
  }

  setControls(controls: PlayControls): void {
    const wanted = { ...this.controls, ...controls };
    // The mixer runs ahead of what is heard, and may already have gone round the old loop.
    const { firstFrame } = this.nativeControls();
    this.controls = { ...wanted, ...secondsOf(this.mix, wanted) };
    this.keepPlanned([...this.startingFrames(), firstFrame]);
    this.player.setControls(this.nativeControls());
  }

  pause(): void {
    this.player.setPaused(true);
  }

  resume(): void {
    this.player.setPaused(false);
  }

  /** Resolves when the device is closed. */
  stop(): Promise<void> {
    this.player.stop();
    return this.finished.catch(() => undefined);
  }

  private startingFrames(): number[] {
    return [this.heardFrame, this.nativeControls().firstFrame];
  }

  private plan(mix: Mix, earlier?: Planned, frames = this.startingFrames()): Planned {
    const window = new PlanWindow(mix.score, frames);
    const { arrangement, levels } = planOf(mix, window.notes);
    // A soundfile that has gone may be back in a moment, so its notes' time is kept.
    const kept = mix.score.unplacedLines.length > 0 ? earlier?.plan.arrangement : undefined;
    const frameCount = Math.max(arrangement.frameCount, kept?.frameCount ?? 0);
    return { mix, window, plan: { arrangement: { ...arrangement, frameCount }, levels } };
  }

  private keepPlanned(frames = this.startingFrames()): void {
    if (this.planned.window.serves(frames)) return;
    this.planned = this.plan(this.planned.mix, this.planned, frames);
    this.player.setPlan(this.planned.plan);
  }

  private framesAhead(): Frames[] {
    const { firstFrame, endFrame, loop } = this.nativeControls();
    const from = (frame: number): Frames => [
      frame,
      Math.min(endFrame, frame + READ_AHEAD_SECONDS * this.rate),
    ];
    return [from(this.heardFrame), ...(loop ? [from(firstFrame)] : [])];
  }

  private adoptSpeakers({ speakers }: Mix): void {
    const hasTooMany = speakers.length > Math.max(2, this.channelCount, this.speakers.length);
    if (hasTooMany && !this.controls.binaural) {
      const cause = `"${this.deviceName}" does not offer ${speakers.length} outputs`;
      this.options.onWarning?.(`the speakers are folded down to stereo, since ${cause}`);
    }
    this.speakers = speakers;
  }

  private nativeControls(): NativeControls {
    const { from, to, loop = false, lookAhead = DEFAULT_LOOK_AHEAD } = this.controls;
    const sections = (this.controls.click && this.mix.score.tempo?.sections) || [];
    return {
      firstFrame: Math.round(from * this.rate),
      endFrame: Math.min(NO_END_FRAME, Math.round(to * this.rate)),
      loop,
      lookAheadSeconds: lookAhead * BUFFER_SECONDS,
      isBinaural: Boolean(this.controls.binaural),
      click: sections.map(({ seconds, bpm, beat, beatsPerBar }) => ({
        firstFrame: seconds * this.rate,
        framesPerBeat: (60 * this.rate) / bpm,
        firstBeat: beat - 1,
        beatsPerBar,
      })),
    };
  }

  private poll(): { isClosed: boolean; failure: string } {
    const status = this.player.status();
    const { frame, outputPeaks, trackPeaks, underrunCount, sourceFault } = status;
    const { onStatus, onWarning } = this.options;
    this.heardFrame = frame;
    if (status.waitCount > this.waitsReported * 10) {
      this.waitsReported = status.waitCount;
      onWarning?.('playing waited for a compressed sound to be decoded; nothing was skipped');
    }
    onStatus?.({
      isWaiting: status.isWaiting,
      seconds: frame / this.rate,
      outputPeaks,
      foldedPeaks: status.foldedPeaks,
      isBinaural: Boolean(this.controls.binaural),
      trackPeaks,
      speakers: this.speakers,
      shortTermLufs: lufsOf(status.shortTermPower),
      limiterGain: status.limiterGain,
      underrunCount,
    });
    // A machine that cannot keep up drops out many times a second, so warnings thin out.
    if (underrunCount > this.underrunsReported * 10) {
      this.underrunsReported = underrunCount;
      const count = underrunCount === 1 ? 'a dropout' : `${underrunCount} dropouts`;
      const advice = 'raise the look-ahead, mute some tracks, or write the mix to a file';
      onWarning?.(`the mixer fell behind, causing ${count}; ${advice}`);
    }
    if (sourceFault && !this.hasReportedFault) {
      this.hasReportedFault = true;
      onWarning?.(`${sourceFault}; its notes are silent`);
    }
    return status;
  }
}

/** Resolves once the device is open. */
export async function play(mix: Mix, options: PlayOptions = {}): Promise<Playback> {
  checkRange(mix, options);
  if (options.startAt !== undefined && !(options.startAt >= 0 && options.startAt < Infinity)) {
    throw new UsageError(`startAt must be zero or more, not ${options.startAt}`);
  }
  wholeNumber('lookAhead', options.lookAhead ?? DEFAULT_LOOK_AHEAD, 1, 6);
  return new Playback(
    await openPlayer(options, mix.score.rate, Math.max(2, mix.speakers.length)),
    options,
    mix,
  );
}
