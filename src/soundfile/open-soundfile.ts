import { existsSync } from 'node:fs';
import type { SourceLayout } from '../system/addon-types.ts';
import { fileError, isOutOfMemory, QrtError } from '../system/errors.ts';
import { isStill } from '../system/file-stamp.ts';
import type { JobControls } from '../system/job.ts';
import { damagePath } from './base/block-grid.ts';
import { ByteSource, FormatError } from './base/byte-source.ts';
import { azimuthsOf, foldDownOf } from './base/channels.ts';
import { checkLimits, DAMAGED, type Header, type PlainAudio } from './base/header.ts';
import type { Cue, FoldDown, Metadata } from './base/metadata.ts';
import type { SeekableAudio } from './base/seekable-audio.ts';
import { readHeader } from './formats/identify.ts';

export interface Soundfile {
  readonly path: string;
  /** Tells the file that was read from all others, and from itself after a change. */
  readonly identity: string;
  readonly container: string;
  /** For people, as "16-bit PCM". */
  readonly encoding: string;
  /** The width of its whole-number samples; `undefined` for floats and lossy codecs. */
  readonly bits?: number;
  readonly rate: number;
  readonly channelCount: number;
  readonly frameCount: number;
  /** Only a file with several sound tracks has these: which was read, from 1, of how many. */
  readonly stream?: number;
  readonly streamCount?: number;
  readonly metadata: Metadata;
  readonly cues: readonly Cue[];
  readonly foldDown?: FoldDown;
  readonly azimuths?: readonly (number | null)[];
  readonly warnings: readonly string[];
  /** Known only of a reverb's response. */
  readonly isSilent?: boolean;
  /** Where the mixer finds its frames: in the file itself, or in the cache of decoded ones. */
  readonly layout: SourceLayout;
  /** Only a script that serves as a sound has this. */
  readonly nested?: {
    /** At every depth. */
    readonly sourcePaths: readonly string[];
    /** The soundfiles among them. */
    readonly soundfiles: readonly Soundfile[];
    isRendered(): boolean;
    /** Until this resolves, there is no file at `layout`. */
    render(controls?: JobControls): Promise<void>;
  };
}

export interface OpenOptions {
  /** What messages call the file. */
  readonly name?: string;
  /** Reads it as headerless, laid out as "s16le,44100,2". */
  readonly raw?: string;
  /** Which of its sound tracks, from 1; by default, the one that the file prefers. */
  readonly stream?: number;
}

/** A recording that is still growing never settles, so the last reading stands. */
const MOST_READINGS = 3;

type Samples = Pick<Soundfile, 'encoding' | 'bits' | 'rate' | 'layout'>;

function plainSamples(path: string, audio: PlainAudio): Samples {
  checkLimits(audio);
  const { rate, channelCount, bits, format, dataOffset } = audio;
  const frameCount = Math.floor(audio.dataBytes / (channelCount * format.byteCount));
  const layout = { path, dataOffset, frameCount, channelCount, format };
  if (format.coding === 'float') return { encoding: `${bits}-bit float`, rate, layout };
  if (format.coding === 'alaw' || format.coding === 'mulaw') {
    return { encoding: format.coding === 'alaw' ? 'A-law' : 'µ-law', bits: 16, rate, layout };
  }
  return { encoding: `${bits}-bit PCM`, bits, rate, layout };
}

/** A long file is not decoded until it is read, so this can become true after it is opened. */
export function isFoundDamaged({ path, blockFrames }: SourceLayout): boolean {
  return blockFrames !== undefined && existsSync(damagePath(path));
}

async function blockSamples(
  source: ByteSource,
  name: string,
  audio: SeekableAudio,
  { warnings, stream }: Header,
): Promise<Samples> {
  const { openCoded } = await import('./decoding/coded-files.ts');
  const { rate, layout } = await openCoded(source, name, audio, stream);
  if (isFoundDamaged(layout) && !warnings.includes(DAMAGED)) warnings.push(DAMAGED);
  return { encoding: audio.name, bits: audio.bits, rate, layout };
}

/** The same sound with its frames in one plain file, for what reads them without the mixer. */
export async function withPlainLayout(sound: Soundfile): Promise<Soundfile> {
  if (!sound.layout.blockFrames) return sound;
  const { joinBlocks } = await import('./decoding/coded-files.ts');
  const layout = await joinBlocks(sound.layout);
  const isNews = isFoundDamaged(sound.layout) && !sound.warnings.includes(DAMAGED);
  return { ...sound, layout, warnings: [...sound.warnings, ...(isNews ? [DAMAGED] : [])] };
}

async function soundfileOf(source: ByteSource, name: string, header: Header): Promise<Soundfile> {
  const { path, identity } = source;
  const { container, audio, metadata, warnings, stream, streamCount = 1 } = header;
  const samples =
    'parts' in audio ? await blockSamples(source, name, audio, header) : plainSamples(path, audio);
  const { channelCount, frameCount } = samples.layout;
  const foldDown = foldDownOf(channelCount, metadata);
  if (metadata.laserBoy && !foldDown?.left.concat(foldDown.right).some(Boolean)) {
    warnings.push('it is a laser show with no channel tagged as audio; chan= plays the others');
  }
  const { cues } = metadata;
  return {
    path,
    identity,
    container,
    ...samples,
    channelCount,
    frameCount,
    ...(streamCount > 1 && { stream, streamCount }),
    metadata,
    cues,
    foldDown,
    azimuths: azimuthsOf(channelCount, metadata),
    warnings,
  };
}

/**
 * Reads only the header, unless the file is compressed and no more than some seconds long. A file
 * that is saved meanwhile is read again.
 */
export async function openSoundfile(
  path: string,
  { name = path, raw, stream }: OpenOptions = {},
): Promise<Soundfile> {
  for (let count = 1; ; count++) {
    let source: ByteSource | undefined;
    const isFinal = (): boolean =>
      !source || count === MOST_READINGS || isStill(path, source.identity);
    try {
      source = new ByteSource(path);
      const sound = await soundfileOf(source, name, await readHeader(source, raw, stream));
      if (isFinal()) return sound;
    } catch (error) {
      if (!isFinal()) continue;
      if (error instanceof FormatError && !isOutOfMemory(error))
        throw new QrtError(`cannot read ${name}: ${error.message}`);
      throw fileError('read', name, error);
    } finally {
      source?.close();
    }
  }
}
