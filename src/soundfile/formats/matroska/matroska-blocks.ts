/**
 * Walks Matroska's elements (RFC 9559). Its timestamps are too coarse to place a packet to the
 * frame, so all must be counted; mediabunny is too slow for that, and drops their padding.
 */
import type { ByteSource } from '../../base/byte-source.ts';
import type { Landmarks } from '../../codecs/landmarks.ts';
import type { TrackIndex } from '../../packets/packet-track.ts';

const ID = {
  segment: 0x18538067,
  info: 0x1549a966,
  timestampScale: 0x2ad7b1,
  cluster: 0x1f43b675,
  clusterTimestamp: 0xe7,
  group: 0xa0,
  block: 0xa1,
  simpleBlock: 0xa3,
  discardPadding: 0x75a2,
  trackEntry: 0xae,
  trackNumber: 0xd7,
  codecPrivate: 0x63a2,
  codecDelay: 0x56aa,
  bitDepth: 0x6264,
  strippedBytes: 0x4255,
} as const;
/** Info, Tracks, Audio, and the three elements round a track's stripped bytes. */
const TRACK_PARENTS = [
  ID.segment,
  ID.info,
  0x1654ae6b,
  ID.trackEntry,
  0xe1,
  0x6d80,
  0x6240,
  0x5034,
];
/** What else a segment, a cluster or a group may hold. Anything more is damage. */
const PASSED_OVER = new Set([
  0x1a45dfa3, 0x114d9b74, 0x1549a966, 0x1654ae6b, 0x1c53bb6b, 0x1941a469, 0x1043a770, 0x1254c367,
  0xec, 0xbf, 0xe7, 0x5854, 0xa7, 0xab, 0xaf, 0xa2, 0x75a1, 0x9b, 0xfa, 0xfb, 0xfd, 0xa4, 0x8e,
  0xc8,
]);
const CLUSTER_MARK = Buffer.from(ID.cluster.toString(16), 'hex');
const WINDOW_BYTES = 64 << 10;
const MAX_BODY_BYTES = 16 << 20;
const LACING = { none: 0, xiph: 1, fixed: 2 } as const;

export interface TrackDetails {
  readonly number: number;
  config: Buffer;
  delaySeconds?: number;
  /** The unit of timestamps. */
  tickSeconds: number;
  bits: number;
  /** Taken off the front of every packet. */
  strippedBytes: Uint8Array;
}

export interface MatroskaIndex extends TrackIndex {
  readonly track: Pick<TrackDetails, 'number' | 'strippedBytes'>;
  /** Blocks, each with the frame at the end of its first packet. */
  readonly landmarks: Landmarks;
}

/** Reads fields in order through a window on the file. */
class Cursor {
  private window: Buffer = Buffer.alloc(0);
  private windowOffset = 0;

  constructor(
    readonly source: ByteSource,
    public at: number,
  ) {}

  private reach(byteCount: number): number {
    const place = this.at - this.windowOffset;
    if (place >= 0 && place + byteCount <= this.window.length) return place;
    this.window = this.source.read(this.at, Math.max(byteCount, WINDOW_BYTES));
    this.windowOffset = this.at;
    return 0;
  }

  byte(): number {
    const place = this.reach(1);
    this.at++;
    return this.window[place] ?? 0;
  }

  bytes(byteCount: number): Buffer {
    const count = Math.min(byteCount, MAX_BODY_BYTES);
    const place = this.reach(count);
    this.at += byteCount;
    return this.window.subarray(place, place + count);
  }

  /** Its leading zeros give its width. An ID keeps the one that ends them. NaN if there is none. */
  number(isId = false): number {
    const first = this.byte();
    const extraBytes = Math.clz32(first) - 24;
    if (first === 0) return Number.NaN;
    let value = isId ? first : first & (0x7f >> extraBytes);
    for (let count = 0; count < extraBytes; count++) value = value * 256 + this.byte();
    return value;
  }

  unsigned(byteCount: number): number {
    return this.bytes(byteCount).reduce((value, byte) => value * 256 + byte, 0);
  }
}

export function readTrackDetails(source: ByteSource, number: number): TrackDetails {
  const fresh = (): TrackDetails => ({
    number,
    config: Buffer.alloc(0),
    tickSeconds: 0.001,
    bits: 0,
    strippedBytes: new Uint8Array(),
  });
  const cursor = new Cursor(source, 0);
  let [entry, wanted]: [TrackDetails, TrackDetails?] = [fresh()];
  let { tickSeconds } = entry;
  while (cursor.at < source.size) {
    const [id, size] = [cursor.number(true), cursor.number()];
    if (id === ID.cluster && wanted) break;
    if (id === ID.trackEntry) entry = fresh();
    if (TRACK_PARENTS.includes(id)) continue;
    const end = cursor.at + size;
    if (id === ID.trackNumber && cursor.unsigned(size) === number) wanted ??= entry;
    else if (id === ID.codecPrivate) entry.config = cursor.bytes(size);
    else if (id === ID.codecDelay) entry.delaySeconds = cursor.unsigned(size) / 1e9;
    else if (id === ID.timestampScale) tickSeconds = cursor.unsigned(size) / 1e9;
    else if (id === ID.bitDepth) entry.bits = cursor.unsigned(size);
    else if (id === ID.strippedBytes) entry.strippedBytes = Uint8Array.from(cursor.bytes(size));
    cursor.at = end;
  }
  return { ...(wanted ?? fresh()), tickSeconds };
}

/** The sizes of all of a block's packets but the last. */
function laceSizes(cursor: Cursor, lacing: number, end: number): number[] {
  const [count, sizes]: [number, number[]] = [cursor.byte(), []];
  while (sizes.length < count) {
    const [start, previous] = [cursor.at, sizes.at(-1)];
    let size = 0;
    if (lacing === LACING.fixed) size = Math.floor((end - start) / (count + 1));
    else if (lacing === LACING.xiph)
      for (let byte = 255; byte === 255; size += byte) byte = cursor.byte();
    else {
      size = cursor.number();
      if (previous !== undefined) size += previous - (2 ** (7 * (cursor.at - start) - 1) - 1);
    }
    sizes.push(size);
  }
  return sizes;
}

/** Gives one track's packets in order. Its fields describe what it has passed. */
export class BlockWalk {
  /** Of the block that holds the last packet. */
  blockOffset = 0;
  blockTicks = 0;
  isDamaged = false;
  isCutShort = false;
  /** Called after the packets of a block whose end is not to be heard. */
  onPadding: ((seconds: number) => void) | undefined;
  private readonly cursor: Cursor;
  private waiting: Uint8Array[] = [];
  private isOwnBlock = false;
  private clusterTicks = 0;

  constructor(
    source: ByteSource,
    private readonly track: MatroskaIndex['track'],
    offset = 0,
  ) {
    this.cursor = new Cursor(source, offset);
  }

  next(): Uint8Array | undefined {
    const { cursor } = this;
    let packet = this.waiting.shift();
    while (!packet && cursor.at < cursor.source.size) packet = this.readElement();
    const { strippedBytes } = this.track;
    return packet && strippedBytes.length > 0 ? Buffer.concat([strippedBytes, packet]) : packet;
  }

  *[Symbol.iterator](): Generator<Uint8Array> {
    for (let packet = this.next(); packet; packet = this.next()) yield packet;
  }

  private readElement(): Uint8Array | undefined {
    const { cursor } = this;
    const offset = cursor.at;
    const id = cursor.number(true);
    const end = cursor.number() + cursor.at;
    if (id === ID.segment || id === ID.cluster || id === ID.group) return undefined;
    const isBlock = id === ID.simpleBlock || id === ID.block;
    const isKnown = isBlock || id === ID.discardPadding || PASSED_OVER.has(id);
    if (!isKnown || !(end <= cursor.source.size)) {
      if (this.findCluster(offset + 1)) this.isDamaged = true;
      else this.isCutShort ||= isBlock;
      return undefined;
    }
    let packet: Uint8Array | undefined;
    if (isBlock) this.isOwnBlock = cursor.number() === this.track.number;
    if (isBlock && this.isOwnBlock) {
      this.blockOffset = offset;
      packet = this.readBlock(end);
    } else if (id === ID.clusterTimestamp) {
      this.clusterTicks = cursor.unsigned(Math.min(8, end - cursor.at));
    } else if (id === ID.discardPadding && this.isOwnBlock) {
      const byteCount = end - cursor.at;
      const nanoseconds = cursor.unsigned(byteCount);
      if (nanoseconds < 2 ** (8 * byteCount - 1)) this.onPadding?.(nanoseconds / 1e9);
    }
    cursor.at = end;
    return packet;
  }

  private readBlock(end: number): Uint8Array | undefined {
    const { cursor } = this;
    this.blockTicks = this.clusterTicks + (((cursor.byte() << 24) >> 16) | cursor.byte());
    const lacing = (cursor.byte() >> 1) & 3;
    if (lacing === LACING.none) return end > cursor.at ? cursor.bytes(end - cursor.at) : undefined;
    const sizes = laceSizes(cursor, lacing, end);
    sizes.push(sizes.reduce((rest, size) => rest - size, end - cursor.at));
    if (sizes.every((size) => size >= 0)) this.waiting = sizes.map((size) => cursor.bytes(size));
    else this.isDamaged = true;
    return this.waiting.shift();
  }

  private findCluster(from: number): boolean {
    const { cursor } = this;
    for (cursor.at = from; cursor.at < cursor.source.size; cursor.at += WINDOW_BYTES) {
      const place = cursor.source.read(cursor.at, WINDOW_BYTES + 3).indexOf(CLUSTER_MARK);
      if (place < 0) continue;
      cursor.at += place;
      return true;
    }
    return false;
  }
}
