/** MPEG audio, layers 1 to 3, by mpg123. A packet is one frame or several. */
import { type MpegFrame, mpegFrameAt } from './mpeg-frames.ts';
import { Mpg123 } from './mpg123.ts';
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

/** Its output is right after 511 bytes of frames' data, and then two frames more. */
export async function openMpeg(): Promise<PacketDecoder> {
  const decoder = await Mpg123.open();
  let [kind, heldBytes] = [-1, 0];
  const decodeFrame = ([frame, bytes]: [MpegFrame, Uint8Array]): Float32Array[] => {
    if (bytes.length < frame.byteCount) throw damagedPacket();
    if (frame.kind !== kind) {
      if (kind < 0 && !frame.byteCount) decoder.allowReadahead();
      // mpg123 may hold its first frame back, and would trim the rest by a tag that it found there.
      decoder.decode(silenceLike(bytes), frame.frameCount);
      [kind, heldBytes] = [frame.kind, 0];
    }
    const planes = decoder.decode(withinReservoir(bytes, frame, heldBytes), frame.frameCount);
    heldBytes += bytes.length - frame.dataOffset;
    if (!planes) throw damagedPacket();
    return planes.slice(0, frame.channelCount);
  };
  return {
    decode(packet) {
      const frames = [...framesIn(packet)];
      const [first, ...others] = frames.map((frame) =>
        frames.length > 1 ? decodeFrame(frame).map((plane) => plane.slice()) : decodeFrame(frame),
      );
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
    close: () => decoder.close(),
  };
}
