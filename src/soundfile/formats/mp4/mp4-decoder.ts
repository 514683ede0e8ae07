import { EncodedPacketSink, MP4, QTFF } from 'mediabunny';
import { FormatError } from '../../base/byte-source.ts';
import type { OpenDecoder } from '../../base/seekable-audio.ts';
import { openInput } from '../../packets/media-input.ts';
import { trackDecoder } from '../../packets/packet-track.ts';
import { type Mp4Index, seekMp4 } from './mp4-timeline.ts';

export const open: OpenDecoder<Mp4Index> = async (source, part) => {
  const input = openInput(source, [MP4, QTFF]);
  const track = (await input.getAudioTracks()).find(({ id }) => id === part.index.trackId);
  if (!track) throw new FormatError('it has no sound track');
  const sink = new EncodedPacketSink(track);
  const decoder = trackDecoder(part, (frame) => seekMp4(sink, part.index, frame));
  return { ...decoder, close: () => input.dispose() };
};
