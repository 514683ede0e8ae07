/** libopus makes the packets, which go into Ogg as RFC 7845 says. */
import OpusScript from 'opusscript';
import { vorbisComments } from '../tags/tag-blocks.ts';
import { OPUS_RATE } from './codecs.ts';
import { integersOf, type StartEncoder } from './encoder.ts';
import { OggWriter } from './ogg-writer.ts';

const DEFAULT_BITRATE_PER_CHANNEL = 80;
const PACKET_FRAMES = 960;
/** What libopus looks ahead, and so what a player skips. */
const PRE_SKIP_FRAMES = 312;
/** So many of the longest packets still fit one page. */
const PACKETS_PER_PAGE = 40;

function opusHead(channelCount: number): Buffer {
  const head = Buffer.alloc(19);
  head.write('OpusHead\x01');
  head[9] = channelCount;
  head.writeUInt16LE(PRE_SKIP_FRAMES, 10);
  head.writeUInt32LE(OPUS_RATE, 12);
  return head;
}

export const startOpus: StartEncoder = async (audio, append) => {
  const { channelCount, frameCount, format, metadata } = audio;
  const opus = new OpusScript(OPUS_RATE, channelCount, OpusScript.Application.AUDIO);
  opus.setBitrate(1000 * (audio.bitrate ?? DEFAULT_BITRATE_PER_CHANNEL * channelCount));
  const ogg = new OggWriter(append);
  ogg.writePackets([opusHead(channelCount)], 0);
  ogg.writePackets([Buffer.concat([Buffer.from('OpusTags'), vorbisComments(metadata)])], 0);

  // The package takes 16 bits.
  const scale = 2 ** (16 - 8 * format.byteCount);
  const waiting = new Int16Array(PACKET_FRAMES * channelCount);
  const packets: Buffer[] = [];
  let [waitingCount, framesDone] = [0, 0];
  const encodeWaiting = (): void => {
    if (packets.length === PACKETS_PER_PAGE) ogg.writePackets(packets.splice(0), framesDone);
    packets.push(opus.encode(Buffer.from(waiting.fill(0, waitingCount).buffer), PACKET_FRAMES));
    framesDone += PACKET_FRAMES;
    waitingCount = 0;
  };
  return {
    encode(bytes) {
      for (const sample of integersOf(bytes, audio)) {
        waiting[waitingCount++] = Math.min(32_767, Math.round(sample * scale));
        if (waitingCount === waiting.length) encodeWaiting();
      }
    },
    finish() {
      const endGranule = PRE_SKIP_FRAMES + frameCount;
      while (framesDone < endGranule) encodeWaiting();
      ogg.writePackets(packets, endGranule, true);
      opus.delete();
      return undefined;
    },
  };
};
