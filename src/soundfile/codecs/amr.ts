/** AMR speech, by opencore-amr. A packet is one 20 ms frame or several, each with its first byte. */
import { damagedPacket, type PacketDecoder } from './packet-decoder.ts';

export const AMR_BANDS = {
  narrow: {
    name: 'AMR',
    magic: '#!AMR\n',
    rate: 8000,
    bytesByMode: [13, 14, 16, 18, 20, 21, 27, 32, 6, 6, 6, 6, 1, 1, 1, 1],
  },
  wide: {
    name: 'AMR-WB',
    magic: '#!AMR-WB\n',
    rate: 16_000,
    bytesByMode: [18, 24, 33, 37, 41, 47, 51, 59, 61, 6, 1, 1, 1, 1, 1, 1],
  },
} as const;

export type AmrBand = keyof typeof AMR_BANDS;

export const AMR_FRAMES_A_SECOND = 50;

export function amrFrameBytes(band: AmrBand, firstByte: number): number {
  return AMR_BANDS[band].bytesByMode[(firstByte >> 3) & 15] as number;
}

/** 0 unless the packet is whole frames. */
export function amrPacketFrames(band: AmrBand, packet: Uint8Array): number {
  let [at, count] = [0, 0];
  for (; at < packet.length; count++) at += amrFrameBytes(band, packet[at] as number);
  return at === packet.length ? (count * AMR_BANDS[band].rate) / AMR_FRAMES_A_SECOND : 0;
}

export async function openAmr(band: AmrBand): Promise<PacketDecoder> {
  const decoder = await (await import('@audio/decode-amr')).decoder();
  // It wants nine bytes before it looks at any, so a frame is begun here, and then dropped.
  decoder.decode(Buffer.from(AMR_BANDS[band].magic.padEnd(9, '\0'), 'latin1'));
  decoder.flush();
  return {
    decode(packet) {
      if (amrPacketFrames(band, packet) === 0) throw damagedPacket();
      return decoder.decode(packet).channelData;
    },
    close: () => decoder.free(),
  };
}
