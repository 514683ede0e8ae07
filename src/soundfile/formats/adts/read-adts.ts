/** Raw AAC, in which each packet has a header of its own and nothing gives the length. */
import type { ByteSource } from '../../base/byte-source.ts';
import { CUT_SHORT, DAMAGED, type Header } from '../../base/header.ts';
import { NO_METADATA, orWarn } from '../../base/metadata.ts';
import { aacCoding } from '../../codecs/aac.ts';
import { adtsConfig } from '../../codecs/aac-config.ts';
import { type Landmarks, noLandmarks, noteLandmark } from '../../codecs/landmarks.ts';
import type { Coding } from '../../packets/coding.ts';
import { type TrackIndex, trackAudio } from '../../packets/packet-track.ts';
import { afterId3, id3Tags } from '../../tags/id3.ts';

const HEADER_BYTES = 7;
const MAX_FRAME_BYTES = 1 << 13;
const WINDOW_BYTES = 256 << 10;
const SEARCH_BYTES = 64 << 10;
const FRAMES_IN_A_RUN = 3;
const MAX_PARTS = 1000;
const PACKET_FRAMES = 1024;

export interface AdtsIndex extends TrackIndex {
  /** Headers, each with the frame at the end of its packet. */
  readonly landmarks: Landmarks;
}

/** With its header; 0 if there is no header. */
function frameBytesAt(bytes: Buffer, at: number): number {
  if (at + HEADER_BYTES > bytes.length || bytes[at] !== 0xff) return 0;
  const isHeader =
    ((bytes[at + 1] as number) & 0xf6) === 0xf0 && ((bytes[at + 2] as number) & 0x3c) < 0x34;
  const byteCount = (bytes.readUInt32BE(at + 2) >> 5) & 0x1fff;
  return isHeader && byteCount > HEADER_BYTES ? byteCount : 0;
}

/** The profile, the rate and the channel configuration. */
const kindAt = (bytes: Buffer, at: number): number => (bytes.readUInt16BE(at + 2) >> 6) & 0x3f7;

/** Steps from frame to frame, over tags and damage. */
export class AdtsWalk {
  offset = 0;
  kind = 0;
  isDamaged = false;
  isCutShort = false;
  private byteCount = 0;
  /** Whether a frame is known to start here, so that no run is needed to prove it. */
  private readonly isAtFrame: boolean;
  private window: Buffer = Buffer.alloc(0);
  private windowOffset = 0;

  constructor(
    private readonly source: ByteSource,
    offset: number,
    isAtFrame = false,
  ) {
    this.offset = offset;
    this.isAtFrame = isAtFrame;
  }

  get packet(): Buffer {
    const at = this.offset - this.windowOffset;
    const hasChecksum = !((this.window[at + 1] as number) & 1);
    return this.window.subarray(at + HEADER_BYTES + (hasChecksum ? 2 : 0), at + this.byteCount);
  }

  /** False if no frame starts before `limit`. */
  next(limit = this.source.size): boolean {
    let [isInStep, hasJunk] = [this.byteCount > 0, false];
    for (this.offset += this.byteCount; this.offset < limit; ) {
      const at = this.reach();
      const { window } = this;
      const byteCount = frameBytesAt(window, at);
      const isWhole = byteCount > 0 && at + byteCount <= window.length;
      const isExpected =
        isWhole &&
        (isInStep ? kindAt(window, at) === this.kind : this.isAtFrame && !this.byteCount);
      if (isExpected || (isWhole && this.startsRun(at))) {
        this.isDamaged ||= hasJunk && this.byteCount > 0;
        this.byteCount = byteCount;
        this.kind = kindAt(window, at);
        return true;
      }
      this.isCutShort ||= isInStep && byteCount > 0 && !isWhole;
      const tagBytes = this.tagBytesAt(at);
      hasJunk ||= tagBytes === 0 && window[at] !== 0;
      this.offset += tagBytes || 1;
      isInStep &&= tagBytes > 0;
    }
    return false;
  }

  *[Symbol.iterator](): Generator<Uint8Array> {
    while (this.next()) yield this.packet;
  }

  private reach(): number {
    const end = Math.min(this.source.size, this.offset + (FRAMES_IN_A_RUN + 1) * MAX_FRAME_BYTES);
    if (end > this.windowOffset + this.window.length) {
      this.window = this.source.read(this.offset, WINDOW_BYTES);
      this.windowOffset = this.offset;
    }
    return this.offset - this.windowOffset;
  }

  private tagBytesAt(at: number): number {
    const { window } = this;
    if (window[at] === 0x54 && window.toString('latin1', at, at + 3) === 'TAG') return 128;
    if (window[at] !== 0x49 || window.toString('latin1', at, at + 3) !== 'ID3') return 0;
    const size = window.subarray(at + 6, at + 10);
    const isTag = (window[at + 3] ?? 0) <= 4 && size.every((byte) => byte < 128);
    return isTag ? 10 + size.reduce((sum, byte) => sum * 128 + byte, 0) : 0;
  }

  private startsRun(start: number): boolean {
    const { window } = this;
    for (let at = start, count = 0; count < FRAMES_IN_A_RUN; count++) {
      const byteCount = frameBytesAt(window, at);
      if (!byteCount) return at === window.length || this.tagBytesAt(at) > 0;
      if (kindAt(window, at) !== kindAt(window, start)) return false;
      at += byteCount;
    }
    return true;
  }
}

/** `undefined` if no stream starts near `offset`. */
export async function readAdts(source: ByteSource, offset: number): Promise<Header | undefined> {
  const walk = new AdtsWalk(source, offset);
  const runs: { coding: Coding; landmarks: Landmarks; packetCount: number }[] = [];
  let hasFrame = walk.next(Math.min(source.size, offset + SEARCH_BYTES));
  while (hasFrame && runs.length < MAX_PARTS) {
    const { kind, packet } = walk;
    const config = adtsConfig(
      { profile: kind >> 8, rateIndex: (kind >> 4) & 15, layout: kind & 7 },
      packet,
    );
    const coding = await aacCoding(config, packet);
    const landmarks = noLandmarks();
    let packetCount = 0;
    for (; hasFrame && walk.kind === kind; hasFrame = walk.next()) {
      const endFrame = ++packetCount * (coding.packetFrames ?? PACKET_FRAMES);
      noteLandmark(landmarks, walk.offset, endFrame, false);
    }
    runs.push({ coding, landmarks, packetCount });
  }
  const widest = runs.toSorted((a, b) => b.coding.channelCount - a.coding.channelCount)[0]?.coding;
  if (!widest) return undefined;
  const parts = runs.flatMap(({ coding, landmarks, packetCount }) => {
    const frameCount = packetCount * (coding.packetFrames ?? PACKET_FRAMES);
    return trackAudio('adts', coding, [{ firstFrame: 0, frameCount }], { landmarks }).parts;
  });
  const warnings = walk.isDamaged || hasFrame ? [DAMAGED] : walk.isCutShort ? [CUT_SHORT] : [];
  const tags = orWarn(warnings, () => id3Tags(source, 0, afterId3(source))) ?? {};
  const metadata = { ...NO_METADATA, tags, channelMask: widest.channelMask };
  return { container: 'ADTS', audio: { name: widest.name, parts }, metadata, warnings };
}
