/** Vorbis, by libvorbis. Packets overlap, so the first that is decoded gives no frames. */
import { FormatError } from '../base/byte-source.ts';
import { bufferOf, damagedPacket, type PacketDecoder } from './packet-decoder.ts';
import { inWavOrder } from './xiph-order.ts';

/** Identification, comments and setup. The comments are not used, and may be empty. */
export type VorbisHeaders = readonly Uint8Array[];

/** The package's public face takes only whole Ogg streams. This lies behind it. */
interface RawDecoder {
  sendSetupHeader(header: Uint8Array): void;
  initDsp(): void;
  decodePackets(packets: Uint8Array[]): { channelData: Float32Array[]; errors: unknown[] };
}

export const MAX_VORBIS_BLOCK_FRAMES = 8192;
const MIN_BLOCK_FRAMES = 64;
const MODE_BITS = 41;
const damagedHeader = (): FormatError => new FormatError('its Vorbis header is damaged');

export function readVorbisShape([identification]: VorbisHeaders): {
  rate: number;
  channelCount: number;
} {
  if (!identification || identification.length < 30) throw damagedHeader();
  const bytes = bufferOf(identification);
  return { rate: bytes.readUInt32LE(12), channelCount: bytes.readUInt8(11) };
}

/** Whether each mode has long blocks. Modes end the header, so are read backwards from its last bit. */
function longModes(setup: Uint8Array): boolean[] {
  const field = (from: number, bitCount: number): number => {
    let value = 0;
    for (let at = from + bitCount - 1; at >= from; at--) {
      value = value * 2 + (((setup[at >> 3] ?? 0) >> (at & 7)) & 1);
    }
    return value;
  };
  let end = setup.length * 8 - 1;
  while (end > 0 && !field(end, 1)) end--;
  const flags: boolean[] = [];
  let modes: boolean[] | undefined;
  for (let at = end - MODE_BITS; at > 64 && flags.length < 64; at -= MODE_BITS) {
    if (field(at + 1, 32) !== 0 || field(at + 33, 8) > 63) break;
    flags.unshift(field(at, 1) === 1);
    if (field(at - 6, 6) + 1 === flags.length) modes = [...flags];
  }
  if (!modes) throw damagedHeader();
  return modes;
}

/** Gives the frames that a packet adds after `previous`. Only the first byte of each is needed. */
export function vorbisPacketFrames(
  headers: VorbisHeaders,
): (packet: Uint8Array, previous: Uint8Array | undefined) => number {
  const sizes = headers[0]?.[28] ?? 0;
  const [short, long] = [1 << (sizes & 15), 1 << (sizes >> 4)];
  if (short < MIN_BLOCK_FRAMES || short > long || long > MAX_VORBIS_BLOCK_FRAMES)
    throw damagedHeader();
  const blocks = longModes(headers[2] ?? new Uint8Array()).map((isLong) => (isLong ? long : short));
  const mask = (1 << (32 - Math.clz32(blocks.length - 1))) - 1;
  const blockOf = (first = 1): number => (first & 1 ? 0 : (blocks[(first >> 1) & mask] ?? 0));
  return (packet, previous) => {
    const [own, earlier] = [blockOf(packet[0]), blockOf(previous?.[0])];
    return own && earlier && (own + earlier) / 4;
  };
}

export async function openVorbis(headers: VorbisHeaders): Promise<PacketDecoder> {
  const [identification, , setup] = headers;
  if (!identification || !setup) throw damagedHeader();
  const decoder = await (await import('@audio/decode-vorbis')).decoder();
  const raw = (decoder as unknown as { _decoder: RawDecoder })._decoder;
  raw.sendSetupHeader(identification);
  raw.sendSetupHeader(setup);
  raw.initDsp();
  return {
    decode(packet) {
      if (packet.length === 0) return [];
      const { channelData, errors } = raw.decodePackets([packet]);
      if (errors.length > 0) throw damagedPacket();
      return inWavOrder(channelData);
    },
    close: () => decoder.free(),
  };
}
