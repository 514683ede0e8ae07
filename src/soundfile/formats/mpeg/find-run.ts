/** MPEG audio has no magic number, so it is known by a run of frames that are alike. */

import type { ScanWindow } from '../../base/scan-window.ts';
import { type MpegFrame, mpegFrameAt } from '../../codecs/mpeg-frames.ts';
import { tagBytesAt } from '../../tags/id3.ts';

export interface Run {
  readonly offset: number;
  readonly frame: MpegFrame;
  /** In free format, the size of a frame without its padding. */
  readonly freeBytes: number;
}

export const MAX_FRAME_BYTES = 3460;
const FRAMES_IN_A_RUN = 5;
const RUN_BYTES = (FRAMES_IN_A_RUN + 1) * MAX_FRAME_BYTES;

export const bytesOfFrame = (frame: MpegFrame, freeBytes: number): number =>
  frame.byteCount || freeBytes + frame.paddingBytes;

/** Fewer frames will do where a stream is expected, if there are two or they end tidily. */
function isRun(bytes: Buffer, at: number, freeBytes: number, isExpected: boolean): boolean {
  const kind = mpegFrameAt(bytes, at)?.kind;
  for (let count = 0, next = at; count < FRAMES_IN_A_RUN; count++) {
    const frame = mpegFrameAt(bytes, next);
    if (!frame || frame.kind !== kind) {
      const isTidy = next === bytes.length || tagBytesAt(bytes, next) > 0;
      return isExpected && (isTidy || (count > 1 && !freeBytes));
    }
    next += bytesOfFrame(frame, freeBytes);
  }
  return true;
}

function freeBytesAt(bytes: Buffer, at: number, frame: MpegFrame): number | undefined {
  for (let size = frame.dataOffset; size < MAX_FRAME_BYTES; size++) {
    const isNext = mpegFrameAt(bytes, at + size + frame.paddingBytes)?.kind === frame.kind;
    if (isNext && isRun(bytes, at, size, true)) return size;
  }
  return undefined;
}

/** The first offset from `from` on that is neither a tag nor padding. */
export function afterFiller(window: ScanWindow, from: number): number {
  let offset = from;
  while (offset < window.endOffset) {
    const at = window.moveTo(offset, 32);
    const skipped = window.bytes[at] === 0 ? 1 : tagBytesAt(window.bytes, at);
    if (skipped === 0) break;
    offset += skipped;
  }
  return offset;
}

/**
 * The first run that starts from `from` on and before `to`. `expected` is where a healthy file would
 * have one. Quiet PCM can look like free format, so elsewhere that must have a known size.
 */
export function findRun(
  window: ScanWindow,
  { from, to, expected }: { from: number; to: number; expected: number },
  knownFreeBytes = 0,
): Run | undefined {
  for (let offset = from; offset < Math.min(to, window.endOffset); offset++) {
    const at = window.moveTo(offset, RUN_BYTES);
    const frame = mpegFrameAt(window.bytes, at);
    if (!frame) continue;
    const isExpected = offset === expected;
    let freeBytes = 0;
    if (!frame.byteCount) {
      freeBytes = isExpected ? (freeBytesAt(window.bytes, at, frame) ?? 0) : knownFreeBytes;
      if (!freeBytes) continue;
    }
    if (isRun(window.bytes, at, freeBytes, isExpected)) return { offset, frame, freeBytes };
  }
  return undefined;
}
