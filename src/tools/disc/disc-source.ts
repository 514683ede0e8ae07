/** Anything that a disc can be made from: a mix, an image, or a list of soundfiles. */
import { join } from 'node:path';
import { SECTOR_BYTES } from '../../cd/address.ts';
import { type Disc, leadOutOf } from '../../cd/disc.ts';
import {
  type DiscImage,
  ExtentList,
  type Media,
  sourcePathsOf,
} from '../../cd/image/disc-image.ts';
import {
  hasImageName,
  type ImageOptions,
  isBareData,
  isImagePath,
  openImage,
} from '../../cd/image/open-image.ts';
import { isIso, readTrackList, type TrackListOptions } from '../../cd/image/track-list.ts';
import type { DiscProblem } from '../../cd/rules.ts';
import { loadMix } from '../../engine/load/load-mix.ts';
import { hasTarget } from '../../engine/mix/loudness.ts';
import { Mix } from '../../engine/mix/mix.ts';
import { type RenderOptions, renderToFile } from '../../engine/render/mixdown.ts';
import { type RenderReport, warningsOf } from '../../engine/render/report.ts';
import type { SampleOptions } from '../../engine/render/run-mixer.ts';
import { formatDiagnostic } from '../../score/diagnostics.ts';
import { QrtError, UsageError } from '../../system/errors.ts';
import { partOf } from '../../system/job.ts';
import { convert } from '../convert/convert.ts';
import { isScriptPath } from '../script-output.ts';
import { discOfMix } from './mix-disc.ts';
import { describePaddedJoins } from './padded-joins.ts';

/** A mix, or the path of a script or an image, or the paths of tracks. */
export type DiscInput = Mix | string | readonly string[];

export interface SourceOptions
  extends ImageOptions,
    Pick<TrackListOptions, 'gapless'>,
    Omit<RenderOptions, 'rate' | 'from' | 'to' | 'stereo'>,
    Pick<SampleOptions, 'dither'> {
  /** Off leaves out the CD-TEXT. */
  readonly text?: boolean;
  readonly onWarning?: (message: string) => void;
  /** Told of a mix once it is rendered. Throwing stops the job before the disc is touched. */
  readonly onRendered?: (report: RenderReport) => unknown;
}

export interface DiscSource {
  readonly disc: Disc;
  /** A copy of a disc that exists may bend the rules as that disc does. */
  readonly isCopy: boolean;
  /** The files that it is made from. */
  readonly paths: readonly string[];
  readonly problems: readonly DiscProblem[];
  /** Puts the file and line before a problem's message. */
  describe(problem: DiscProblem): string;
  /** Renders and converts all that needs it into `folder`. */
  prepare(folder: string, options: SourceOptions): Promise<DiscImage>;
}

function sourceOfMix(mix: Mix, { onWarning, ...options }: SourceOptions): DiscSource {
  mix.throwIfErrors();
  if (mix.score.frameCount === 0) throw new QrtError(`${mix.name} has no notes to play`);
  const { disc, lineNumbers, problems, remarks } = discOfMix(mix);
  return {
    disc,
    isCopy: false,
    paths: mix.sourcePaths,
    problems: [...problems, ...remarks],
    describe: ({ track, message }) =>
      `${[mix.name, lineNumbers[track ?? -1]].filter(Boolean).join(':')}: ${message}`,
    async prepare(folder, settings) {
      const path = join(folder, 'mix.cdr');
      const report = await renderToFile(mix, path, settings);
      for (const warning of warningsOf(report)) onWarning?.(warning);
      await options.onRendered?.(report);
      const media = {
        sourcePath: path,
        path,
        offset: 0,
        byteCount: leadOutOf(disc) * SECTOR_BYTES,
        bigEndian: true,
      };
      const list = new ExtentList();
      list.add(media, 0, media.byteCount);
      return { disc, extents: list.extents, warnings: [] };
    },
  };
}

async function withCdAudio(
  image: DiscImage,
  folder: string,
  options: SourceOptions,
): Promise<DiscImage> {
  const foreign = [...new Set(image.extents.map(({ media }) => media))].filter(
    ({ unconverted }) => unconverted,
  );
  const converted = new Map<Media, Media>();
  for (const [index, media] of foreign.entries()) {
    const path = join(folder, `${index}.cdr`);
    const controls = partOf(options, index / foreign.length, 1 / foreign.length);
    const name = media.sourcePath;
    const { files } = await convert(media.unconverted?.path ?? name, path, {
      dither: options.dither,
      quality: options.quality,
      name,
      ...controls,
    });
    for (const warning of files.flatMap(warningsOf)) options.onWarning?.(`${name}: ${warning}`);
    converted.set(media, { ...media, path, offset: 0, bigEndian: true, unconverted: undefined });
  }
  const extents = image.extents.map((extent) => {
    const media = converted.get(extent.media);
    return media ? { ...extent, media, isSwapped: true } : extent;
  });
  return { ...image, extents };
}

async function sourceOfFiles(
  paths: readonly string[],
  options: SourceOptions,
): Promise<DiscSource> {
  const [first = ''] = paths;
  const isLayout = (path: string): boolean => hasImageName(path) && !isIso(path);
  if (paths.length > 1 && paths.some((path) => isLayout(path) || isScriptPath(path))) {
    throw new UsageError('give one script, or one image, or a list of soundfiles');
  }
  if (hasTarget(options)) throw new UsageError('only a script can be brought to a level');
  const isCopy = (paths.length === 1 && isImagePath(first) && !isIso(first)) || isBareData(first);
  const list = isCopy ? undefined : await readTrackList(paths, options);
  const image = list ?? (await openImage(first, options));
  const gaps = await describePaddedJoins(list?.paddedJoins ?? []);
  for (const warning of [...image.warnings, ...gaps]) options.onWarning?.(warning);
  const failure = image.extents.find(({ media }) => media.failure)?.media.failure;
  if (failure) throw new QrtError(`${first}: ${failure}`);
  return {
    disc: image.disc,
    isCopy: isCopy || (paths.length === 1 && isIso(first)),
    paths: [...paths, ...sourcePathsOf(image)],
    problems: [],
    describe: ({ track = 0, message }) => `${paths[track - 1] ?? first}: ${message}`,
    prepare: (folder, controls) => withCdAudio(image, folder, controls),
  };
}

async function openAny(input: DiscInput, options: SourceOptions): Promise<DiscSource> {
  if (input instanceof Mix) return sourceOfMix(input, options);
  const paths = [input].flat();
  const [first] = paths;
  if (!first) throw new UsageError('a disc needs a script, an image or some soundfiles');
  if (paths.length > 1 || !isScriptPath(first)) return sourceOfFiles(paths, options);
  const mix = await loadMix(first, partOf(options, 0, 1));
  const source = sourceOfMix(mix, options);
  for (const diagnostic of mix.diagnostics)
    options.onWarning?.(formatDiagnostic(first, diagnostic));
  return source;
}

export async function openDiscSource(
  input: DiscInput,
  options: SourceOptions,
): Promise<DiscSource> {
  const source = await openAny(input, options);
  if (options.text !== false) return source;
  const disc = { ...source.disc, text: [] };
  return {
    ...source,
    disc,
    prepare: async (...args) => ({ ...(await source.prepare(...args)), disc }),
  };
}
