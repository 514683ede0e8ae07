/** How each codec is carried in Ogg. */
import { addon } from '../../../system/addon.ts';
import { FormatError } from '../../base/byte-source.ts';
import { usualMask } from '../../base/channels.ts';
import type { ScanWindow } from '../../base/scan-window.ts';
import type { PlaneDecoder } from '../../codecs/decode-packets.ts';
import { flacFrameAt, flacMask, readStreamInfo } from '../../codecs/flac-frames.ts';
import {
  OPUS_RATE,
  OPUS_RUN_IN_FRAMES,
  openOpus,
  opusPacketFrames,
  readOpusHead,
} from '../../codecs/opus.ts';
import { bufferOf, damagedPacket } from '../../codecs/packet-decoder.ts';
import { openVorbis, readVorbisShape, vorbisPacketFrames } from '../../codecs/vorbis.ts';
import { packetsFrom } from './pages.ts';

/** Gives the frames of each packet in turn, from the place of its first byte. */
export type FrameCounter = (bytes: Buffer, at: number) => number;

export interface OggCodec {
  readonly name: string;
  readonly rate: number;
  readonly channelCount: number;
  readonly bits?: number;
  readonly channelMask?: number;
  readonly preSkipFrames?: number;
  readonly runInFrames: number;
  readonly comments?: Buffer;
  newCounter(): FrameCounter;
  open(): PlaneDecoder | Promise<PlaneDecoder>;
}

const MAX_VORBIS_BLOCK_FRAMES = 8192;
const FLAC_INFO_OFFSET = 17;
const MAX_HEADERS = 1000;

function vorbis(headers: Buffer[]): OggCodec {
  const framesOf = vorbisPacketFrames(headers);
  const firstBytes = Array.from({ length: 256 }, (_, byte) => Uint8Array.of(byte));
  const shape = readVorbisShape(headers);
  return {
    name: 'Vorbis',
    ...shape,
    channelMask: usualMask(shape.channelCount),
    runInFrames: MAX_VORBIS_BLOCK_FRAMES,
    comments: headers[1]?.subarray(7),
    newCounter() {
      let previous: Uint8Array | undefined;
      return (bytes, at) => {
        const packet = firstBytes[bytes[at] as number] as Uint8Array;
        const frameCount = framesOf(packet, previous);
        previous = packet;
        return frameCount;
      };
    },
    open: () => openVorbis(headers),
  };
}

function opus([head = Buffer.alloc(0), comments]: Buffer[]): OggCodec {
  const start = new Uint8Array(2);
  const { hasUsualOrder, ...shape } = readOpusHead(head);
  return {
    name: 'Opus',
    rate: OPUS_RATE,
    ...shape,
    channelMask: hasUsualOrder ? usualMask(shape.channelCount) : undefined,
    runInFrames: OPUS_RUN_IN_FRAMES,
    comments: comments?.subarray(8),
    newCounter: () => (bytes, at) => {
      start[0] = bytes[at] as number;
      start[1] = bytes[at + 1] ?? 0;
      return opusPacketFrames(start);
    },
    open: () => openOpus(head),
  };
}

function flac([first, ...blocks]: Buffer[]): OggCodec {
  const info = first?.subarray(FLAC_INFO_OFFSET);
  const shape = info && info.length >= 18 ? readStreamInfo(info) : undefined;
  if (!shape || shape.bits < 4) throw new FormatError('its STREAMINFO block is damaged');
  const { rate, channelCount, bits, usualFrames } = shape;
  const decode = (bytes: Uint8Array): Int32Array[] => {
    const { firstFrame = 0, frameCount = 0 } = flacFrameAt(bufferOf(bytes), 0, shape) ?? {};
    const planes = Array.from({ length: channelCount }, () => new Int32Array(frameCount));
    const filledCount = addon().decodeFlac({ bytes, bits, usualFrames, firstFrame, planes });
    if (filledCount < frameCount) throw damagedPacket();
    return planes;
  };
  const comments = blocks.find((block) => ((block[0] ?? 0) & 0x7f) === 4)?.subarray(4);
  return {
    name: `${bits}-bit FLAC`,
    rate,
    channelCount,
    bits,
    runInFrames: 0,
    comments,
    channelMask: flacMask(channelCount, comments),
    newCounter: () => (bytes, at) => flacFrameAt(bytes, at, shape)?.frameCount ?? 0,
    open: () => ({ decode, close: () => undefined }),
  };
}

const MAPPINGS = [
  { mark: '\x01vorbis', read: vorbis, isHeader: (_: Buffer, place: number) => place < 3 },
  { mark: 'OpusHead', read: opus, isHeader: (_: Buffer, place: number) => place < 2 },
  { mark: '\x7fFLAC', read: flac, isHeader: (packet: Buffer) => packet[0] !== 0xff },
];

const mappingOf = (start: string): (typeof MAPPINGS)[number] | undefined =>
  MAPPINGS.find(({ mark }) => start.startsWith(mark));

/** `start` is how a stream's first packet begins. */
export const isKnownCodec = (start: string): boolean => mappingOf(start) !== undefined;

/** Reads the headers of the stream whose first page is at `offset`. Its audio is on later pages. */
export function readCodec(
  window: ScanWindow,
  offset: number,
  serial: number,
): { codec: OggCodec; lastHeaderOffset: number } {
  const headers: Buffer[] = [];
  let mapping: ReturnType<typeof mappingOf>;
  let lastHeaderOffset = offset;
  for (const { bytes, lastPageOffset } of packetsFrom(window, offset, serial)) {
    mapping ??= mappingOf(bytes.toString('latin1', 0, 8));
    if (!mapping?.isHeader(bytes, headers.length) || headers.length === MAX_HEADERS) break;
    headers.push(bytes);
    lastHeaderOffset = lastPageOffset;
  }
  if (!mapping) throw new FormatError('its first Ogg page is damaged');
  return { codec: mapping.read(headers), lastHeaderOffset };
}
