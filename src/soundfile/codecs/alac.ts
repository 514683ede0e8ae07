import { FormatError } from '../base/byte-source.ts';
import type { Coding } from './coding-types.ts';
import { damagedPacket, type PacketDecoder } from './packet-decoder.ts';

const CONFIG_BYTES = 24;
const MAX_PACKET_FRAMES = 1 << 16;

/** By channel count: the mask, and where each of its channels lies among ALAC's. */
const LAYOUTS: Readonly<Record<number, { mask: number; order: readonly number[] }>> = {
  3: { mask: 0x7, order: [1, 2, 0] },
  4: { mask: 0x107, order: [1, 2, 0, 3] },
  5: { mask: 0x37, order: [1, 2, 0, 3, 4] },
  6: { mask: 0x3f, order: [1, 2, 0, 5, 3, 4] },
  7: { mask: 0x13f, order: [1, 2, 0, 6, 3, 4, 5] },
  8: { mask: 0xff, order: [3, 4, 0, 7, 5, 6, 1, 2] },
};

export function alacCoding(cookie: Buffer): Coding {
  // Older cookies wrap their settings in one box or two.
  const offset = { frma: 24, alac: 12 }[cookie.toString('latin1', 4, 8)] ?? 0;
  const config = cookie.subarray(offset, offset + CONFIG_BYTES);
  const [bits = 0, channelCount = 0] = [config[5], config[9]];
  if (
    config.length < CONFIG_BYTES ||
    config.readUInt32BE() > MAX_PACKET_FRAMES ||
    bits < 8 ||
    bits > 32
  ) {
    throw new FormatError('its ALAC cookie is damaged');
  }
  return {
    codec: 'alac',
    name: `${bits}-bit ALAC`,
    rate: config.readUInt32BE(20),
    channelCount,
    channelMask: LAYOUTS[channelCount]?.mask,
    bits,
    config: Uint8Array.from(config),
    runInFrames: 0,
  };
}

/** A short packet states its own length. One that claims too much is damaged, and has none. */
export function alacPacketFrames(config: Uint8Array, packet: Uint8Array): number {
  const usualFrames = new DataView(config.buffer, config.byteOffset).getUint32(0);
  if (packet.length < 7 || !((packet[2] ?? 0) & 0x10)) return usualFrames;
  const view = new DataView(packet.buffer, packet.byteOffset);
  const stated = (view.getUint8(2) & 1) * 2 ** 31 + (view.getUint32(3) >>> 1);
  return stated <= usualFrames ? stated : 0;
}

export async function openAlac(config: Uint8Array): Promise<PacketDecoder> {
  const decoder = await (await import('@audio/decode-aac')).decoder({ alac: config });
  return {
    decode(packet) {
      // The decoder would allocate whatever length a packet claims for itself.
      if (alacPacketFrames(config, packet) === 0) throw damagedPacket();
      const { channelData } = decoder.decode(packet);
      const order = LAYOUTS[channelData.length]?.order;
      return order?.map((at) => channelData[at] as Float32Array) ?? channelData;
    },
    close: () => decoder.free(),
  };
}
