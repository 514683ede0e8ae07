/** Opens a file with mediabunny. */

import {
  CustomSource,
  Input,
  type InputAudioTrack,
  type InputFormat,
  Logging,
  LogLevel,
} from 'mediabunny';
import { isOutOfMemory } from '../../system/errors.ts';
import { type ByteSource, FormatError } from '../base/byte-source.ts';

const CACHE_BYTES = 4 << 20;

Logging.level = LogLevel.Silent;

export function openInput(source: ByteSource, formats: InputFormat[]): Input {
  const input = new Input({
    formats,
    source: new CustomSource({
      getSize: () => source.size,
      read: (start, end) => source.read(start, end - start),
      maxCacheSize: CACHE_BYTES,
      prefetchProfile: 'fileSystem',
      // Reading ahead may outlast the file's being open.
      handleUnhandledError: () => undefined,
    }),
  });
  return input;
}

/** Reads the first sound track that can be read, trying those that play by default first. */
export async function readSoundTrack<T>(
  input: Input,
  read: (track: InputAudioTrack) => Promise<T>,
): Promise<T> {
  const tracks = await input.getAudioTracks();
  const primary = await input.getPrimaryAudioTrack();
  let refusal: FormatError | undefined;
  for (const track of new Set(primary ? [primary, ...tracks] : tracks)) {
    try {
      return await read(track);
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      refusal ??= error;
    }
  }
  throw refusal ?? new FormatError('it has no sound track');
}

/** The settings of a codec that mediabunny knows. */
export async function descriptionOf(track: InputAudioTrack): Promise<Uint8Array> {
  const description = (await track.getDecoderConfig())?.description;
  return Uint8Array.from((description ?? []) as Uint8Array);
}
