/** Where an MP4 track's packets lie in its sound, which their timestamps need not say truly. */
import type { EncodedPacket, EncodedPacketSink } from 'mediabunny';
import type { ByteSource } from '../../base/byte-source.ts';
import {
  type Landmarks,
  landmarkBefore,
  noLandmarks,
  noteLandmark,
} from '../../codecs/landmarks.ts';
import { type Coding, frameCounterOf } from '../../packets/coding.ts';
import type { PacketRun, TrackIndex } from '../../packets/packet-track.ts';
import { TrackClock } from '../../packets/track-clock.ts';
import type { TrackBoxes } from './mp4-boxes.ts';
import { openSampleTable, rowsOf, type SampleTable } from './sample-table.ts';

/** Shorter tracks are counted through. In longer ones, a few looks show whether that is needed. */
const COUNTED_SECONDS = 30;
const LOOKS = 32;
/** A timestamp this near to a whole number of packets was meant to be on it. */
const JITTER_PACKETS = 0.1;

export interface Timeline {
  readonly startSeconds: number;
  /** The length of packets whose timestamps can be believed. */
  readonly usualFrames: number;
  /** Where they cannot. Their offsets are timestamps, and their frames the ends of packets. */
  readonly landmarks?: Landmarks;
}

export interface Mp4Index extends TrackIndex {
  readonly trackId: number;
  readonly timeline: Timeline;
}

function frameAt({ startSeconds, usualFrames }: Timeline, rate: number, seconds: number): number {
  const packets = ((seconds - startSeconds) * rate) / usualFrames;
  const isNear = Math.abs(packets - Math.round(packets)) < JITTER_PACKETS;
  return Math.round((isNear ? Math.round(packets) : packets) * usualFrames);
}

async function* packetsFrom(
  sink: EncodedPacketSink,
  first: EncodedPacket | null,
  metadataOnly = false,
) {
  for (let packet = first; packet; packet = await sink.getNextPacket(packet, { metadataOnly }))
    yield packet;
}

/** `frameCount` is that of the packets alone. The clock knows what is missing between them. */
export async function measureTimeline(
  sink: EncodedPacketSink,
  coding: Coding,
  [first, last]: readonly [EncodedPacket, EncodedPacket],
  packetCount: number,
): Promise<{ timeline: Timeline; clock: TrackClock; frameCount: number; lastFrames: number }> {
  const { rate, codec, packetFrames } = coding;
  const framesOf = frameCounterOf(coding);
  const seconds = last.timestamp - first.timestamp;
  const usualFrames = codec === 'pcm' ? 1 : framesOf(first.data, undefined);
  const timeline = { startSeconds: first.timestamp, usualFrames };
  const clock = new TrackClock(rate);
  const isAllThere =
    codec === 'pcm' || frameAt(timeline, rate, last.timestamp) === (packetCount - 1) * usualFrames;
  let isRegular = usualFrames > 0 && seconds > COUNTED_SECONDS && isAllThere;
  for (let look = 1; isRegular && look <= LOOKS; look++) {
    const wanted = first.timestamp + (seconds * look) / LOOKS;
    const packet = look === LOOKS ? last : await sink.getPacket(wanted, { metadataOnly: true });
    const count = packet ? frameAt(timeline, rate, packet.timestamp) / usualFrames : Number.NaN;
    isRegular = Number.isInteger(count);
  }
  if (isRegular) {
    const lastFrames = framesOf(last.data, undefined);
    return {
      timeline,
      clock,
      frameCount: frameAt(timeline, rate, last.timestamp) + lastFrames,
      lastFrames,
    };
  }

  const landmarks = noLandmarks();
  let [frameCount, lastFrames] = [0, 0];
  let previous: EncodedPacket | undefined;
  for await (const packet of packetsFrom(sink, first, packetFrames !== undefined)) {
    lastFrames = framesOf(packet.data, previous?.data);
    // Writers stretch the first packet to make a track start late, which is no loss.
    if (previous) clock.note(frameCount, packet.timestamp * rate, lastFrames);
    frameCount += lastFrames;
    // A packet of no duration shares its timestamp with the next, so is not found by it.
    if (!previous || packet.duration > 0)
      noteLandmark(landmarks, packet.timestamp, frameCount, false);
    previous = packet;
  }
  return { timeline: { ...timeline, landmarks }, clock, frameCount, lastFrames };
}

/** The track's tables, if a packet's number alone says where it lies in the sound. */
export function evenTableOf(
  source: ByteSource,
  boxes: TrackBoxes,
  { rate, packetFrames }: Coding,
  { usualFrames, landmarks }: Timeline,
  last: EncodedPacket,
): SampleTable | undefined {
  const [times, sizes, runs] = ['stts', 'stsz', 'stsc'].map(boxes.table);
  const chunks = boxes.table('stco') ?? boxes.table('co64');
  if (!times || !sizes || !runs || !chunks || boxes.table('ctts')) return undefined;
  if (landmarks || packetFrames !== usualFrames || boxes.packetCount()) return undefined;
  const rows = rowsOf(source, times, 4, 8);
  let [number, ticks] = [0, 0];
  for (let at = 0; at < rows.length && number < last.sequenceNumber; at += 8) {
    const count = Math.min(rows.readUInt32BE(at), last.sequenceNumber - number);
    [number, ticks] = [number + count, ticks + count * rows.readUInt32BE(at + 4)];
    const packets = (ticks * rate) / boxes.mediaScale / usualFrames;
    if (!(Math.abs(packets - number) < JITTER_PACKETS)) return undefined;
  }
  // mediabunny mends some faults in the tables, and so must have found the same last packet.
  const table = { sizes, runs, chunks };
  const [found] = openSampleTable(source, table)(number);
  return number === last.sequenceNumber && found?.equals(last.data) ? table : undefined;
}

export async function seekMp4(
  sink: EncodedPacketSink,
  { coding, timeline }: Mp4Index,
  frame: number,
): Promise<PacketRun> {
  const { landmarks, startSeconds, usualFrames } = timeline;
  const mark = landmarks && landmarkBefore(landmarks, frame);
  const seconds = mark?.offset ?? startSeconds + (frame - usualFrames) / coding.rate;
  const first = await (seconds > startSeconds
    ? sink.getPacket(seconds + 0.25 / coding.rate)
    : sink.getFirstPacket());
  if (!first) return { endFrame: 0, packets: [] };
  const endFrame =
    mark?.firstFrame ??
    frameAt(timeline, coding.rate, first.timestamp) + frameCounterOf(coding)(first.data, undefined);
  async function* packets(): AsyncGenerator<Uint8Array> {
    for await (const { data } of packetsFrom(sink, first)) yield data;
  }
  return { endFrame, packets: packets() };
}
