/** MPEG audio, layers 1 to 3, by mpg123. A packet is one frame or several. */
import { type MpegFrame, mpegFrameAt } from './mpeg-frames.ts';
import { damagedPacket, type PacketDecoder } from './packet-decoder.ts';

function* framesIn(packet: Uint8Array): Generator<[MpegFrame, Uint8Array]> {
  let at = 0;
  for (let frame = mpegFrameAt(packet, 0); frame; frame = mpegFrameAt(packet, at)) {
    const end = frame.byteCount ? at + frame.byteCount : packet.length;
    yield [frame, packet.subarray(at, end)];
    at = end;
  }
}

/** 0 if it is not MPEG audio. One that holds a single frame may be cut short after four bytes. */
export function mpegPacketFrames(packet: Uint8Array): number {
  return [...framesIn(packet)].reduce((sum, [frame]) => sum + frame.frameCount, 0);
}

function silenceLike(bytes: Uint8Array): Uint8Array {
  const silence = new Uint8Array(bytes.length);
  silence.set(bytes.subarray(0, 4));
  return silence;
}

/** A frame that reaches back past what has been fed is made silent, and hands on what there is. */
function withinReservoir(bytes: Uint8Array, frame: MpegFrame, heldBytes: number): Uint8Array {
  const { sideOffset, dataOffset, reservoirBytes } = frame;
  const shift = reservoirBytes === 255 ? 8 : 7;
  const reach = (((bytes[sideOffset] ?? 0) << 8) | (bytes[sideOffset + 1] ?? 0)) >> shift;
  if (frame.layer < 3 || reach <= heldBytes) return bytes;
  const silent = new Uint8Array(bytes).fill(0, sideOffset, dataOffset);
  silent.set([(heldBytes << shift) >> 8, (heldBytes << shift) & 0xff], sideOffset);
  return silent;
}

/** Of mpg123's flags: those that the package sets, by which their word is found, and the one to clear. */
const [KNOWN_FLAGS, UNUSED_FLAGS, NO_READAHEAD] = [0x402008, 0xfe000007, 0x400000];

/** mpg123 finds the size of free-format frames by looking ahead, which the package forbids it. */
function allowReadahead(decoder: unknown): void {
  const { _common, _decoder } = decoder as {
    _common: { wasm: { HEAP: ArrayBuffer } };
    _decoder: number;
  };
  const words = new Int32Array(_common.wasm.HEAP, _decoder);
  const at = words.findIndex((word) => (word & (KNOWN_FLAGS | UNUSED_FLAGS)) === KNOWN_FLAGS);
  if (at >= 0) words[at] = (words[at] as number) & ~NO_READAHEAD;
}

/** Its output is right after 511 bytes of frames' data, and then two frames more. */
export async function openMpeg(): Promise<PacketDecoder> {
  const decoder = await (await import('@audio/decode-mp3')).decoder();
  let [kind, heldBytes] = [-1, 0];
  const decodeFrame = ([frame, bytes]: [MpegFrame, Uint8Array]): Float32Array[] => {
    if (bytes.length < frame.byteCount) throw damagedPacket();
    if (frame.kind !== kind) {
      if (kind < 0 && !frame.byteCount) allowReadahead(decoder);
      // mpg123 may hold its first frame back, and would trim the rest by a tag that it found there.
      decoder.decode(silenceLike(bytes));
      [kind, heldBytes] = [frame.kind, 0];
    }
    const output = decoder.decode(withinReservoir(bytes, frame, heldBytes));
    heldBytes += bytes.length - frame.dataOffset;
    const planes = output.channelData.slice(0, frame.channelCount);
    const { errors } = output as { errors?: unknown[] };
    if (errors?.length || (planes[0]?.length ?? 0) < frame.frameCount) throw damagedPacket();
    return planes.map((plane) => plane.subarray(-frame.frameCount));
  };
  return {
    decode(packet) {
      const [first, ...others] = [...framesIn(packet)].map(decodeFrame);
      if (!first) throw damagedPacket();
      if (others.length === 0) return first;
      return first.map((plane, channel) => {
        const joined = new Float32Array(plane.length * (others.length + 1));
        for (const [place, planes] of [first, ...others].entries()) {
          joined.set(planes[channel] ?? [], place * plane.length);
        }
        return joined;
      });
    },
    close: () => decoder.free(),
  };
}
