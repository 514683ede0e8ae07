import { availableParallelism } from 'node:os';
import { LIMITS } from '../score/limits.ts';
import { countOf, formatClock, formatNumber, toDecibels } from '../score/literals.ts';
import { type BitDepth, outputFormatOf, sampleFormatOf } from '../soundfile/output-format.ts';
import { writeSoundfile } from '../soundfile/write-soundfile.ts';
import { addon, awaitJob, type JobControls } from '../system/addon.ts';
import type { NativePeakReport, NativeRenderRequest, SampleFormat } from '../system/addon-types.ts';
import { UsageError } from '../system/errors.ts';
import { refuseToReplace } from '../system/output-file.ts';
import type { Mix } from './mix.ts';
import { planOf } from './plan.ts';
import { framesOf, type TimeRange } from './time-range.ts';

export interface RenderOptions extends TimeRange, JobControls {
  /** Overrides the script's rate. */
  readonly rate?: number;
  /** Every core by default. Neither this nor `blockFrames` changes a sample. */
  readonly threads?: number;
  /** The frames that a thread takes at a time. */
  readonly blockFrames?: number;
}

export interface FileRenderOptions extends RenderOptions {
  /** 24 by default, and always 16 for CDR. */
  readonly bits?: BitDepth;
  /** Whether 16-bit output is dithered where it is not already exact. On by default. */
  readonly dither?: boolean;
}

/** Samples past full scale. Integer formats clamp them; floats keep them. */
export interface Clipping {
  readonly sampleCount: number;
  /** In the mix's time. */
  readonly firstSeconds: number;
  /** The gain that would bring the peak down to full scale. */
  readonly cureDecibels: number;
}

export interface RenderReport {
  readonly rate: number;
  readonly channelCount: number;
  readonly frameCount: number;
  /** Before any clamping; 1 is full scale. */
  readonly peak: number;
  readonly clipping?: Clipping;
}

const DEFAULT_BLOCK_FRAMES = 8192;
const FLOATS: SampleFormat = { coding: 'float', byteCount: 4, bigEndian: false };

function wholeNumber(name: string, value: number, min: number, max: number): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new UsageError(`${name} must be a whole number from ${min} to ${max}, not ${value}`);
}

function prepare(
  mix: Mix,
  format: SampleFormat,
  options: FileRenderOptions,
): { request: NativeRenderRequest; rate: number } {
  const rate = wholeNumber('rate', options.rate ?? mix.score.rate, LIMITS.minRate, LIMITS.maxRate);
  const atRate = mix.atRate(rate);
  const request = {
    ...framesOf(atRate, options),
    ...planOf(atRate),
    format,
    dither: format.byteCount <= 2 && options.dither !== false,
    threadCount: wholeNumber('threads', options.threads ?? availableParallelism(), 1, 1024),
    blockFrames: wholeNumber(
      'blockFrames',
      options.blockFrames ?? DEFAULT_BLOCK_FRAMES,
      1,
      2 ** 20,
    ),
  };
  return { request, rate };
}

function reportOf(
  { arrangement, frameCount }: NativeRenderRequest,
  rate: number,
  { peak, overCount, firstOverFrame }: NativePeakReport,
): RenderReport {
  const report = { rate, channelCount: arrangement.channelCount, frameCount, peak };
  if (overCount === 0) return report;
  const cureDecibels = Math.floor(-toDecibels(peak) * 100) / 100;
  const clipping = { sampleCount: overCount, firstSeconds: firstOverFrame / rate, cureDecibels };
  return { ...report, clipping };
}

export function describeRender({ frameCount, rate, peak }: RenderReport): string {
  const level = peak > 0 ? `peak ${formatNumber(toDecibels(peak), 1)} dB` : 'silent';
  return `${formatClock(frameCount / rate)} at ${rate} Hz, ${level}`;
}

export function describeClipping({ sampleCount, firstSeconds, cureDecibels }: Clipping): string {
  const cure = `a gain of ${formatNumber(cureDecibels)}dB would cure it`;
  const when = `first at ${formatClock(firstSeconds)}`;
  return `clipping: ${countOf(sampleCount, 'sample')} past full scale, ${when}; ${cure}`;
}

/** Writes a mix in the format that the path's extension names. */
export async function renderToFile(
  mix: Mix,
  path: string,
  options: FileRenderOptions = {},
): Promise<RenderReport> {
  const output = outputFormatOf(path);
  if (output.only && options.rate && options.rate !== output.only.rate) {
    throw new UsageError(`a ${output.name} file always has a rate of ${output.only.rate}`);
  }
  const format = sampleFormatOf(output, options.bits);
  const { request, rate } = prepare(mix, format, {
    ...options,
    rate: options.rate ?? output.only?.rate,
  });
  await refuseToReplace(
    path,
    mix.soundfiles.map((sound) => sound.path),
  );
  const { frameCount, arrangement } = request;
  const audio = { rate, channelCount: arrangement.channelCount, frameCount, format };
  const peaks = await writeSoundfile(path, output, audio, (target) =>
    awaitJob(addon().renderToFile(request, target), frameCount, options),
  );
  return reportOf(request, rate, peaks);
}

/** Renders into memory, as interleaved floats that are neither clamped nor dithered. */
export async function renderSamples(
  mix: Mix,
  options: RenderOptions = {},
): Promise<RenderReport & { readonly samples: Float32Array }> {
  const { request, rate } = prepare(mix, FLOATS, options);
  const samples = new Float32Array(request.frameCount * request.arrangement.channelCount);
  const job = addon().renderToMemory(request, new Uint8Array(samples.buffer));
  return { ...reportOf(request, rate, await awaitJob(job, request.frameCount, options)), samples };
}
