/** The sound of MP4, QuickTime, 3GP, Matroska and WebM files. */
import { type ByteSource, FormatError } from '../base/byte-source.ts';
import type { Header } from '../base/header.ts';

export async function readContainer(source: ByteSource, stream?: number): Promise<Header> {
  try {
    return source.ascii(0, 4) === '\x1aE\xdf\xa3'
      ? await (await import('./matroska/read-matroska.ts')).readMatroska(source, stream)
      : await (await import('./mp4/read-mp4.ts')).readMp4(source, stream);
  } catch (error) {
    if (error instanceof FormatError || !(error instanceof Error) || 'code' in error) throw error;
    throw new FormatError('its header or its index is damaged', { cause: error });
  }
}
