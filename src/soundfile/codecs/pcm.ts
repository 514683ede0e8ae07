/** PCM that a container has cut into packets, so that the mixer cannot read it where it lies. */
import type { Plane } from '../../system/addon-blocks.ts';
import type { SampleFormat } from '../../system/addon-types.ts';
import type { Coding } from './coding-types.ts';

/** The two laws of ITU-T G.711, to 16 bits. */
function fromALaw(byte: number): number {
  const [exponent, step] = [((byte ^ 0x55) >> 4) & 7, (((byte ^ 0x55) & 15) << 4) + 8];
  const size = exponent === 0 ? step : (step + 256) << (exponent - 1);
  return byte & 0x80 ? size : -size;
}

function fromMuLaw(byte: number): number {
  const size = ((((~byte & 15) << 3) + 132) << ((~byte >> 4) & 7)) - 132;
  return byte & 0x80 ? size : -size;
}

/** Gives floats as they are, and whole numbers in the top of 32 bits. */
function sampleReader(view: DataView, format: SampleFormat): (offset: number) => number {
  const { coding, byteCount, bigEndian } = format;
  if (coding === 'alaw') return (at) => fromALaw(view.getUint8(at)) << 16;
  if (coding === 'mulaw') return (at) => fromMuLaw(view.getUint8(at)) << 16;
  if (coding === 'float') {
    return byteCount === 4
      ? (at) => view.getFloat32(at, !bigEndian)
      : (at) => view.getFloat64(at, !bigEndian);
  }
  const [top, step] = bigEndian ? [0, 1] : [byteCount - 1, -1];
  const [keptBytes, sign] = [Math.min(byteCount, 4), coding === 'unsigned' ? 1 << 31 : 0];
  return (at) => {
    let word = sign;
    for (let byte = 0; byte < keptBytes; byte++) {
      word ^= view.getUint8(at + top + step * byte) << (24 - 8 * byte);
    }
    return word;
  };
}

/** `order` has the place in a frame of each plane. */
export function decodePcm(
  packet: Uint8Array,
  format: SampleFormat,
  channelCount: number,
  order?: readonly number[],
): Plane[] {
  const read = sampleReader(new DataView(packet.buffer, packet.byteOffset, packet.length), format);
  const frameBytes = format.byteCount * channelCount;
  const Samples = format.coding === 'float' ? Float32Array : Int32Array;
  return Array.from({ length: channelCount }, (_, channel) => {
    const plane = new Samples(Math.floor(packet.length / frameBytes));
    const offset = (order?.[channel] ?? channel) * format.byteCount;
    for (let frame = 0; frame < plane.length; frame++) {
      plane[frame] = read(frame * frameBytes + offset);
    }
    return plane;
  });
}

export function pcmCoding(format: SampleFormat, rate: number, channelCount: number): Coding {
  const width = format.byteCount * 8;
  const whole = { name: `${width}-bit PCM`, bits: Math.min(width, 32) };
  const kind = {
    signed: whole,
    unsigned: whole,
    float: { name: `${width}-bit float` },
    alaw: { name: 'A-law', bits: 16 },
    mulaw: { name: 'µ-law', bits: 16 },
  }[format.coding];
  const config = new Uint8Array();
  return { codec: 'pcm', ...kind, rate, channelCount, format, config, runInFrames: 0 };
}
