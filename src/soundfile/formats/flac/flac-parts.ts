/** Where a FLAC file's audio lies, and how long it is, from a few looks at it. */
import type { ByteSource } from '../../base/byte-source.ts';
import { FormatError } from '../../base/byte-source.ts';
import { CUT_SHORT, checkLimits, DAMAGED } from '../../base/header.ts';
import type { Part, SeekableAudio } from '../../base/seekable-audio.ts';
import {
  type FlacFrame,
  type FlacIndex,
  type FlacShape,
  findFlacFrame,
  flacFramesIn,
  readStreamInfo,
} from '../../codecs/flac-frames.ts';

const MAX_BLOCKS = 10_000;
const MAX_STREAMS = 10_000;
const SCAN_BYTES = 1 << 20;
/** "fLaC", and the header of a STREAMINFO block but for its first byte. */
const STREAM_START = /fLaC[\0\x80]\0\0\x22/;

export interface MetadataBlock {
  readonly type: number;
  readonly offset: number;
  readonly byteCount: number;
}

/** `at` is the place of "fLaC". The frames follow the last block. */
export function metadataBlocks(source: ByteSource, at: number): MetadataBlock[] {
  const blocks: MetadataBlock[] = [];
  for (let offset = at + 8; blocks.length < MAX_BLOCKS && offset <= source.size; ) {
    const word = source.read(offset - 4, 4).readInt32BE();
    blocks.push({ type: (word >> 24) & 0x7f, offset, byteCount: word & 0xffffff });
    if (word < 0) break;
    offset += (word & 0xffffff) + 4;
  }
  return blocks;
}

function lastFrameIn(
  source: ByteSource,
  from: number,
  to: number,
  shape: FlacShape,
): FlacFrame | undefined {
  for (let end = to, step = 16 << 10; end > from; end -= step, step *= 2) {
    const last = [...flacFramesIn(source, Math.max(from, end - step), end, shape)].at(-1);
    if (last) return last;
  }
  return undefined;
}

/**
 * Whether frame numbers rise all the way in one format, as they do unless files have been joined.
 * The looks are closer towards each end, so that even a short file on a long one is met.
 */
function isOneStream(source: ByteSource, index: FlacIndex): boolean {
  const { offset, endOffset } = index;
  const distances = [0];
  for (let bytes = 4096; bytes < (endOffset - offset) / 2; bytes = Math.ceil(bytes * 1.5))
    distances.push(bytes);
  const places = [
    ...distances.map((bytes) => offset + bytes),
    ...distances.reverse().map((bytes) => endOffset - bytes),
  ];
  let previous: FlacFrame | undefined;
  for (const place of places) {
    if (previous && previous.offset >= place) continue;
    const frame = findFlacFrame(
      source,
      place,
      Math.min(endOffset, place + SCAN_BYTES),
      index,
      'any',
    );
    if (!frame)
      return (
        endOffset - place < SCAN_BYTES &&
        nextStream(source, previous?.offset ?? offset) === source.size
      );
    if (frame.shape !== index) return false;
    const framesPassed = frame.firstFrame - (previous?.firstFrame ?? -1);
    // No encoder makes audio larger than this, so more bytes than that hold something else.
    const mostBytes = framesPassed * (index.channelCount * (index.bits / 8 + 0.25) + 1);
    if (previous && frame.offset - previous.offset > mostBytes) return false;
    previous = frame;
  }
  return true;
}

function nextStream(source: ByteSource, from: number): number {
  for (let start = from; start < source.size; start += SCAN_BYTES) {
    const bytes = source.read(start, SCAN_BYTES + 7);
    for (let at = bytes.indexOf('fLaC'); at >= 0; at = bytes.indexOf('fLaC', at + 1)) {
      if (STREAM_START.test(bytes.toString('latin1', at, at + 8))) return start + at;
    }
  }
  return source.size;
}

/** Splits a stream wherever its frames change their rate, their channels or their sample size. */
function* runsOf(source: ByteSource, stream: FlacIndex): Generator<FlacIndex> {
  for (let run = stream; ; ) {
    const change = findFlacFrame(source, run.offset, run.endOffset, run, 'other');
    yield { ...run, endOffset: change?.offset ?? run.endOffset };
    if (!change) return;
    run = { ...run, ...change.shape, offset: change.offset };
  }
}

/** `promised` is the length that STREAMINFO gives, or 0. */
function partOf(source: ByteSource, run: FlacIndex, promised: number): Part<FlacIndex> | undefined {
  const { offset, endOffset, rate, channelCount } = run;
  const first = findFlacFrame(source, offset, endOffset, run);
  const final = first && lastFrameIn(source, offset, endOffset, run);
  if (!first || !final) return undefined;
  // A stream that is joined in its middle starts where it does; a damaged start keeps its time.
  const end = final.firstFrame + final.frameCount;
  const firstFrame = first.offset > offset && end <= promised ? 0 : first.firstFrame;
  const frameCount = Math.max(0, end - firstFrame);
  return { decoder: 'flac', rate, channelCount, frameCount, index: { ...run, firstFrame } };
}

/** `at` is the place of "fLaC". */
export function flacAudio(source: ByteSource, at: number, warnings: string[]): SeekableAudio {
  const parts: Part<FlacIndex>[] = [];
  const warn = (warning: string): unknown => warnings.includes(warning) || warnings.push(warning);
  for (let start = at, count = 0; start < source.size && count < MAX_STREAMS; count++) {
    const info = source.read(start + 8, 18);
    if (info.length < 18) throw new FormatError('its STREAMINFO block is cut short');
    const { frameCount: promised = 0, ...shape } = readStreamInfo(info);
    checkLimits(shape);
    if (shape.bits < 4) throw new FormatError('its STREAMINFO block is damaged');
    const last = metadataBlocks(source, start).at(-1) as MetadataBlock;
    const offset = Math.min(source.size, last.offset + last.byteCount);
    const whole = { ...shape, offset, endOffset: source.size, firstFrame: 0 };
    const isQuick = count === 0 && source.size > 8 * SCAN_BYTES && isOneStream(source, whole);
    const endOffset = isQuick ? source.size : nextStream(source, offset);
    start = endOffset;
    let frameCount = 0;
    for (const run of isQuick ? [whole] : runsOf(source, { ...whole, endOffset })) {
      if (parts.length === MAX_STREAMS) {
        warn(DAMAGED);
        break;
      }
      const part = partOf(source, run, promised);
      if (part) parts.push(part);
      frameCount += part?.frameCount ?? 0;
    }
    if (frameCount > 0 && frameCount < promised) warn(CUT_SHORT);
  }
  const bits = parts.reduce((most, { index }) => Math.max(most, index.bits), 0);
  return { name: bits ? `${bits}-bit FLAC` : 'FLAC', bits, parts };
}
