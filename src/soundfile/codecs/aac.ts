import { isOutOfMemory } from '../../system/errors.ts';
import { FormatError } from '../base/byte-source.ts';
import type { FieldReader } from '../base/fields.ts';
import { readAacConfig } from './aac-config.ts';
import type { Coding } from './coding-types.ts';
import { damagedPacket, type PacketDecoder } from './packet-decoder.ts';

/** SBR is silent until its header, which encoders repeat about once a second. */
const LONG_RUN_IN_PACKETS = 32;

/** The AudioSpecificConfig, from the nested descriptors of ISO 14496-1. */
export function aacConfigIn(fields: FieldReader): Buffer {
  for (;;) {
    const [tag, size] = [fields.unsigned(1), fields.sevenBitNumber()];
    if (tag === 5) return fields.bytes(size);
    fields.bytes(tag === 3 ? 3 : tag === 4 ? 13 : size);
  }
}

export async function openAac(config: Uint8Array): Promise<PacketDecoder> {
  const { forDecoder, order, silence } = readAacConfig(config);
  const { decoder: open } = await import('@audio/decode-aac');
  const decoder = await open({ asc: forDecoder }).catch((error) => {
    if (isOutOfMemory(error)) throw error;
    throw new FormatError('its AAC settings are damaged');
  });
  let hasStarted = false;
  return {
    decode(packet) {
      // FAAD2 withholds its first packet, and learns from it whether there is SBR.
      // Silence then clears what that left behind.
      if (!hasStarted) decoder.decode([packet, silence, silence]);
      hasStarted = true;
      const { channelData } = decoder.decode(packet);
      if (channelData.length < order.length) throw damagedPacket();
      // One channel comes out as two, which differ if there is parametric stereo.
      return order.length === 1 ? channelData : order.map((at) => channelData[at] as Float32Array);
    },
    close: () => decoder.free(),
  };
}

/** Only decoding shows whether SBR is there. */
async function decodedFrames(config: Uint8Array, packet: Uint8Array): Promise<number> {
  const decoder = await openAac(config);
  try {
    return decoder.decode(packet)[0]?.length ?? 0;
  } catch (error) {
    if (isOutOfMemory(error)) throw error;
    return 0;
  } finally {
    decoder.close();
  }
}

export async function aacCoding(config: Uint8Array, firstPacket: Uint8Array): Promise<Coding> {
  const { rate, packetFrames, mayHaveSbr, isPredicted, order, channelMask } = readAacConfig(config);
  const hasSbr = mayHaveSbr && (await decodedFrames(config, firstPacket)) > packetFrames;
  const factor = hasSbr ? 2 : 1;
  return {
    codec: 'aac',
    name: hasSbr ? 'HE-AAC' : 'AAC',
    rate: rate * factor,
    // Parametric stereo may start at any packet.
    channelCount: Math.max(order.length, factor),
    channelMask,
    config,
    packetFrames: packetFrames * factor,
    runInFrames: packetFrames * factor * (hasSbr || isPredicted ? LONG_RUN_IN_PACKETS : 2),
  };
}
