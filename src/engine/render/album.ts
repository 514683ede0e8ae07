/** A file for each `cdtrack`, cut from one pass of the mixer, so that they join as the mix. */
import { readdir } from 'node:fs/promises';
import { basename, extname, join } from 'node:path';
import { formatClock } from '../../score/literals.ts';
import type { CdTrack, Score } from '../../score/score.ts';
import { type Tags, tagsOf } from '../../soundfile/base/metadata.ts';
import { withId3Chunk } from '../../soundfile/id3-chunk.ts';
import {
  checkWritable,
  type FormatName,
  formatCalled,
  SECTORS_PER_SECOND,
} from '../../soundfile/output-format.ts';
import { writeCuts } from '../../soundfile/write-soundfile.ts';
import { QrtError } from '../../system/errors.ts';
import { safeFileName } from '../../system/find-file.ts';
import { makeFolder, refuseToReplace } from '../../system/output-file.ts';
import type { Mix } from '../mix/mix.ts';
import { type FileRenderOptions, renderingFor } from './mixdown.ts';
import type { Rendering } from './rendering.ts';
import type { RenderReport } from './report.ts';
import {
  atTargetLevel,
  MIXING_SHARE,
  threadCountOf,
  withTruePeakOf,
  writeFrames,
  writtenAudioOf,
} from './run-mixer.ts';

export interface AlbumOptions extends FileRenderOptions {
  /** `flac` by default. */
  readonly format?: FormatName;
  /** Told of tags that the format cannot hold, and of tracks left in the folder from before. */
  readonly onWarning?: (message: string) => void;
}

export interface AlbumTrack {
  readonly number: number;
  readonly path: string;
  /** In the mix. */
  readonly firstFrame: number;
  readonly frameCount: number;
  readonly tags: Tags;
}

/** The levels are those of the whole album. */
export interface AlbumReport extends RenderReport {
  readonly tracks: readonly AlbumTrack[];
}

/** Leaves room, in a name of 255 bytes, for the number and the extension. */
const MAX_TITLE_BYTES = 180;

function fileStem(number: number, trackCount: number, title = ''): string {
  const digits = String(number).padStart(Math.max(2, String(trackCount).length), '0');
  const { read } = new TextEncoder().encodeInto(title, new Uint8Array(MAX_TITLE_BYTES));
  return safeFileName(`${digits} ${title.slice(0, read).trim() || `Track ${number}`}`);
}

function tagsOfTrack({ disc }: Score, { text, isrc }: CdTrack, number: number): Tags {
  const album = disc?.text ?? {};
  return tagsOf([
    ['title', text.title],
    ['artist', text.performer || album.performer],
    ['album', album.title],
    ['albumartist', album.performer],
    ['track', String(number)],
    ['composer', text.composer || album.composer],
    ['comment', text.message || album.message],
    ['isrc', isrc?.replace(/[-\s]/g, '').toUpperCase()],
  ]);
}

/** The first track has all that comes before it, and a pregap ends the track before. */
function tracksOf(
  mix: Mix,
  { rate, firstFrame, frameCount }: Rendering,
  folder: string,
  format: FormatName,
): AlbumTrack[] {
  const { score } = mix.atRate(rate);
  const marks = score.cdTracks.toSorted((a, b) => a.at - b.at);
  if (marks.length === 0) {
    throw new QrtError(`${mix.name} has no cdtrack lines; add one where each track starts`);
  }
  // A CDR file is padded to whole sectors, which would put silence into a join.
  const stepFrames = format === 'cdr' ? rate / SECTORS_PER_SECOND : 1;
  const starts = marks.map(({ at }) => Math.round((at * rate) / stepFrames) * stepFrames);
  return marks.flatMap((mark, place) => {
    const number = place + 1;
    const [start = 0, end = score.frameCount] = starts.slice(place);
    if (start >= Math.min(end, score.frameCount)) {
      const fault =
        start >= score.frameCount
          ? `starts after the mix ends at ${formatClock(mix.seconds)}`
          : 'starts where the next one does';
      throw new QrtError(
        `${mix.name}:${mark.line.number}: track ${number} ${fault}; move or remove it`,
      );
    }
    const first = Math.max(firstFrame, place === 0 ? 0 : start);
    const count = Math.min(firstFrame + frameCount, end) - first;
    const path = join(folder, `${fileStem(number, marks.length, mark.text.title)}.${format}`);
    const tags = tagsOfTrack(score, mark, number);
    return count > 0 ? { number, path, firstFrame: first, frameCount: count, tags } : [];
  });
}

/** Writes `01 Title.flac` and so on. Each file appears once it is whole. */
export async function renderTracks(
  mix: Mix,
  folder: string,
  { format = 'flac', onWarning, ...options }: AlbumOptions = {},
): Promise<AlbumReport> {
  const output = withId3Chunk(formatCalled(format));
  const unlevelled = renderingFor(mix, output, options);
  const whole = writtenAudioOf(unlevelled, output, options);
  const tracks = tracksOf(mix, unlevelled, folder, format);
  checkWritable(folder, output, whole);
  for (const { path } of tracks) await refuseToReplace(path, mix.sourcePaths);
  await makeFolder(folder);

  const [rendering, controls] = await atTargetLevel(unlevelled, options);
  const cuts = tracks.map(({ path, firstFrame, frameCount, tags }) => ({
    path,
    firstFrame: firstFrame - rendering.firstFrame,
    audio: { ...whole, frameCount, metadata: { ...whole.metadata, tags, cues: [] } },
  }));
  const fillingShare = output.codec ? MIXING_SHARE : 1 - MIXING_SHARE;
  const mixed = await writeCuts(
    join(folder, 'tracks'),
    output,
    cuts,
    (frames, own) => writeFrames(rendering, whole.format, frames, { ...options, ...own }),
    { ...controls, threads: threadCountOf(options), fillingShare },
  );
  const paths = tracks.map(({ path }) => path);
  const report = await withTruePeakOf(paths, output, mixed, options);

  const lost = tracks.flatMap(({ tags }) =>
    Object.keys(tags).filter((name) => !(name in output.keep({ tags, cues: [] }).tags)),
  );
  if (lost.length > 0) {
    onWarning?.(`${output.name} cannot hold, and leaves out: ${[...new Set(lost)].join(', ')}`);
  }
  const written = new Set(tracks.map(({ path }) => basename(path).normalize()));
  const stale = (await readdir(folder)).filter(
    (name) =>
      /^\d{2,} /.test(name) && extname(name) === `.${format}` && !written.has(name.normalize()),
  );
  if (stale.length > 0) onWarning?.(`${folder} also has ${stale.join(', ')}, from before`);
  return { ...report, tracks };
}
