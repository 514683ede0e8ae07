/** How a track's packets are coded, whatever holds them. */
import { addon } from '../../system/addon.ts';
import type { SampleFormat } from '../../system/addon-types.ts';
import { FormatError } from '../base/byte-source.ts';
import { usualMask } from '../base/channels.ts';
import { openAac } from '../codecs/aac.ts';
import { alacPacketFrames, openAlac } from '../codecs/alac.ts';
import { AMR_BANDS, type AmrBand, amrPacketFrames, openAmr } from '../codecs/amr.ts';
import type { CodecName, Coding } from '../codecs/coding-types.ts';
import type { PlaneDecoder } from '../codecs/decode-packets.ts';
import { flacFrameAt, flacMask, readStreamInfo } from '../codecs/flac-frames.ts';
import { mpegPacketFrames, openMpeg } from '../codecs/mpeg.ts';
import { mpegFrameAt } from '../codecs/mpeg-frames.ts';
import {
  OPUS_RATE,
  OPUS_RUN_IN_FRAMES,
  openOpus,
  opusPacketFrames,
  readOpusHead,
} from '../codecs/opus.ts';
import { bufferOf, damagedPacket } from '../codecs/packet-decoder.ts';
import { decodePcm } from '../codecs/pcm.ts';
import {
  MAX_VORBIS_BLOCK_FRAMES,
  openVorbis,
  readVorbisShape,
  vorbisPacketFrames,
} from '../codecs/vorbis.ts';

export type { Coding };

/** The frames that a packet adds. Only in Vorbis does that depend on the one before. */
export type FrameCounter = (packet: Uint8Array, previous: Uint8Array | undefined) => number;

interface Codec {
  open(coding: Coding): PlaneDecoder | Promise<PlaneDecoder>;
  counter(coding: Coding): FrameCounter;
}

/** Enough to refill the bit reservoir at the lowest bit rates. */
const MPEG_RUN_IN_PACKETS = 32;
const STREAM_INFO = { offset: 8, byteCount: 34 };

/** Three headers, after a count and the sizes of the first two. */
function vorbisHeaders(config: Uint8Array): Uint8Array[] {
  let at = 1;
  const [first = 0, second = 0] = [0, 0].map((size) => {
    for (; config[at] === 255; at++) size += 255;
    return size + (config[at++] ?? 0);
  });
  const [comments, setup] = [at + first, at + first + second];
  return [config.subarray(at, comments), config.subarray(comments, setup), config.subarray(setup)];
}

function openFlac({ config }: Coding): PlaneDecoder {
  const shape = readStreamInfo(bufferOf(config));
  const { bits, usualFrames, channelCount } = shape;
  return {
    decode(bytes) {
      const { firstFrame = 0, frameCount = 1 } = flacFrameAt(bufferOf(bytes), 0, shape) ?? {};
      const planes = Array.from({ length: channelCount }, () => new Int32Array(frameCount));
      if (addon().decodeFlac({ bytes, bits, usualFrames, firstFrame, planes }) < frameCount) {
        throw damagedPacket();
      }
      return planes;
    },
  };
}

const bandOf = ({ rate }: Coding): AmrBand => (rate === AMR_BANDS.wide.rate ? 'wide' : 'narrow');

const CODECS: Record<CodecName, Codec> = {
  aac: {
    open: ({ config }) => openAac(config),
    counter: (coding) => () => coding.packetFrames ?? 0,
  },
  alac: {
    open: ({ config }) => openAlac(config),
    counter: (coding) => (packet) => alacPacketFrames(coding.config, packet),
  },
  amr: {
    open: (coding) => openAmr(bandOf(coding)),
    counter: (coding) => (packet) => amrPacketFrames(bandOf(coding), packet),
  },
  flac: {
    open: openFlac,
    counter({ config }) {
      const shape = readStreamInfo(bufferOf(config));
      return (packet) => flacFrameAt(bufferOf(packet), 0, shape)?.frameCount ?? shape.usualFrames;
    },
  },
  mpeg: { open: openMpeg, counter: () => mpegPacketFrames },
  opus: { open: ({ config }) => openOpus(config), counter: () => opusPacketFrames },
  pcm: {
    open: ({ format, channelCount, order }) => ({
      decode: (packet) => decodePcm(packet, format as SampleFormat, channelCount, order),
    }),
    counter: (coding) => (packet) =>
      Math.floor(packet.length / (coding.format as SampleFormat).byteCount / coding.channelCount),
  },
  vorbis: {
    open: ({ config }) => openVorbis(vorbisHeaders(config)),
    counter: ({ config }) => vorbisPacketFrames(vorbisHeaders(config)),
  },
};

export const openCoding = async (coding: Coding): Promise<PlaneDecoder> =>
  CODECS[coding.codec].open(coding);
export const frameCounterOf = (coding: Coding): FrameCounter =>
  CODECS[coding.codec].counter(coding);

export function amrCoding(band: AmrBand): Coding {
  const { name, rate } = AMR_BANDS[band];
  return {
    codec: 'amr',
    name,
    rate,
    channelCount: 1,
    config: new Uint8Array(),
    runInFrames: 2 * rate,
  };
}

/** `header` is "fLaC" and the metadata blocks. */
export function flacCoding(header: Uint8Array): Coding {
  const { offset, byteCount } = STREAM_INFO;
  const config = Uint8Array.from(header.subarray(offset, offset + byteCount));
  const shape = config.length === byteCount ? readStreamInfo(bufferOf(config)) : undefined;
  if (!shape || shape.bits < 4) throw new FormatError('its STREAMINFO block is damaged');
  const { rate, channelCount, bits } = shape;
  const [name, channelMask] = [`${bits}-bit FLAC`, flacMask(channelCount, header)];
  return { codec: 'flac', name, rate, channelCount, channelMask, bits, config, runInFrames: 0 };
}

export function mpegCoding(firstPacket: Uint8Array): Coding {
  const frame = mpegFrameAt(firstPacket, 0);
  if (!frame) throw new FormatError('its first frame of MPEG audio is damaged');
  const { layer, rate, channelCount, frameCount } = frame;
  const runInFrames = frameCount * MPEG_RUN_IN_PACKETS;
  return {
    codec: 'mpeg',
    name: `MP${layer}`,
    rate,
    channelCount,
    config: new Uint8Array(),
    runInFrames,
  };
}

export function opusCoding(config: Uint8Array): Coding {
  const { channelCount, preSkipFrames, hasUsualOrder } = readOpusHead(config);
  return {
    codec: 'opus',
    name: 'Opus',
    rate: OPUS_RATE,
    channelCount,
    channelMask: hasUsualOrder ? usualMask(channelCount) : undefined,
    config,
    runInFrames: OPUS_RUN_IN_FRAMES,
    delayFrames: preSkipFrames,
  };
}

export function vorbisCoding(config: Uint8Array): Coding {
  const shape = readVorbisShape(vorbisHeaders(config));
  const channelMask = usualMask(shape.channelCount);
  return {
    codec: 'vorbis',
    name: 'Vorbis',
    ...shape,
    channelMask,
    config,
    runInFrames: MAX_VORBIS_BLOCK_FRAMES,
  };
}
