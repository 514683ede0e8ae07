/** Runs the mixer offline. Mixes, conversions and discs all come through here. */

import { availableParallelism } from 'node:os';
import { fromDecibels, toDecibels } from '../../score/literals.ts';
import type { WrittenAudio } from '../../soundfile/base/written-audio.ts';
import { openSoundfile } from '../../soundfile/open-soundfile.ts';
import { type BitDepth, type OutputFormat, sampleFormatOf } from '../../soundfile/output-format.ts';
import { type Fill, type FrameTarget, writeSoundfile } from '../../soundfile/write-soundfile.ts';
import { addon, awaitJob } from '../../system/addon.ts';
import type {
  NativeJob,
  NativeRenderRequest,
  NativeRenderResult,
  SampleFormat,
} from '../../system/addon-types.ts';
import { UsageError, wholeNumber } from '../../system/errors.ts';
import { type JobControls, partOf } from '../../system/job.ts';
import {
  gainFor,
  gainUnderCeiling,
  hasTarget,
  type LevelOptions,
  loudnessOf,
} from '../mix/loudness.ts';
import { readAhead } from '../plan/coded-sources.ts';
import { amplified, type Rendering, rearranged } from './rendering.ts';
import { channelCountOf, type RenderReport, reportOf } from './report.ts';
import { pairsOf } from './whole-sound.ts';

export const QUALITIES = ['standard', 'best'] as const;

export interface MixerOptions extends JobControls {
  /** Of resampling: errors under −96 dB up to 17 kHz, or under −130 dB up to 20 kHz. */
  readonly quality?: (typeof QUALITIES)[number];
  /** Every core by default. Neither this nor `blockFrames` changes a sample. */
  readonly threads?: number;
  /** The frames that a thread takes at a time. */
  readonly blockFrames?: number;
}

export interface SampleOptions {
  /** 24 for a mix by default, and always 16 for CDR. */
  readonly bits?: BitDepth;
  /** Whether 16-bit output is dithered where it is not already exact. On by default. */
  readonly dither?: boolean;
  /** In kbit/s, for MP3, Ogg Vorbis and Opus. */
  readonly bitrate?: number;
}

/** Of the progress of a job that also encodes. */
export const MIXING_SHARE = 0.25;
const WRITTEN_INTERVAL_MS = 10;
const READ_AHEAD_SECONDS = 180;
const READ_AHEAD_INTERVAL_MS = 25;
const DEFAULT_BLOCK_FRAMES = 16_384;
const FLOATS: SampleFormat = { coding: 'float', byteCount: 4, bigEndian: false };

export function threadCountOf({ threads = availableParallelism() }: MixerOptions): number {
  return wholeNumber('threads', threads, 1, 1024);
}

function requestOf(
  {
    plan,
    rate,
    firstFrame,
    frameCount,
    foldsDown = false,
    isBinaural = false,
    isWetOnly = false,
    levelling,
  }: Rendering,
  format: SampleFormat,
  options: MixerOptions & SampleOptions & Pick<LevelOptions, 'measure'>,
): NativeRenderRequest {
  const { blockFrames = DEFAULT_BLOCK_FRAMES } = options;
  const { quality = 'standard' } = options;
  if (!QUALITIES.includes(quality)) throw new UsageError(`quality is ${QUALITIES.join(' or ')}`);
  return {
    ...plan,
    firstFrame,
    frameCount,
    format,
    dither: format.byteCount <= 2 && options.dither !== false,
    foldsDown,
    isBinaural,
    isWetOnly,
    loudnessRate: options.measure && !levelling ? rate : 0,
    isBestQuality: quality === 'best',
    threadCount: threadCountOf(options),
    blockFrames: wholeNumber('blockFrames', blockFrames, 1, 2 ** 20),
  };
}

/** Runs a job of the mixer's, with its compressed sources decoded ahead of it on every core. */
async function finishJob<T>(
  job: NativeJob<T>,
  { plan, rate, firstFrame, frameCount }: Rendering,
  controls: JobControls,
): Promise<T> {
  const stop = readAhead(READ_AHEAD_INTERVAL_MS, () => {
    const first = firstFrame + job.framesDone();
    return [plan, [[first, Math.min(firstFrame + frameCount, first + READ_AHEAD_SECONDS * rate)]]];
  });
  return awaitJob(job, frameCount, controls).finally(stop);
}

/** Mixes without keeping the samples. */
export function measure(rendering: Rendering, options: MixerOptions): Promise<NativeRenderResult> {
  const job = addon().measureRender(requestOf(rendering, FLOATS, { ...options, measure: true }));
  return finishJob(job, rendering, options);
}

/** Measures the rendering, if a level is asked for. The controls are those for what remains. */
export async function atTargetLevel(
  rendering: Rendering,
  options: MixerOptions & LevelOptions,
): Promise<[Rendering, JobControls]> {
  if (!hasTarget(options)) return [rendering, partOf(options, 0, 1)];
  const hasCeiling = rendering.plan.arrangement.ceiling > 0;
  // How many passes a ceiling needs is not known, so each takes half of the progress that is left.
  let done = 0;
  const pass = (measured: Rendering): Promise<NativeRenderResult> => {
    const [start, share] = [done, hasCeiling ? (0.8 - done) / 2 : 0.5];
    done += share;
    return measure(measured, { ...options, ...partOf(options, start, share) });
  };
  const unlimited = await pass(rearranged(rendering, { ceiling: 0 }));
  const plainGain = gainFor(unlimited, options);
  const { gain, loudness } = hasCeiling
    ? await gainUnderCeiling(plainGain, options, (tried) => pass(amplified(rendering, tried)))
    : { gain: plainGain, loudness: loudnessOf(unlimited, plainGain) };
  const levelling = { gainDecibels: toDecibels(gain), loudness };
  return [{ ...amplified(rendering, gain), levelling }, partOf(options, done, 1 - done)];
}

export function writtenAudioOf(
  rendering: Rendering,
  output: OutputFormat,
  { bits, bitrate }: SampleOptions,
): WrittenAudio {
  const { rate, frameCount, metadata } = rendering;
  const format = sampleFormatOf(output, bits);
  return { rate, channelCount: channelCountOf(rendering), frameCount, format, metadata, bitrate };
}

/** Puts bare frames into a file, in one pass of the mixer. */
function mixFrames(
  rendering: Rendering,
  request: NativeRenderRequest,
  target: FrameTarget,
  controls: JobControls,
): Promise<NativeRenderResult> {
  const job = addon().renderToFile(request, target);
  const { onWritten } = target;
  const timer = onWritten && setInterval(() => onWritten(job.bytesWritten()), WRITTEN_INTERVAL_MS);
  return finishJob(job, rendering, controls).finally(() => clearInterval(timer));
}

/** Puts a rendering's bare frames into a file. */
export async function writeFrames(
  rendering: Rendering,
  format: SampleFormat,
  target: FrameTarget,
  options: MixerOptions & SampleOptions,
): Promise<RenderReport> {
  const request = requestOf(rendering, format, options);
  let report: RenderReport;
  if (rendering.verbatim && !request.loudnessRate) {
    const { decodeWhole } = await import('../../soundfile/decoding/decode-whole.ts');
    const { path, dataOffset, onWritten } = target;
    const output = { path, dataOffset, format, dither: request.dither };
    const { verbatim } = rendering;
    report = reportOf(
      rendering,
      await decodeWhole(verbatim, output, request.threadCount, options, onWritten),
    );
  } else {
    const peaks = await mixFrames(rendering, request, target, options);
    report = reportOf(rendering, peaks, request.loudnessRate ? loudnessOf(peaks) : undefined);
  }
  if (format.coding !== 'float') return report;
  const { clipping: _kept, ...intact } = report;
  return intact;
}

/** A lossy encoder makes peaks of its own, so the true peak is measured from what it wrote. */
export async function withTruePeakOf(
  paths: readonly string[],
  output: OutputFormat,
  report: RenderReport,
  { signal }: JobControls,
): Promise<RenderReport> {
  if (!report.loudness || !output.codec?.bitrates) return report;
  // The encoder was given clamped samples, which hide how far the mix went over.
  let peak = report.clipping ? fromDecibels(report.loudness.truePeak) : 0;
  for (const path of paths) {
    for (const pair of pairsOf(await openSoundfile(path))) {
      peak = Math.max(peak, (await measure(pair, { signal })).truePeak);
    }
  }
  return { ...report, loudness: { ...report.loudness, truePeak: toDecibels(peak) } };
}

export async function writeRendering(
  rendering: Rendering,
  path: string,
  output: OutputFormat,
  options: MixerOptions & SampleOptions,
): Promise<RenderReport> {
  const audio = writtenAudioOf(rendering, output, options);
  const fill: Fill<RenderReport> = (target, controls) =>
    writeFrames(rendering, audio.format, target, { ...options, ...controls });
  const writing = { ...options, threads: threadCountOf(options), fillingShare: MIXING_SHARE };
  const report = await writeSoundfile(path, output, audio, fill, writing);
  return withTruePeakOf([path], output, report, options);
}

/** Interleaved floats that are neither clamped nor dithered. */
export async function renderingToMemory(
  rendering: Rendering,
  options: MixerOptions,
): Promise<RenderReport & { readonly samples: Float32Array }> {
  const { frameCount } = rendering;
  const request = requestOf(rendering, FLOATS, options);
  const samples = new Float32Array(frameCount * channelCountOf(rendering));
  const job = addon().renderToMemory(request, new Uint8Array(samples.buffer));
  const peaks = await finishJob(job, rendering, options);
  return {
    ...reportOf(rendering, peaks, request.loudnessRate ? loudnessOf(peaks) : undefined),
    samples,
  };
}
