/** libvorbis makes the pages. Its package takes no tags, so its comment header is replaced. */
import { vorbisComments } from '../tags/tag-blocks.ts';
import { planesOf, type StartEncoder } from './encoder.ts';
import { openMediaEncoder } from './media-encoder.ts';
import { FLAGS, FULL_SEGMENT_BYTES, OggWriter, PAGE_HEADER_BYTES } from './ogg-writer.ts';

const DEFAULT_QUALITY = 6;
/** In kbit/s, of stereo at 44.1 kHz, for each quality from −1 to 10. */
const NOMINAL_BITRATES = [45, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 500];
const HEADER_PACKETS = 3;

function qualityFor(bitrate: number): number {
  const above = NOMINAL_BITRATES.findIndex((nominal, at) => at > 0 && nominal >= bitrate);
  const [low, high] = NOMINAL_BITRATES.slice(above - 1) as [number, number];
  return above - 2 + (bitrate - low) / (high - low);
}

/** The frames that a stream's first two packets give, by the block size that each one's mode picks. */
function framesOfPair(identity: Buffer, pair: readonly Buffer[]): number {
  const exponents = identity.readUInt8(28);
  const sizes = pair.map(
    (packet) => 2 ** (packet.readUInt8(0) & 2 ? exponents >> 4 : exponents & 15),
  );
  return sizes.reduce((sum, size) => sum + size / 4, 0);
}

export const startVorbis: StartEncoder = async (audio, append) => {
  const vorbis = await openMediaEncoder('audio/ogg');
  vorbis.configure({
    channels: audio.channelCount as 1 | 2,
    sampleRate: audio.rate,
    vbrQuality: audio.bitrate ? qualityFor(audio.bitrate) : DEFAULT_QUALITY,
  });
  const ogg = new OggWriter(append);
  const headers: Buffer[] = [];
  let partialPacket: Buffer[] = [];
  let unread = Buffer.alloc(0);
  let hasAudio = false;

  const packetsOf = (segments: Buffer, body: Buffer): Buffer[] => {
    const packets: Buffer[] = [];
    let at = 0;
    for (const size of segments) {
      partialPacket.push(body.subarray(at, at + size));
      at += size;
      if (size === FULL_SEGMENT_BYTES) continue;
      packets.push(Buffer.concat(partialPacket));
      partialPacket = [];
    }
    return packets;
  };
  // Where all the audio is on one page, ffmpeg cuts its end short. So it gets two.
  const takeOnlyPage = (packets: Buffer[]): void => {
    const pair = packets.length > 2 ? packets.splice(0, 2) : [];
    ogg.writePackets(pair, framesOfPair(headers[0] as Buffer, pair));
    ogg.writePackets(packets, audio.frameCount, true);
  };
  const takeHeaders = (packets: Buffer[]): void => {
    headers.push(...packets);
    const [identity, , setup] = headers;
    if (!identity || !setup) return;
    const comments = vorbisComments(audio.metadata);
    ogg.writePackets([identity], 0);
    ogg.writePackets(
      [Buffer.concat([Buffer.from('\x03vorbis'), comments, Buffer.of(1)]), setup],
      0,
    );
  };
  const take = (bytes: Uint8Array): void => {
    unread = Buffer.concat([unread, bytes]);
    while (unread.length >= PAGE_HEADER_BYTES) {
      const bodyOffset = PAGE_HEADER_BYTES + unread.readUInt8(PAGE_HEADER_BYTES - 1);
      const segments = unread.subarray(PAGE_HEADER_BYTES, bodyOffset);
      const end = segments.reduce((sum, size) => sum + size, bodyOffset);
      if (end > unread.length) return;
      const body = unread.subarray(bodyOffset, end);
      if (headers.length < HEADER_PACKETS) takeHeaders(packetsOf(segments, body));
      else if (!hasAudio && unread.readUInt8(5) & FLAGS.last)
        takeOnlyPage(packetsOf(segments, body));
      else {
        ogg.writePage(unread.subarray(0, end));
        hasAudio = true;
      }
      unread = unread.subarray(end);
    }
  };
  return {
    encode: (bytes) => take(vorbis.encode(planesOf(bytes, audio))),
    finish() {
      take(vorbis.finalize());
      return undefined;
    },
  };
};
