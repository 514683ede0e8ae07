/** Opens a file with mediabunny. */

import {
  CustomSource,
  Input,
  type InputAudioTrack,
  type InputFormat,
  Logging,
  LogLevel,
} from 'mediabunny';
import type { ByteSource } from '../base/byte-source.ts';

const CACHE_BYTES = 4 << 20;

Logging.level = LogLevel.Silent;

export function openInput(source: ByteSource, formats: InputFormat[]): Input {
  return new Input({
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
}

/** The settings of a codec that mediabunny knows. */
export async function descriptionOf(track: InputAudioTrack): Promise<Uint8Array> {
  const description = (await track.getDecoderConfig())?.description;
  return Uint8Array.from((description ?? []) as Uint8Array);
}
