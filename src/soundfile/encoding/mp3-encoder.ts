import { id3Block } from '../tags/tag-blocks.ts';
import { planesOf, type StartEncoder } from './encoder.ts';
import { LameTag } from './lame-tag.ts';
import { openMediaEncoder } from './media-encoder.ts';

/** LAME's -V 2. */
const DEFAULT_QUALITY = 2;

export const startMp3: StartEncoder = async (audio, append) => {
  const { rate, channelCount, bitrate, metadata } = audio;
  const lame = await openMediaEncoder('audio/mpeg');
  lame.configure({
    channels: channelCount,
    sampleRate: rate,
    // Left to itself, LAME lowers the rate along with the bit rate.
    outputSampleRate: rate,
    ...(bitrate ? { bitrate } : { vbrQuality: DEFAULT_QUALITY }),
  } as Parameters<typeof lame.configure>[0]);
  const id3 = id3Block(metadata);
  const tag = new LameTag(audio);
  append(Buffer.concat([id3, Buffer.alloc(tag.byteCount)]));
  const take = (bytes: Uint8Array): void => {
    tag.add(bytes);
    append(bytes);
  };
  return {
    encode: (bytes) => take(lame.encode(planesOf(bytes, audio))),
    finish() {
      take(lame.finalize());
      return Buffer.concat([id3, tag.toBytes()]);
    },
  };
};
