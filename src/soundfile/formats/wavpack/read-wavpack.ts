import { type ByteSource, FormatError } from '../../base/byte-source.ts';
import { CUT_SHORT, DAMAGED, type Header, OVERGROWN, unsupportedCodec } from '../../base/header.ts';
import { NO_METADATA, orWarn } from '../../base/metadata.ts';
import { ScanWindow } from '../../base/scan-window.ts';
import { type Landmarks, noLandmarks, noteLandmark } from '../../codecs/landmarks.ts';
import { MAX_GAP_SECONDS } from '../../packets/track-clock.ts';
import { afterId3, leadingTags } from '../../tags/id3.ts';
import { apeTags } from './ape-tags.ts';
import { type Block, FLAGS, groupAt, shapeOfGroup, type WavPackShape } from './blocks.ts';

export interface WavPackIndex {
  /** Groups lie end to end from each. */
  readonly landmarks: Landmarks;
  readonly bits: number;
  readonly isFloat: boolean;
}

/** One file of several that may have been joined. */
interface Stream extends WavPackShape {
  readonly first: Block;
  readonly landmarks: Landmarks;
  frameCount: number;
}

function streamsOf(source: ByteSource, warnings: Set<string>): Stream[] {
  const window = new ScanWindow(source);
  const streams: Stream[] = [];
  let isAfterGap = false;
  for (let offset = afterId3(source); offset < source.size; ) {
    const group = groupAt(source, offset);
    offset = group?.endOffset ?? window.find('wvpk', offset + 1);
    isAfterGap ||= !group;
    if (!group?.frameCount) continue;
    if (group.flags & FLAGS.dsd) throw unsupportedCodec('DSD in WavPack');
    let stream = streams.at(-1);
    if (!stream || group.firstFrame === 0) {
      const shape = shapeOfGroup(source, group);
      stream = { ...shape, first: group, landmarks: noLandmarks(), frameCount: 0 };
      streams.push(stream);
    }
    // A block's own number is needed only to keep time across a hole.
    const frame = group.firstFrame - stream.first.firstFrame;
    const limit = stream.first.statedFrames || stream.frameCount + MAX_GAP_SECONDS * stream.rate;
    const isPlausible = frame > stream.frameCount && frame < limit;
    // Where whole blocks are gone there is no junk, so what follows must bear the number out.
    if (isPlausible && !isAfterGap) {
      const next = groupAt(source, offset);
      isAfterGap = !next?.frameCount || next.firstFrame >= group.firstFrame + group.frameCount;
    }
    if (isAfterGap && isPlausible) {
      warnings.add(DAMAGED);
      stream.frameCount = frame;
    }
    noteLandmark(stream.landmarks, group.offset, stream.frameCount, isAfterGap);
    stream.frameCount += group.frameCount;
    isAfterGap = false;
  }
  for (const { first, frameCount } of streams) {
    const stated = first.statedFrames || frameCount;
    if (frameCount !== stated) warnings.add(frameCount < stated ? CUT_SHORT : OVERGROWN);
  }
  return streams;
}

export function readWavPack(source: ByteSource): Header {
  const found = new Set<string>();
  const streams = streamsOf(source, found);
  if (!streams[0]) throw new FormatError('it has no WavPack audio that can be decoded');
  const warnings = [...found];
  const parts = streams.map(({ rate, channelCount, frameCount, landmarks, bits, first }) => {
    const index = { landmarks, bits, isFloat: (first.flags & FLAGS.float) > 0 };
    return { decoder: 'wavpack', rate, channelCount, frameCount, index };
  });
  const bits = parts.some(({ index }) => index.isFloat)
    ? undefined
    : streams.reduce((most, stream) => Math.max(most, stream.bits), 0);
  const audio = { name: `${bits ? `${bits}-bit` : 'floating-point'} WavPack`, bits, parts };
  const tags = { ...leadingTags(source, warnings), ...orWarn(warnings, () => apeTags(source)) };
  const metadata = { ...NO_METADATA, tags, channelMask: streams[0].channelMask };
  return { container: 'WavPack', audio, metadata, warnings };
}
