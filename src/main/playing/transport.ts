import type { Mix } from '../../engine/mix/mix.ts';
import { type Playback, type PlayControls, play } from '../../engine/play/playback.ts';
import type { PlaySubject, TransportState } from '../../ipc/state.ts';
import { formatClock } from '../../score/literals.ts';
import { isOnGrid, type TempoMap } from '../../score/tempo.ts';
import { SerialQueue } from '../../system/serial-queue.ts';
import type { Hub } from '../hub.ts';

const AT_REST: TransportState = {
  mode: 'stopped',
  subject: { kind: 'mix' },
  from: 0,
  to: null,
  loop: false,
};

export interface Playable {
  readonly subject: PlaySubject;
  readonly mix: Mix;
  /** For the information pane. */
  readonly name: string;
  readonly startAt?: number;
  /** What an audition plays, if not the whole. */
  readonly part?: Pick<PlayControls, 'from' | 'to' | 'loop'>;
}

/** Plays one thing at a time: the mix, or an audition. */
export class Transport {
  private playback: Playback | undefined;
  /** The last that was loaded, which may have been while the device was opening. */
  private latestMix: Mix | undefined;
  /** Of the mix for which the device was opened. */
  private speakerCount = 0;
  private heardSeconds = 0;
  private tempo: TempoMap | undefined;
  private readonly queue = new SerialQueue();

  constructor(private readonly hub: Hub) {
    hub.publish({ transport: AT_REST });
  }

  private get state(): TransportState {
    return this.hub.state.transport;
  }

  /** The playback, if it is of the mix and so follows edits and the range. */
  private get mixPlayback(): Playback | undefined {
    return this.state.subject.kind === 'mix' ? this.playback : undefined;
  }

  play({ subject, mix, name, startAt, part }: Playable): Promise<void> {
    this.latestMix = undefined;
    return this.queue.run(async () => {
      await this.playback?.stop();
      const { hub } = this;
      const { device, hostApi, lookAhead, binaural } = hub.state.settings;
      const controls = subject.kind === 'mix' ? this.controls() : { ...part, lookAhead };
      const playback = await play(mix, {
        ...controls,
        startAt,
        device,
        hostApi,
        binaural,
        onStatus: (meters) => {
          this.heardSeconds = meters.seconds;
          hub.emit({ type: 'meters', meters });
        },
        onWarning: (message) => hub.log('warning', message),
      });
      this.playback = playback;
      this.speakerCount = mix.speakers.length;
      this.publish({ mode: 'playing', subject });
      if (this.latestMix) this.update(this.latestMix);
      this.mixPlayback?.setControls(this.controls());
      this.setBinaural(hub.state.settings.binaural);

      const from = formatClock(startAt ?? (subject.kind === 'mix' ? this.state.from : 0));
      hub.log('info', `playing ${name} from ${from} on ${playback.describeOutput(mix.score.rate)}`);
      const end = (report: () => void): void => {
        this.playback = undefined;
        this.publish({ mode: 'stopped', subject: AT_REST.subject });
        report();
      };
      playback.finished.then(
        () => end(() => hub.log('info', 'playback ended')),
        (error) => end(() => hub.report(error)),
      );
    });
  }

  togglePause(): Promise<void> {
    return this.queue.run(() => {
      if (!this.playback) return;
      const isPausing = this.state.mode === 'playing';
      this.playback[isPausing ? 'pause' : 'resume']();
      this.publish({ mode: isPausing ? 'paused' : 'playing' });
    });
  }

  stop(): Promise<void> {
    this.latestMix = undefined;
    return this.queue.run(() => this.playback?.stop());
  }

  async reset(): Promise<void> {
    await this.stop();
    this.tempo = undefined;
    this.publish(AT_REST);
  }

  /** A range that is on the grid keeps its bars. */
  private followTempo(tempo: TempoMap | undefined): void {
    const old = this.tempo;
    this.tempo = tempo;
    if (!old || !tempo) return;
    const { from, to } = this.state;
    const [first, last] = [old.beatsAt(from), old.beatsAt(to ?? 0)];
    const range = { from: tempo.secondsAt(first), to: to && tempo.secondsAt(last) };
    const hasMoved =
      range.from !== old.secondsAt(first) || (to && range.to !== old.secondsAt(last));
    if (hasMoved && isOnGrid(first) && isOnGrid(last)) this.setRange(range);
  }

  update(mix: Mix): void {
    const needsMoreOutputs =
      this.mixPlayback && mix.speakers.length > Math.max(2, this.speakerCount);
    if (needsMoreOutputs && this.state.mode === 'playing' && mix.score.frameCount > 0) {
      const piece = {
        subject: this.state.subject,
        mix,
        name: 'the mix',
        startAt: this.heardSeconds,
      };
      this.play(piece).catch(this.hub.report);
      return;
    }
    this.latestMix = mix;
    this.mixPlayback?.update(mix);
    this.followTempo(mix.score.tempo);
  }

  /** For a mix in which only faders and switches have moved. */
  updateLevels(mix: Mix): void {
    this.latestMix = mix;
    this.mixPlayback?.setLevels(mix.levels);
  }

  /** Also call when the look-ahead or the click has changed. */
  setRange(range: Partial<Pick<TransportState, 'from' | 'to' | 'loop'>> = {}): void {
    this.publish(range);
    this.mixPlayback?.setControls(this.controls());
  }

  /** Auditions follow it too. */
  setBinaural(binaural: boolean): void {
    this.playback?.setControls({ binaural });
  }

  private controls(): PlayControls {
    const { from, to, loop } = this.state;
    const { lookAhead, click } = this.hub.state.settings;
    return { from, to: to ?? undefined, loop, lookAhead, click };
  }

  private publish(changes: Partial<TransportState>): void {
    this.hub.publish({ transport: { ...this.state, ...changes } });
  }
}
