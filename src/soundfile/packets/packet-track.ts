/** Decodes any span of a track, given a way to reach its packets. Frames count from the first packet. */
import type { Plane } from '../../system/addon-blocks.ts';
import { CUT_SHORT, OVERGROWN } from '../base/header.ts';
import type { Part, PartDecoder, SeekableAudio } from '../base/seekable-audio.ts';
import { type Coding, frameCounterOf, openCoding } from './coding.ts';

/** The frames of a track that are heard. */
export interface Window {
  readonly firstFrame: number;
  readonly frameCount: number;
}

export interface TrackIndex {
  readonly coding: Coding;
  readonly firstFrame: number;
}

export interface PacketRun {
  /** Where the first of the packets ends. */
  readonly endFrame: number;
  readonly packets: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

/** The run must start at or before the packet that holds `frame`. */
export type SeekPackets = (frame: number) => PacketRun | Promise<PacketRun>;

/** For a packet every few seconds: the frame at which it ends, and the place at which it is found. */
export class Marks {
  readonly endFrames: number[] = [];
  readonly places: number[] = [];
}

const MARK_FRAMES = 1 << 17;
const JOINT_FRAMES = 256;
/** Healthy files differ by less, through priming, padding and rounding. */
const LENGTH_SLACK_SECONDS = 0.3;
/** A recorder's clock and its sound card's drift apart by less than this share. */
const CLOCK_DRIFT = 0.0005;

export function offerMark({ endFrames, places }: Marks, endFrame: number, place: number): void {
  if (endFrame < (endFrames.at(-1) ?? -MARK_FRAMES) + MARK_FRAMES) return;
  endFrames.push(endFrame);
  places.push(place);
}

export function markBefore(
  { endFrames, places }: Marks,
  frame: number,
): { endFrame: number; place: number } {
  const at = Math.max(
    0,
    endFrames.findLastIndex((endFrame) => endFrame <= frame),
  );
  return { endFrame: endFrames[at] ?? 0, place: places[at] ?? 0 };
}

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
  const { channelCount, runInFrames, codec, format } = coding;
  const isWhole = codec === 'flac' || (format && format.coding !== 'float');
  const planes: Plane[] = Array.from({ length: channelCount }, () =>
    isWhole ? new Int32Array(frameCount) : new Float32Array(frameCount),
  );
  const framesOf = frameCounterOf(coding);
  const run = await seek(Math.max(0, from - runInFrames));
  const decoder = await openCoding(coding);
  let [end, isDamaged] = [run.endFrame, false];
  let previous: Uint8Array | undefined;
  for await (const packet of run.packets) {
    if (previous) end += framesOf(packet, previous);
    previous = packet;
    if (end < from - runInFrames) continue;
    try {
      const decoded = decoder.decode(packet);
      for (const [channel, plane] of planes.entries()) {
        const own = decoded[channel] ?? decoded[0];
        if (!own || end <= from) break;
        const at = end - own.length - from;
        plane.set(own.subarray(Math.max(0, -at), frameCount - at), Math.max(0, at));
      }
    } catch {
      isDamaged ||= end >= from;
    }
    if (end >= from + frameCount) break;
  }
  decoder.close?.();
  return { planes, isDamaged: isDamaged || end < from + frameCount };
}

export function trackDecoder(part: Part<TrackIndex>, seek: SeekPackets): PartDecoder {
  const { coding, firstFrame } = part.index;
  /**
   * AAC makes up some of its noise, differently from each start. So the spans on both sides of an
   * edge fade into one short decoding of that edge, which leaves no step between them.
   */
  const join = async (planes: readonly Plane[], edge: number, side: 'before' | 'after') => {
    const start = firstFrame + edge - JOINT_FRAMES;
    const joint = await decodeSpan(coding, seek, start, 2 * JOINT_FRAMES);
    for (const [channel, plane] of planes.entries()) {
      for (let step = 0; step < Math.min(JOINT_FRAMES, plane.length); step++) {
        const [at, jointAt] =
          side === 'after'
            ? [step, JOINT_FRAMES + step]
            : [plane.length - 1 - step, JOINT_FRAMES - 1 - step];
        const [own, shared] = [plane[at] as number, joint.planes[channel]?.[jointAt] as number];
        plane[at] = shared + ((own - shared) * step) / JOINT_FRAMES;
      }
    }
  };
  return {
    async read(from, frameCount) {
      const span = await decodeSpan(coding, seek, firstFrame + from, frameCount);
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
