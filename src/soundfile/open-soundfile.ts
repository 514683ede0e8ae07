import type { SourceLayout } from '../system/addon-types.ts';
import { fileError, QrtError } from '../system/errors.ts';
import { isAiff, readAiff } from './aiff/read-aiff.ts';
import { ByteSource, FormatError } from './byte-source.ts';
import type { Header } from './header.ts';
import { isWav, readWav } from './wav/read-wav.ts';

export interface Soundfile {
  readonly path: string;
  readonly container: string;
  /** For people, as "16-bit PCM". */
  readonly encoding: string;
  readonly rate: number;
  readonly channelCount: number;
  readonly frameCount: number;
  readonly cues: readonly { readonly label?: string; readonly frame: number }[];
  readonly foldDown?: { readonly left: readonly number[]; readonly right: readonly number[] };
  readonly warnings: readonly string[];
  /** Where the mixer finds its frames. */
  readonly layout: SourceLayout;
}

function readHeader(source: ByteSource): Header {
  if (isWav(source)) return readWav(source);
  if (isAiff(source)) return readAiff(source);
  throw new FormatError(source.size === 0 ? 'it is empty' : 'it is not a WAV or AIFF file');
}

function describe(path: string, header: Header): Soundfile {
  const { container, rate, channelCount, bits, format, dataOffset, warnings } = header;
  if (channelCount < 1 || channelCount > 64) {
    throw new FormatError(`it has ${channelCount} channels, and the limit is 1 to 64`);
  }
  if (!(rate >= 1000 && rate <= 768_000)) {
    throw new FormatError(`its rate is ${rate} Hz, and the limit is 1,000 to 768,000`);
  }
  const frameCount = Math.floor(header.dataBytes / (channelCount * format.byteCount));
  const encoding = `${bits}-bit ${format.coding === 'float' ? 'float' : 'PCM'}`;
  const layout = { path, dataOffset, frameCount, channelCount, format };
  return { path, container, encoding, rate, channelCount, frameCount, cues: [], warnings, layout };
}

/** Reads only the header. Messages call the file `name`. */
export async function openSoundfile(path: string, name = path): Promise<Soundfile> {
  let source: ByteSource | undefined;
  try {
    source = new ByteSource(path);
    return describe(path, readHeader(source));
  } catch (error) {
    if (error instanceof FormatError) throw new QrtError(`cannot read ${name}: ${error.message}`);
    throw fileError('read', name, error);
  } finally {
    source?.close();
  }
}
