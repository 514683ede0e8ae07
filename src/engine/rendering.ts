/** Runs the mixer offline. Mixes, conversions and discs all come through here. */
import { availableParallelism } from 'node:os';
import type { Metadata } from '../soundfile/metadata.ts';
import { type BitDepth, type OutputFormat, sampleFormatOf } from '../soundfile/output-format.ts';
import { writeSoundfile } from '../soundfile/write-soundfile.ts';
import { addon, awaitJob, type JobControls } from '../system/addon.ts';
import type { NativePlan, NativeRenderRequest, SampleFormat } from '../system/addon-types.ts';
import { UsageError, wholeNumber } from '../system/errors.ts';
import { type RenderReport, reportOf } from './render-report.ts';

/** A stretch of a plan, and what a file of it should say about itself. */
export interface Rendering {
  readonly plan: NativePlan;
  readonly rate: number;
  readonly firstFrame: number;
  readonly frameCount: number;
  readonly metadata: Metadata;
}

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
}

const DEFAULT_BLOCK_FRAMES = 16_384;
const FLOATS: SampleFormat = { coding: 'float', byteCount: 4, bigEndian: false };

function requestOf(
  { plan, firstFrame, frameCount }: Rendering,
  format: SampleFormat,
  options: MixerOptions & SampleOptions,
): NativeRenderRequest {
  const { threads = availableParallelism(), blockFrames = DEFAULT_BLOCK_FRAMES } = options;
  const { quality = 'standard' } = options;
  if (!QUALITIES.includes(quality)) throw new UsageError(`quality is ${QUALITIES.join(' or ')}`);
  return {
    ...plan,
    firstFrame,
    frameCount,
    format,
    dither: format.byteCount <= 2 && options.dither !== false,
    isBestQuality: quality === 'best',
    threadCount: wholeNumber('threads', threads, 1, 1024),
    blockFrames: wholeNumber('blockFrames', blockFrames, 1, 2 ** 20),
  };
}

export async function writeRendering(
  rendering: Rendering,
  path: string,
  output: OutputFormat,
  options: MixerOptions & SampleOptions,
): Promise<RenderReport> {
  const { plan, rate, frameCount, metadata } = rendering;
  const format = sampleFormatOf(output, options.bits);
  const request = requestOf(rendering, format, options);
  const audio = { rate, channelCount: plan.arrangement.channelCount, frameCount, format, metadata };
  const peaks = await writeSoundfile(path, output, audio, (target) =>
    awaitJob(addon().renderToFile(request, target), frameCount, options),
  );
  return reportOf(rendering, peaks);
}

/** Interleaved floats that are neither clamped nor dithered. */
export async function renderingToMemory(
  rendering: Rendering,
  options: MixerOptions,
): Promise<RenderReport & { readonly samples: Float32Array }> {
  const { plan, frameCount } = rendering;
  const request = requestOf(rendering, FLOATS, options);
  const samples = new Float32Array(frameCount * plan.arrangement.channelCount);
  const job = addon().renderToMemory(request, new Uint8Array(samples.buffer));
  return { ...reportOf(rendering, await awaitJob(job, frameCount, options)), samples };
}
