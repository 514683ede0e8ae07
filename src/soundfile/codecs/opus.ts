/** Opus (RFC 6716 and 7845), by libopus. */
import { FormatError } from '../base/byte-source.ts';
import { unsupportedCodec } from '../base/header.ts';
import { bufferOf, damagedPacket, type PacketDecoder } from './packet-decoder.ts';
import { inWavOrder } from './xiph-order.ts';

export const OPUS_RATE = 48_000;
/** The standard's 80 ms leave a step that can be measured; after this there is none. */
export const OPUS_RUN_IN_FRAMES = 28_800;
const SILENT_CHANNEL = 255;

const damagedHeader = (): FormatError => new FormatError('its Opus header is damaged');

export interface OpusHead {
  readonly channelCount: number;
  /** The encoder's priming. The decoder here leaves it in. */
  readonly preSkipFrames: number;
  /** False where the channels are not speakers, as in ambisonics. */
  readonly hasUsualOrder: boolean;
}

/** Each channel comes from one of the streams, of which some are pairs, or is silent. */
function isMappingSound([streamCount = 0, pairCount = 0, ...table]: Uint8Array): boolean {
  const codedCount = streamCount + pairCount;
  if (streamCount === 0 || pairCount > streamCount || codedCount > SILENT_CHANNEL) return false;
  return table.every((coded) => coded < codedCount || coded === SILENT_CHANNEL);
}

/** `head` starts with "OpusHead", and is little-endian. */
export function readOpusHead(head: Uint8Array): OpusHead {
  const [channelCount = 0, family = 0] = [head[9], head[18]];
  if (head.length < (family ? 21 + channelCount : 19) || (!family && channelCount > 2)) {
    throw damagedHeader();
  }
  if (family === 3) throw unsupportedCodec('Opus with a demixing matrix');
  if (family && !isMappingSound(head.subarray(19, 21 + channelCount))) throw damagedHeader();
  const preSkipFrames = bufferOf(head).readUInt16LE(10);
  return { channelCount, preSkipFrames, hasUsualOrder: family < 2 };
}

/** Only its first two bytes are needed. */
export function opusPacketFrames(packet: Uint8Array): number {
  const [contents, count = 0] = [packet[0], packet[1]];
  if (contents === undefined) return 0;
  const [config, code] = [contents >> 3, contents & 3];
  const silkFrames = Math.max(480, 960 * (config & 3));
  const each = config < 12 ? silkFrames : config < 16 ? 480 << (config & 1) : 120 << (config & 3);
  return each * (code === 0 ? 1 : code < 3 ? 2 : count & 63);
}

export async function openOpus(head: Uint8Array): Promise<PacketDecoder> {
  const { channelCount, hasUsualOrder } = readOpusHead(head);
  const decoder = await (await import('@audio/decode-opus/core')).createOpusDecoder();
  const table = [...head.subarray(21, 21 + channelCount)];
  const streams = {
    streamCount: head[19],
    coupledStreamCount: head[20],
    channelMappingTable: hasUsualOrder ? [...inWavOrder(table)] : table,
  };
  const outputGain = bufferOf(head).readInt16LE(16);
  decoder.configure({ channels: channelCount, outputGain, ...(head[18] ? streams : {}) });
  return {
    decode(packet) {
      if (packet.length === 0) return [];
      const { channelData, errors } = decoder.decodeFrames([packet]);
      if (errors.length > 0) throw damagedPacket();
      return channelData;
    },
    close: () => decoder.free(),
  };
}
