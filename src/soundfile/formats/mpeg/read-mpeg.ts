/** MPEG audio. Only its frames can be trusted for its length, so every header is visited. */
import { ByteSource, type ByteSpan } from '../../base/byte-source.ts';
import { CUT_SHORT, DAMAGED, type Header, OVERGROWN } from '../../base/header.ts';
import { NO_METADATA } from '../../base/metadata.ts';
import { ScanWindow } from '../../base/scan-window.ts';
import type { Part, SeekableAudio } from '../../base/seekable-audio.ts';
import { type Landmarks, noLandmarks, noteLandmark } from '../../codecs/landmarks.ts';
import { mpegFrameAt } from '../../codecs/mpeg-frames.ts';
import { type Gap, withGaps } from '../../packets/gaps.ts';
import { MAX_GAP_SECONDS } from '../../packets/track-clock.ts';
import { leadingTags } from '../../tags/id3.ts';
import { afterFiller, bytesOfFrame, findRun, MAX_FRAME_BYTES, type Run } from './find-run.ts';
import { type LengthTag, lengthTagAt } from './length-tag.ts';

export interface MpegIndex {
  /** Frames lie end to end from each. */
  readonly landmarks: Landmarks;
  readonly freeBytes: number;
  readonly primingFrames: number;
  readonly gaps: readonly Gap[];
}

/** What one encoder wrote in one go. */
interface Stream extends Run {
  readonly tag?: LengthTag;
  readonly landmarks: Landmarks;
  packetCount: number;
  endOffset: number;
  hasJunk: boolean;
  /** Bytes between its frames, after so many packets. */
  readonly holes: { packetCount: number; byteCount: number }[];
}

const MAX_LEADING_JUNK_BYTES = 1 << 20;

/** Adds the frames that lie end to end from `from`, and gives the offset of the last. */
function follow(window: ScanWindow, stream: Stream, from: number): number {
  const { kind, frameCount } = stream.frame;
  let [offset, last] = [from, from];
  for (;;) {
    const at = window.moveTo(offset, MAX_FRAME_BYTES);
    const frame = mpegFrameAt(window.bytes, at);
    if (frame?.kind !== kind || lengthTagAt(window.bytes, at, frame)) break;
    const end = offset + bytesOfFrame(frame, stream.freeBytes);
    if (end > window.endOffset) break;
    noteLandmark(stream.landmarks, offset, stream.packetCount++ * frameCount, offset === from);
    last = offset;
    offset = end;
  }
  stream.endOffset = offset;
  return last;
}

function streamsIn(window: ScanWindow, start: number): Stream[] {
  const streams: Stream[] = [];
  let expected = afterFiller(window, start);
  let run = findRun(window, { from: expected, to: expected + MAX_LEADING_JUNK_BYTES, expected });
  while (run) {
    const { offset, frame, freeBytes } = run;
    const at = window.moveTo(offset, MAX_FRAME_BYTES);
    const tag = lengthTagAt(window.bytes, at, frame);
    let stream = streams.at(-1);
    const isAlike = stream?.frame.kind === frame.kind && stream.freeBytes === freeBytes;
    if (!stream || tag || !isAlike || stream.packetCount === stream.tag?.packetCount) {
      stream = {
        ...run,
        tag,
        landmarks: noLandmarks(),
        packetCount: 0,
        endOffset: 0,
        hasJunk: false,
        holes: [],
      };
      streams.push(stream);
    } else {
      stream.hasJunk ||= offset !== expected;
      const byteCount = offset - stream.endOffset;
      if (byteCount > 0) stream.holes.push({ packetCount: stream.packetCount, byteCount });
    }

    const first = tag ? offset + bytesOfFrame(frame, freeBytes) : offset;
    const last = follow(window, stream, first);
    expected = afterFiller(window, stream.endOffset);
    // Where a file was cut and another joined on, the next run starts inside the last frame.
    const inside = findRun(window, { from: last + 1, to: stream.endOffset, expected }, freeBytes);
    if (inside) stream.packetCount--;
    const from = Math.max(expected, offset + 1);
    run = inside ?? findRun(window, { from, to: Infinity, expected }, freeBytes);
  }
  return streams;
}

/**
 * Frames have no timestamps. But if a stream has all the bytes that its tag states, the frames that
 * it lacks were overwritten, and are shared among its holes by size.
 */
function gapsOf({ tag, frame, packetCount, offset, endOffset, holes }: Stream): Gap[] {
  let missingCount = (tag?.packetCount ?? 0) - packetCount;
  let holeBytes = holes.reduce((sum, { byteCount }) => sum + byteCount, 0);
  const isPlausible =
    missingCount > 0 && missingCount * frame.frameCount <= MAX_GAP_SECONDS * frame.rate;
  if (!isPlausible || endOffset - offset < (tag?.byteCount || Infinity)) return [];
  return holes.map((hole) => {
    const count = Math.round((missingCount * hole.byteCount) / holeBytes);
    missingCount -= count;
    holeBytes -= hole.byteCount;
    return { frame: hole.packetCount * frame.frameCount, frameCount: count * frame.frameCount };
  });
}

function faultOf(stream: Stream): string | undefined {
  const { tag, packetCount, offset, endOffset, hasJunk } = stream;
  const missingCount = (tag?.packetCount ?? packetCount) - packetCount;
  if (tag?.packetCount && missingCount === 0) return undefined;
  if (hasJunk || gapsOf(stream).length > 0) return DAMAGED;
  // Some encoders count the tag's own frame, and some miss their last.
  if (missingCount === 1 && endOffset - offset >= (tag?.byteCount ?? Infinity)) return undefined;
  return missingCount > 0 ? CUT_SHORT : missingCount < -1 ? OVERGROWN : undefined;
}

function partOf(stream: Stream): Part<MpegIndex> {
  const { frame, tag, landmarks, freeBytes } = stream;
  const gaps = gapsOf(stream);
  const packetCount = withGaps(gaps, stream.packetCount * frame.frameCount) / frame.frameCount;
  const { primingFrames = 0, paddingFrames = 0, packetCount: stated = packetCount } = tag ?? {};
  const endCount = packetCount > stated + 1 ? Infinity : Math.max(stated, packetCount);
  const end = Math.min(packetCount * frame.frameCount, endCount * frame.frameCount - paddingFrames);
  return {
    decoder: 'mpeg',
    rate: frame.rate,
    channelCount: frame.channelCount,
    frameCount: end - primingFrames,
    index: { landmarks, freeBytes, primingFrames, gaps },
  };
}

/** `undefined` if no stream starts near the start of `span`. */
export function mpegAudio(
  source: ByteSource,
  { offset, byteCount }: ByteSpan,
  warnings: string[],
): SeekableAudio | undefined {
  const streams = streamsIn(new ScanWindow(source, offset + byteCount), offset);
  if (!streams[0]) return undefined;
  for (const fault of streams.map(faultOf)) {
    if (fault && !warnings.includes(fault)) warnings.push(fault);
  }
  const parts = streams.map(partOf).filter(({ frameCount }) => frameCount > 0);
  return { name: `MP${streams[0].frame.layer}`, parts };
}

export function readMpeg(source: ByteSource): Header | undefined {
  const warnings: string[] = [];
  const audio = mpegAudio(source, { offset: 0, byteCount: source.size }, warnings);
  if (!audio) return undefined;
  const tags = leadingTags(source, warnings);
  return { container: 'MPEG', audio, metadata: { ...NO_METADATA, tags }, warnings };
}

/** Whether a file starts with its encoder's delay, for want of a tag that says how much to trim. */
export function keepsDelay(path: string): boolean {
  const source = new ByteSource(path);
  try {
    return !streamsIn(new ScanWindow(source, source.size), 0)[0]?.tag?.primingFrames;
  } finally {
    source.close();
  }
}
