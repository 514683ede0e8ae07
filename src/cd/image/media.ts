/** Opens the files that a layout names. */
import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { join, parse } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { ByteSource, FormatError } from '../../soundfile/base/byte-source.ts';
import { openSoundfile, type Soundfile, withPlainLayout } from '../../soundfile/open-soundfile.ts';
import { CD_RATE } from '../../soundfile/output-format.ts';
import { causeOf, QrtError } from '../../system/errors.ts';
import { cachedFile } from '../../system/file-cache.ts';
import { fileNameOf, findFile } from '../../system/find-file.ts';
import { CLOCK_SECTORS, FRAME_BYTES } from '../address.ts';
import type { Media } from './disc-image.ts';

/** A soundfile is known by its content. Otherwise this is the byte order of its samples. */
export type MediaKind = 'soundfile' | 'littleEndian' | 'bigEndian';

export interface LayoutContext {
  /** What messages call the layout. */
  readonly name: string;
  readonly warnings: string[];
  /** `isAlone` says that the layout names no other audio. Failure is in the result. */
  open(written: string, kind: MediaKind, isAlone?: boolean): Promise<Media>;
}

const MAX_IMAGE_BYTES = CLOCK_SECTORS * 2448;
const KINDRED_EXTENSIONS = [
  ['.flac', '.wav', '.aiff', '.ape', '.wv'],
  ['.bin', '.img'],
];

export async function mediaOfSound(sound: Soundfile): Promise<Media> {
  const { format, channelCount, frameCount } = sound.layout;
  const rate = Math.round(sound.rate);
  const isCdAudio =
    rate === CD_RATE && channelCount === 2 && format.coding === 'signed' && format.byteCount === 2;
  const { path, dataOffset: offset } = (isCdAudio ? await withPlainLayout(sound) : sound).layout;
  const cdFrames = rate === CD_RATE ? frameCount : Math.round(frameCount * (CD_RATE / sound.rate));
  return {
    sourcePath: sound.path,
    path,
    offset,
    byteCount: cdFrames * FRAME_BYTES,
    bigEndian: format.bigEndian,
    unconverted: isCdAudio ? undefined : sound,
  };
}

function unzip(path: string): Promise<string> {
  async function* bounded(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let byteCount = 0;
    for await (const chunk of chunks) {
      byteCount += chunk.length;
      if (byteCount > MAX_IMAGE_BYTES)
        throw new FormatError('it unpacks to more than any CD holds');
      yield chunk;
    }
  }
  const fill = (output: string): Promise<void> =>
    pipeline(createReadStream(path), createGunzip(), bounded, createWriteStream(output)).catch(
      (error) => {
        throw new FormatError(`it cannot be unpacked: ${causeOf(error)}`);
      },
    );
  return cachedFile(path, { name: 'gunzip', fill });
}

export async function openMedia(
  sourcePath: string,
  kind: MediaKind,
  warnings: string[],
): Promise<Media> {
  const plain = { sourcePath, offset: 0, bigEndian: kind === 'bigEndian' };
  try {
    const path = /\.gz$/i.test(sourcePath) ? await unzip(sourcePath) : sourcePath;
    const source = new ByteSource(path);
    const hasHeader = /^(RIFF....WAVE|FORM....AIF|fLaC\0\0\0")/s.test(source.ascii(0, 12));
    source.close();
    if (kind !== 'soundfile' && !hasHeader) return { ...plain, path, byteCount: source.size };
    const sound = await openSoundfile(path, { name: sourcePath });
    warnings.push(...sound.warnings.map((warning) => `${sourcePath}: ${warning}`));
    return { ...(await mediaOfSound(sound)), sourcePath };
  } catch (error) {
    const failure =
      error instanceof QrtError ? error.message : `cannot read ${sourcePath}: ${causeOf(error)}`;
    return { ...plain, path: sourcePath, byteCount: 0, failure };
  }
}

/** Files get moved, renamed and compressed after their sheet is written. */
function locate(written: string, layoutPath: string, isAlone: boolean): string[] {
  const { dir: folder, name: layoutStem } = parse(layoutPath);
  const name = fileNameOf(written);
  const { name: stem, ext } = parse(name);
  const kin = KINDRED_EXTENSIONS.find((group) => group.includes(ext.toLowerCase())) ?? [];
  const others = [stem, ...(isAlone ? [layoutStem] : [])].flatMap((each) =>
    [ext, ...kin].map((extension) => each + extension),
  );
  const found = (each: string): string => findFile(each, join(folder, '.'));
  const same = [written, `${written}.gz`, name].map(found);
  const exact = same.find(existsSync);
  return exact ? [exact] : [same[0] ?? written, ...others.map(found).filter(existsSync)];
}

export function layoutContext(layoutPath: string): LayoutContext {
  const warnings: string[] = [];
  const opened = new Map<string, Promise<Media>>();
  return {
    name: layoutPath,
    warnings,
    open(written, kind, isAlone = false) {
      const key = `${kind} ${written}`;
      if (!opened.has(key)) {
        const [named = written, standIn] = locate(written, layoutPath, isAlone);
        if (standIn) warnings.push(`${layoutPath}: ${written} is missing, so ${standIn} is used`);
        opened.set(key, openMedia(standIn ?? named, kind, warnings));
      }
      return opened.get(key) as Promise<Media>;
    },
  };
}
