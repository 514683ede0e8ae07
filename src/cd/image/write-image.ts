import { open, writeFile } from 'node:fs/promises';
import { basename, parse, sep } from 'node:path';
import { NO_METADATA } from '../../soundfile/base/metadata.ts';
import { CD_RATE, OUTPUT_FORMATS, sampleFormatOf } from '../../soundfile/output-format.ts';
import { QrtError, UsageError } from '../../system/errors.ts';
import type { JobControls } from '../../system/job.ts';
import { refuseToReplace, writeOutputFiles } from '../../system/output-file.ts';
import { encodeText } from '../../system/text-encoding.ts';
import { FIRST_PREGAP_SECTORS, SECTOR_BYTES, SECTOR_FRAMES, twoDigits } from '../address.ts';
import { appendedEnd, type Disc, isAudio, leadOutOf, type Track } from '../disc.ts';
import { textProblems } from '../rules.ts';
import { encodeCdText } from '../text/encode.ts';
import { formatCue, needsTextFile, type SheetFile } from './cue/write-cue.ts';
import { writeDdp } from './ddp/write-ddp.ts';
import { type DiscImage, sourcePathsOf } from './disc-image.ts';
import type { CUE_ENCODINGS, IMAGE_FORMATS } from './file-types.ts';
import { encodeInf } from './inf.ts';
import { SectorReader } from './sector-reader.ts';
import { formatToc } from './toc/write-toc.ts';

export interface WriteImageOptions extends JobControls {
  /** `ddp` makes a master for a pressing plant, and the path is then a folder. */
  readonly format?: (typeof IMAGE_FORMATS)[number];
  /** One WAV file a track for a cue sheet, with each pregap before its track or after the last. */
  readonly gaps?: 'prepended' | 'appended';
  readonly cueEncoding?: (typeof CUE_ENCODINGS)[number];
  /** Other files that must not be replaced. */
  readonly keep?: readonly string[];
}

interface Plan {
  readonly files: readonly SheetFile[];
  /** Names and contents. */
  readonly texts: readonly (readonly [string, Uint8Array])[];
}

/** The remark by which the virtual drive knows the images that it made, and so may erase. */
export const MEDIUM_REMARK = 'VIRTUAL_MEDIUM';
const COPY_SECTORS = 450;

const spanOf = ({ pregapLba, endLba }: Track): [number, number] => [pregapLba, endLba];

function trackFiles(disc: Disc, stem: string, isAppended: boolean): SheetFile[] {
  let firstLba = 0;
  return disc.tracks.map((track) => {
    const endLba = isAppended ? appendedEnd(disc, track) : track.endLba;
    const spans = [[Math.max(firstLba, track.pregapLba), endLba] as const];
    firstLba = endLba;
    const name = `${stem}_${twoDigits(track.number)}.${isAudio(track) ? 'wav' : 'bin'}`;
    return { name, type: isAudio(track) ? 'WAVE' : 'BINARY', spans };
  });
}

/** The sheet, after any file of CD-TEXT that it names. */
export function cueTexts(
  disc: Disc,
  files: readonly SheetFile[],
  name: string,
  stem: string,
  cueEncoding = 'utf-8',
): Plan['texts'] {
  const fitsDisc = !textProblems(disc).some(({ severity }) => severity === 'error');
  const textName = needsTextFile(disc) && fitsDisc ? `${stem}.cdt` : undefined;
  const sheet = encodeText(formatCue(disc, files, textName), {
    name: cueEncoding === 'windows-1252' ? cueEncoding : 'utf-8',
    hasByteOrderMark: cueEncoding === 'utf-8-bom',
  });
  if (!sheet)
    throw new QrtError(`cannot write ${name}: ${cueEncoding} lacks some of its characters`);
  return [...(textName ? [[textName, encodeCdText(disc)] as const] : []), [name, sheet]];
}

function planOf(disc: Disc, path: string, { gaps, cueEncoding }: WriteImageOptions): Plan {
  const { tracks } = disc;
  const { base, name, ext } = parse(path);
  const stem = name.replace(/["\p{Cc}]/gu, "'");
  if (ext.toLowerCase() === '.cue') {
    const { [MEDIUM_REMARK]: _, ...remarks } = disc.remarks ?? {};
    const whole: SheetFile = { name: `${stem}.bin`, type: 'BINARY', spans: tracks.map(spanOf) };
    const files = gaps ? trackFiles(disc, stem, gaps === 'appended') : [whole];
    return { files, texts: cueTexts({ ...disc, remarks }, files, base, stem, cueEncoding) };
  }
  if (ext.toLowerCase() === '.toc') {
    if (tracks.some(({ session }) => session > 1)) {
      throw new QrtError(`cannot write ${path}: a toc file holds one session; choose .cue`);
    }
    const files: SheetFile[] = [
      { name: `${stem}.wav`, type: 'WAVE', spans: tracks.filter(isAudio).map(spanOf) },
      {
        name: `${stem}.bin`,
        type: 'BINARY',
        spans: tracks.filter((track) => !isAudio(track)).map(spanOf),
      },
    ];
    const toc = Buffer.from(formatToc(disc, `${stem}.wav`, `${stem}.bin`));
    return { files: files.filter(({ spans }) => spans.length > 0), texts: [[base, toc]] };
  }
  if (!tracks.every(isAudio) || (tracks[0]?.startLba ?? 0) > 0) {
    throw new QrtError(
      `cannot write ${path}: .inf files hold neither data nor hidden audio; choose .cue`,
    );
  }
  const texts = tracks.map((track): [string, Buffer] => [
    `${stem}_${twoDigits(track.number)}.inf`,
    encodeInf(disc, track, appendedEnd(disc, track)),
  ]);
  return { files: trackFiles(disc, stem, true), texts };
}

/** DDP is the only image that is a folder, so a path that ends as a folder's does chooses it too. */
export const isDdp = (path: string, { format }: WriteImageOptions): boolean =>
  format === 'ddp' || path.endsWith('/') || path.endsWith(sep);

export function checkImagePath(path: string, options: WriteImageOptions = {}): void {
  if (!isDdp(path, options) && !/\.(cue|toc|inf)$/i.test(path)) {
    throw new UsageError(
      `cannot tell what image to make of ${path}; end its name in .cue, .toc or .inf, or choose the format ddp`,
    );
  }
  if (options.gaps && (isDdp(path, options) || !/\.cue$/i.test(path))) {
    throw new UsageError('only a cue sheet has a choice of files');
  }
}

const sectorsIn = ({ spans }: SheetFile): number =>
  spans.reduce((sum, [first, end]) => sum + end - first, 0);

function headerOf(file: SheetFile): Uint8Array {
  const output = file.type === 'WAVE' ? OUTPUT_FORMATS.wav : OUTPUT_FORMATS.raw;
  const shape = { rate: CD_RATE, channelCount: 2, frameCount: sectorsIn(file) * SECTOR_FRAMES };
  const audio = { ...shape, format: sampleFormatOf(output, 16), metadata: NO_METADATA };
  return output.wrap(audio, sectorsIn(file) * SECTOR_BYTES).header;
}

/** Gives a function that appends a file's sectors to a path. Progress is of `total` sectors. */
function copierOf(reader: SectorReader, total: number, { signal, onProgress }: JobControls) {
  let done = 0;
  return async (path: string, file: SheetFile): Promise<void> => {
    const output = await open(path, 'a');
    try {
      await output.appendFile(headerOf(file));
      for (const [firstLba, endLba] of file.spans) {
        for (let lba = firstLba; lba < endLba; lba += COPY_SECTORS) {
          signal?.throwIfAborted();
          const count = Math.min(COPY_SECTORS, endLba - lba);
          await output.appendFile(await reader.read(lba, count));
          done += count;
          onProgress?.(done / total);
        }
      }
    } finally {
      await output.close();
    }
  };
}

/**
 * Writes CUE+BIN, TOC+WAV or INF+WAV, by the extension, or a folder of DDP. Gives the paths, which
 * appear together.
 */
export async function writeImage(
  image: DiscImage,
  path: string,
  options: WriteImageOptions = {},
): Promise<string[]> {
  checkImagePath(path, options);
  const { disc } = image;
  const keep = [...sourcePathsOf(image), ...(options.keep ?? [])];
  const reader = new SectorReader(image);
  if (isDdp(path, options)) {
    const copy = copierOf(reader, FIRST_PREGAP_SECTORS + leadOutOf(disc), options);
    return writeDdp(
      disc,
      path,
      (name, span) => copy(name, { name, type: 'BINARY', spans: [span] }),
      {
        keep,
        signal: options.signal,
      },
    ).finally(() => reader.close());
  }

  const { files, texts } = planOf(disc, path, options);
  const folderPrefix = path.slice(0, path.length - basename(path).length);
  const paths = [...files.map(({ name }) => name), ...texts.map(([name]) => name)].map(
    (name) => folderPrefix + name,
  );
  for (const each of paths) await refuseToReplace(each, keep);
  const total = files.reduce((sum, file) => sum + sectorsIn(file), 0);
  const copy = copierOf(reader, total, options);
  const fills = [
    ...files.map((file) => (to: string) => copy(to, file)),
    ...texts.map((text) => (to: string) => writeFile(to, text[1])),
  ];
  await writeOutputFiles(paths, fills).finally(() => reader.close());
  return paths;
}
