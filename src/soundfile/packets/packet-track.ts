/** Decodes any span of a track, given a way to reach its packets. Frames count from the first packet. */
import type { Plane } from '../../system/addon-blocks.ts';
import { CUT_SHORT, OVERGROWN } from '../base/header.ts';
import type { Part, PartDecoder, SeekableAudio, Span } from '../base/seekable-audio.ts';
import { decodePackets, type PlacedPacket } from '../codecs/decode-packets.ts';
import { type Coding, frameCounterOf, openCoding } from './coding.ts';
import { type Gap, readOverGaps } from './gaps.ts';

/** The frames of a track that are heard, its gaps included. */
export interface Window {
  readonly firstFrame: number;
  readonly frameCount: number;
}

export interface TrackIndex {
  readonly coding: Coding;
  readonly firstFrame: number;
  readonly gaps?: readonly Gap[];
}

export interface PacketRun {
  /** Where the first of the packets ends. */
  readonly endFrame: number;
  readonly packets: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

/** The run must start at or before the packet that holds the counted `frame`. */
export type SeekPackets = (frame: number) => PacketRun | Promise<PacketRun>;

const JOINT_FRAMES = 256;
/** Healthy files differ by less, through priming, padding and rounding. */
const LENGTH_SLACK_SECONDS = 0.3;
/** A recorder's clock and its sound card's drift apart by less than this share. */
const CLOCK_DRIFT = 0.0005;

/** `place` is what the decoder needs to find the packets. */
export function trackAudio<Place>(
  decoder: string,
  coding: Coding,
  windows: readonly Window[],
  place: Place,
): SeekableAudio {
  const { name, bits, rate, channelCount } = coding;
  const parts = windows
    .filter(({ frameCount }) => frameCount > 0)
    .map(({ firstFrame, frameCount }): Part<TrackIndex & Place> => {
      return { decoder, rate, channelCount, frameCount, index: { ...place, coding, firstFrame } };
    });
  return { name, bits, parts };
}

async function decodeSpan(coding: Coding, seek: SeekPackets, from: number, frameCount: number) {
  const { channelCount, runInFrames } = coding;
  const framesOf = frameCounterOf(coding);
  const run = await seek(Math.max(0, from - runInFrames));
  async function* placed(): AsyncGenerator<PlacedPacket> {
    let { endFrame } = run;
    let previous: Uint8Array | undefined;
    for await (const bytes of run.packets) {
      if (previous) endFrame += framesOf(bytes, previous);
      previous = bytes;
      if (endFrame >= from - runInFrames) yield { bytes, endFrame };
    }
  }
  const decoder = await openCoding(coding);
  const decode = (packet: Uint8Array): Plane[] => {
    const planes = decoder.decode(packet);
    const [first] = planes;
    return first ? Array.from({ length: channelCount }, (_, at) => planes[at] ?? first) : [];
  };
  return decodePackets({ decode, close: () => decoder.close?.() }, placed(), from, frameCount);
}

export function trackDecoder(part: Part<TrackIndex>, seek: SeekPackets): PartDecoder {
  const { coding, firstFrame, gaps = [] } = part.index;
  const readTrack = (from: number, frameCount: number): Promise<Span> =>
    readOverGaps(gaps, firstFrame + from, frameCount, (first, count) =>
      decodeSpan(coding, seek, first, count),
    );
  /**
   * AAC makes up some of its noise, differently from each start. So the spans on both sides of an
   * edge fade into one short decoding of that edge, which leaves no step between them.
   */
  const join = async (planes: readonly Plane[], edge: number, side: 'before' | 'after') => {
    const joint = await readTrack(edge - JOINT_FRAMES, 2 * JOINT_FRAMES);
    for (const [channel, plane] of planes.entries()) {
      for (let step = 0; step < Math.min(JOINT_FRAMES, plane.length); step++) {
        const [at, jointAt] =
          side === 'after'
            ? [step, JOINT_FRAMES + step]
            : [plane.length - 1 - step, JOINT_FRAMES - 1 - step];
        const [own, shared] = [plane[at] as number, joint.planes[channel]?.[jointAt] ?? 0];
        plane[at] = shared + ((own - shared) * step) / JOINT_FRAMES;
      }
    }
  };
  return {
    async read(from, frameCount) {
      const span = await readTrack(from, frameCount);
      if (coding.codec !== 'aac') return span;
      if (from > 0) await join(span.planes, from, 'after');
      if (from + frameCount < part.frameCount) await join(span.planes, from + frameCount, 'before');
      return span;
    },
  };
}

export function lengthWarning(statedSeconds: number, seconds: number): string[] {
  if (Math.abs(statedSeconds - seconds) <= LENGTH_SLACK_SECONDS + CLOCK_DRIFT * seconds) return [];
  return [seconds < statedSeconds ? CUT_SHORT : OVERGROWN];
}
