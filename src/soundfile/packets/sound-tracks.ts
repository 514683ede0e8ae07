import type { Input, InputAudioTrack } from 'mediabunny';
import { FormatError } from '../base/byte-source.ts';
import { checkStream, type Header } from '../base/header.ts';

/** Without `stream`, reads the first track that can be read, trying the default one first. */
export async function readStream(
  input: Input,
  stream: number | undefined,
  read: (track: InputAudioTrack) => Promise<Header>,
): Promise<Header> {
  const tracks = (await input.getAudioTracks()).toSorted((a, b) => a.id - b.id);
  const primary = await input.getPrimaryAudioTrack();
  if (!primary) throw new FormatError('it has no sound track');
  checkStream(stream, tracks.length);
  let refusal: FormatError | undefined;
  for (const track of stream ? tracks.slice(stream - 1, stream) : new Set([primary, ...tracks])) {
    try {
      const header = await read(track);
      return { ...header, stream: tracks.indexOf(track) + 1, streamCount: tracks.length };
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      refusal ??= error;
    }
  }
  throw refusal;
}
