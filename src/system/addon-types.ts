/** The contract with `native/bindings`. `native/mix/plan.h` says what the fields mean. */

import type { BlocksAddon, Plane } from './addon-blocks.ts';
import type { IoctlAddon } from './addon-ioctl.ts';
import type { ScsiAddon } from './addon-scsi.ts';

export interface SampleFormat {
  readonly coding: 'signed' | 'unsigned' | 'float' | 'alaw' | 'mulaw';
  readonly byteCount: number;
  readonly bigEndian: boolean;
}

/** Where a file keeps its interleaved frames. */
export interface SourceLayout {
  readonly path: string;
  readonly dataOffset: number;
  readonly frameCount: number;
  readonly channelCount: number;
  readonly format: SampleFormat;
  /** If this is set, block N has so many frames, and is decoded on demand into `path`.N. */
  readonly blockFrames?: number;
}

/** Records laid out as one array a field. */
export type Columns<Row> = { readonly [Field in keyof Row]: Float64Array };

export interface NativeInput {
  readonly source: number;
  readonly left: readonly number[];
  readonly right: readonly number[];
  readonly leftChannel: number;
  readonly rightChannel: number;
  readonly windowBits: number;
  /** −1, or which channel it is of a sound that keeps them all. Its sides then add up. */
  readonly ringChannel: number;
}

/** `left` and `right` are its gains in a fold-down. */
export interface NativeSpeaker {
  readonly azimuth: number;
  readonly left: number;
  readonly right: number;
}

export interface NoteRow {
  readonly input: number;
  readonly sound: number;
  readonly track: number;
  readonly startFrame: number;
  readonly frameCount: number;
  readonly sourceFrame: number;
  readonly reversed: number;
  readonly leftGain: number;
  readonly rightGain: number;
  /** In octaves, with the ratio of the source's rate to the mix's included. */
  readonly pitchCurve: number;
  readonly stretch: number;
  /** -1 for none. */
  readonly azimuthCurve: number;
  /** In frames of the source; 0 unless it loops. */
  readonly loopFrames: number;
  readonly seamFrames: number;
  readonly send: number;
}

export type NativeReverb = { readonly frameCount: number } & (
  | { readonly decaySeconds: number; readonly predelaySeconds: number; readonly damping: number }
  | {
      readonly source: SourceLayout;
      readonly sourceOctaves: number;
      readonly sourceStamp: string;
      /** The mix's left channel, or −1 unless the response is true stereo. */
      readonly trueStereoLeft: number;
    }
);

/** Every index counts from 0. Each curve's points follow those of the curve before it. */
export interface NativeArrangement {
  readonly rate: number;
  /** 0 for none. */
  readonly ceiling: number;
  readonly reverb?: NativeReverb;
  readonly channelCount: number;
  readonly speakers: readonly NativeSpeaker[];
  readonly stereoWidth: number;
  readonly trackCount: number;
  readonly frameCount: number;
  readonly sources: readonly SourceLayout[];
  readonly inputs: readonly NativeInput[];
  readonly notes: Columns<NoteRow>;
  readonly envelopes: Columns<{ note: number; curve: number; side: number; shape: number }>;
  /** Their curves are in octaves from the rate. */
  readonly filters: Columns<{ note: number; kind: number; curve: number; q: number; gain: number }>;
  readonly trackCurves: Columns<{ track: number; curve: number }>;
  readonly curves: Columns<{ pointCount: number }>;
  readonly points: Columns<{ frame: number; value: number }>;
}

export interface NativeLevels {
  readonly sounds: readonly number[];
  readonly tracks: readonly { readonly left: number; readonly right: number }[];
  readonly output: { readonly left: number; readonly right: number };
}

export interface NativePlan {
  readonly arrangement: NativeArrangement;
  readonly levels: NativeLevels;
}

export interface NativeRenderRequest extends NativePlan {
  readonly firstFrame: number;
  readonly frameCount: number;
  readonly format: SampleFormat;
  readonly dither: boolean;
  readonly foldsDown: boolean;
  /** Makes the fold-down one for headphones. */
  readonly isBinaural: boolean;
  readonly isWetOnly: boolean;
  readonly loudnessRate: number;
  readonly isBestQuality: boolean;
  readonly threadCount: number;
  readonly blockFrames: number;
}

export interface NativePeakReport {
  readonly peak: number;
  readonly overCount: number;
  /** -1 if nothing is past full scale. */
  readonly firstOverFrame: number;
}

export interface NativeRenderResult extends NativePeakReport {
  /** Of each tenth of a second. These two need a `loudnessRate`. */
  readonly weightedPowers: Float64Array;
  readonly truePeak: number;
}

export interface NativeJob<Result> {
  /** Also resolves after `cancel`, once the threads have stopped. */
  readonly done: Promise<Result>;
  framesDone(): number;
  cancel(): void;
}

export interface NativeControls {
  readonly firstFrame: number;
  readonly endFrame: number;
  readonly loop: boolean;
  readonly lookAheadSeconds: number;
  readonly isBinaural: boolean;
  /** Each stretch of one tempo, or none. `firstBeat` counts from 0 in its bar. */
  readonly click: readonly Record<
    'firstFrame' | 'framesPerBeat' | 'firstBeat' | 'beatsPerBar',
    number
  >[];
}

/** Peaks are the highest since the last call. `trackPeaks` has a left and a right for each. */
export interface NativeStatus {
  readonly isClosed: boolean;
  readonly frame: number;
  readonly underrunCount: number;
  /** Whether the mixer is waiting for a block to be decoded, and how often that has been heard. */
  readonly isWaiting: boolean;
  readonly waitCount: number;
  readonly failure: string;
  readonly sourceFault: string;
  readonly shortTermPower: number;
  readonly limiterGain: number;
  readonly outputPeaks: number[];
  readonly foldedPeaks: number[];
  readonly trackPeaks: number[];
}

export interface NativePlayer {
  readonly deviceName: string;
  readonly rate: number;
  readonly channelCount: number;
  start(plan: NativePlan, controls: NativeControls & { readonly startFrame: number }): void;
  /** Without an arrangement, only the levels change. Playing jumps by `shiftFrames` as it comes in. */
  setPlan(plan: NativePlan | Pick<NativePlan, 'levels'>, shiftFrames?: number): void;
  setControls(controls: NativeControls): void;
  setPaused(isPaused: boolean): void;
  stop(): void;
  status(): NativeStatus;
}

export interface OutputDevice {
  readonly name: string;
  readonly hostApi: string;
  readonly channelCount: number;
  readonly defaultRate: number;
  readonly isDefault: boolean;
}

export interface NativeDevice extends OutputDevice {
  readonly isHostDefault: boolean;
}

export interface Addon extends BlocksAddon, IoctlAddon, ScsiAddon {
  /** The file must exist. Messages call it `name`. `bytesWritten` counts up to the first gap. */
  renderToFile(
    request: NativeRenderRequest,
    target: { path: string; name: string; dataOffset: number },
  ): NativeJob<NativeRenderResult> & { bytesWritten(): number };
  /** Does to interleaved samples what the mixer does to a source that it plays just as it is. */
  encodeFrames(request: {
    samples: Plane | Int16Array;
    channelCount: number;
    /** A multiple of 256, which sets the dither. */
    firstFrame: number;
    format: SampleFormat;
    dither: boolean;
    target: Uint8Array;
  }): NativePeakReport;
  renderToMemory(request: NativeRenderRequest, target: Uint8Array): NativeJob<NativeRenderResult>;
  measureRender(request: NativeRenderRequest): NativeJob<NativeRenderResult>;
  /** Fills `target` with the lowest and the highest sample of each bin. */
  measurePeaks(
    request: { layout: SourceLayout; firstFrame: number; framesPerBin: number },
    target: Int16Array,
  ): Promise<void>;
  kernelNames(): { inUse: string; available: string[] };

  /** Gives why each would not load, or nothing if one did. */
  loadAudioLibrary(candidates: { paths: readonly string[] }): Promise<string[]>;
  listDevices(request: { afresh: boolean }): Promise<NativeDevice[]>;
  releaseDevices(): Promise<void>;
  openPlayer(request: {
    position: number;
    device: string;
    rate: number;
    channelCount: number;
  }): Promise<NativePlayer>;
}
