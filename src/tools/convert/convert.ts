import { parse } from 'node:path';
import type { RenderReport } from '../../engine/render/report.ts';
import {
  type MixerOptions,
  type SampleOptions,
  writeRendering,
} from '../../engine/render/run-mixer.ts';
import { LIMITS } from '../../score/limits.ts';
import { namesScript } from '../../score/sound-extensions.ts';
import { mergeTaggings, taggingOf } from '../../soundfile/base/tagging.ts';
import { describeLosses } from '../../soundfile/metadata-losses.ts';
import { openSoundfile, type Soundfile, withPlainLayout } from '../../soundfile/open-soundfile.ts';
import {
  type BitDepth,
  type FormatName,
  formatCalled,
  isStereoAtMost,
  type OutputFormat,
  outputFormatOf,
  rateFor,
} from '../../soundfile/output-format.ts';
import { wholeMetadataOf } from '../../soundfile/whole-metadata.ts';
import { flagAdvice, QrtError, UsageError, wholeNumber } from '../../system/errors.ts';
import { partOf } from '../../system/job.ts';
import { refuseToReplace } from '../../system/output-file.ts';
import { type ChannelOptions, channelMapsOf } from './channel-map.ts';
import { copyWords, needsWordCopy } from './copy-words.ts';
import { describeOutdated, withoutLevels } from './move-metadata.ts';
import { type EditOptions, piecesOf, renderingOfPiece } from './pieces.ts';

export interface ConvertOptions extends MixerOptions, SampleOptions, ChannelOptions, EditOptions {
  /** Reads the input as headerless, laid out as "s16le,44100,2". */
  readonly raw?: string;
  /** Which of the input's sound tracks, from 1. */
  readonly stream?: number;
  /** What messages call the input. */
  readonly name?: string;
  /** In place of the one that the output's extension names. */
  readonly format?: FormatName;
  /** For raw output, which is little-endian by default. */
  readonly bigEndian?: boolean;
  /** The input's by default. */
  readonly rate?: number;
  /** Added to the input's own, by plain name, as `title`. A list repeats the tag. */
  readonly tags?: Readonly<Record<string, string | readonly string[]>>;
}

export interface ConvertReport {
  readonly files: readonly (RenderReport & { readonly path: string })[];
  /** What was wrong with the input, and what the output could not hold. */
  readonly warnings: readonly string[];
}

/** The least that loses nothing, up to 32. A lossy codec has no width of its own. */
function fittingBits({ bits, layout, path }: Soundfile): BitDepth {
  if (bits === undefined) return layout.path === path ? '32f' : 24;
  return bits <= 16 ? 16 : bits <= 24 ? 24 : 32;
}

function outputOf(path: string, { format, bigEndian }: ConvertOptions): OutputFormat {
  const output = format ? formatCalled(format) : outputFormatOf(path);
  if (bigEndian === undefined || bigEndian === output.bigEndian) return output;
  if (output.name !== 'raw') throw new UsageError(`a ${output.name} file's byte order is fixed`);
  return { ...output, bigEndian };
}

/** `take.wav` becomes `take.01.wav`, `take.ch2.wav` or `take.01.ch2.wav`. */
function withParts(path: string, parts: readonly (string | false)[]): string {
  const { ext } = parse(path);
  return [path.slice(0, path.length - ext.length), ...parts.filter(Boolean)].join('.') + ext;
}

/** Keeps the rate, channels, sample size and metadata, unless told or forced to do otherwise. */
export async function convert(
  inputPath: string,
  outputPath: string,
  options: ConvertOptions = {},
): Promise<ConvertReport> {
  const output = outputOf(outputPath, options);
  const { name = inputPath } = options;
  if (namesScript(inputPath) && !options.raw)
    throw new QrtError(`cannot convert ${name}: it is a script; write its mix with qrt render`);
  const opened = await openSoundfile(inputPath, options);
  const faults = [...opened.warnings];
  const sound = { ...opened, metadata: wholeMetadataOf(opened, name, faults) };
  const wantedRate = rateFor(output, options.rate, Math.round(sound.rate));
  const rate = wholeNumber('rate', wantedRate, LIMITS.minRate, LIMITS.maxRate);
  const isLossy = Boolean(output.codec?.bitrates);
  const isTooWide = output.codec && String(fittingBits(sound)).startsWith('32');
  const bits =
    options.bits ?? output.only?.bits ?? (isLossy || isTooWide ? 24 : fittingBits(sound));
  const settings = { ...options, bits, quality: options.quality ?? 'best' };
  const warnings = faults.map((warning) => `${name}: ${warning}`);
  if (sound.streamCount && !options.stream) {
    const read = `it has ${sound.streamCount} sound tracks, and track ${sound.stream} is read`;
    warnings.push(`${name}: ${read}${flagAdvice('; --stream picks another')}`);
  }
  if (isTooWide && !isLossy && !options.bits) {
    warnings.push(`${name}: its samples are narrowed to 24 bits for ${output.name}`);
  } else if (sound.layout.format.byteCount > 4 && !output.codec && !options.bits) {
    warnings.push(`${name}: its samples are narrowed to 32 bits, the most that QRt writes`);
  }
  const keptCount = options.splitChannels ? 1 : (options.channels?.length ?? sound.channelCount);
  const forcedCount = isStereoAtMost(output) && keptCount > 2 ? 2 : output.only?.channelCount;
  const maps = channelMapsOf(sound, name, options, forcedCount, warnings);
  const pieces = piecesOf(sound, name, options);
  const isLevelChanged =
    (options.gain ?? 1) !== 1 || options.fadeInSectors || options.fadeOutSectors;
  const jobs = pieces.flatMap((piece, index) =>
    maps.map((map) => {
      const number = pieces.length > 1 && String(index + 1).padStart(2, '0');
      const path = withParts(outputPath, [number, map.suffix ?? false]);
      const rendering = renderingOfPiece(sound, piece, map, rate, options);
      const moved = isLevelChanged ? withoutLevels(rendering.metadata) : rendering.metadata;
      warnings.push(...describeOutdated(sound.metadata, moved));
      const added = taggingOf(Object.entries(options.tags ?? {}));
      const metadata = { ...moved, ...mergeTaggings(moved, added) };
      return { path, piece, map, rendering: { ...rendering, metadata } };
    }),
  );
  if (options.isOneFile && jobs.length > 1) {
    throw new QrtError(`this makes ${jobs.length} files, so they cannot go to standard output`);
  }
  for (const { path } of jobs) await refuseToReplace(path, [inputPath]);

  const files: ConvertReport['files'][number][] = [];
  for (const [index, { path, piece, map, rendering }] of jobs.entries()) {
    const own = { ...settings, ...partOf(options, index / jobs.length, 1 / jobs.length) };
    const report = needsWordCopy(sound, map, rendering, own)
      ? await copyWords(await withPlainLayout(sound), piece, map, rendering, path, output, own)
      : await writeRendering(rendering, path, output, own);
    files.push({ ...report, path });
    warnings.push(...describeLosses([rendering.metadata], output));
  }
  return { files, warnings: [...new Set(warnings)] };
}
