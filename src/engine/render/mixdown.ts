import { LIMITS } from '../../score/limits.ts';
import type { Score } from '../../score/score.ts';
import { maskOfAzimuths } from '../../soundfile/base/channels.ts';
import { type Metadata, sortCues, tagsOf } from '../../soundfile/base/metadata.ts';
import {
  checkBitrate,
  isStereoAtMost,
  type OutputFormat,
  outputFormatOf,
  rateFor,
} from '../../soundfile/output-format.ts';
import { wholeNumber } from '../../system/errors.ts';
import { refuseToReplace } from '../../system/output-file.ts';
import type { LevelOptions } from '../mix/loudness.ts';
import type { Mix } from '../mix/mix.ts';
import { framesOf, type TimeRange } from '../mix/time-range.ts';
import { planOf } from '../plan/plan.ts';
import type { Rendering } from './rendering.ts';
import type { RenderReport } from './report.ts';
import {
  atTargetLevel,
  type MixerOptions,
  renderingToMemory,
  type SampleOptions,
  writeRendering,
} from './run-mixer.ts';

export interface RenderOptions extends TimeRange, MixerOptions, LevelOptions {
  /** Overrides the script's rate. */
  readonly rate?: number;
  /** Folds a ring of speakers down. */
  readonly stereo?: boolean;
  /** Makes stereo for headphones, with each speaker in its place round the head. Overrides `stereo`. */
  readonly binaural?: boolean;
}

export interface FileRenderOptions extends RenderOptions, SampleOptions {}

/** The disc's text, and a cue at each CD track that starts in the range. */
function metadataOf(score: Score, firstFrame: number, frameCount: number): Metadata {
  const { title, performer: artist, composer, message: comment } = score.disc?.text ?? {};
  const tracks = score.cdTracks.toSorted((a, b) => a.at - b.at);
  const cues = tracks.map(({ at, text }, index) => ({
    frame: Math.round(at * score.rate) - firstFrame,
    label: text.title || `Track ${index + 1}`,
  }));
  const marks = score.marks.map(({ seconds, name }) => ({
    frame: Math.round(seconds * score.rate) - firstFrame,
    label: name,
  }));
  // A mark may close the file, but a track cannot start there.
  const within = [
    ...cues.filter(({ frame }) => frame < frameCount),
    ...marks.filter(({ frame }) => frame <= frameCount),
  ];
  return {
    tags: tagsOf(Object.entries({ title, artist, composer, comment })),
    cues: sortCues(within.filter(({ frame }) => frame >= 0)),
  };
}

function renderingOf(mix: Mix, options: RenderOptions, isStereoOnly = false): Rendering {
  const rate = options.rate ?? mix.score.rate;
  const atRate = mix.atRate(wholeNumber('rate', rate, LIMITS.minRate, LIMITS.maxRate));
  const { firstFrame, frameCount } = framesOf(atRate, options);
  const metadata = metadataOf(atRate.score, firstFrame, frameCount);
  const [silenced, sounds] = [mix.silenced, [...mix.sounds.values()]];
  const rendering = {
    plan: planOf(atRate),
    rate,
    firstFrame,
    frameCount,
    metadata,
    silenced,
    sounds,
  };
  if (options.binaural) return { ...rendering, foldsDown: true, isBinaural: true };
  if (!mix.score.setup.speakers) return rendering;
  if (isStereoOnly || options.stereo) return { ...rendering, foldsDown: true };
  const speakers = mix.speakers.map((azimuth) => ({ azimuth, elevation: 0 }));
  const channelMask = maskOfAzimuths(mix.speakers) || undefined;
  return { ...rendering, metadata: { ...metadata, speakers, channelMask } };
}

/** At the rate and with the channels that `output` can hold. */
export function renderingFor(
  mix: Mix,
  output: OutputFormat,
  options: FileRenderOptions,
): Rendering {
  const rate = rateFor(output, options.rate, mix.score.rate);
  checkBitrate(output, rate, options.bitrate);
  return renderingOf(mix, { ...options, rate }, isStereoAtMost(output));
}

/** Writes a mix in the format that the path's extension names. */
export async function renderToFile(
  mix: Mix,
  path: string,
  options: FileRenderOptions = {},
): Promise<RenderReport> {
  const output = outputFormatOf(path);
  const unlevelled = renderingFor(mix, output, options);
  await refuseToReplace(path, mix.sourcePaths);
  const [rendering, controls] = await atTargetLevel(unlevelled, options);
  return writeRendering(rendering, path, output, { ...options, ...controls });
}

/** Renders into memory, as interleaved floats that are neither clamped nor dithered. */
export async function renderSamples(
  mix: Mix,
  options: RenderOptions = {},
): Promise<RenderReport & { readonly samples: Float32Array }> {
  const [rendering, controls] = await atTargetLevel(renderingOf(mix, options), options);
  return renderingToMemory(rendering, { ...options, ...controls });
}
