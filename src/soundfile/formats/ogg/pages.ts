/** Ogg's pages (RFC 3533), and the packets that are laced through them. */
import type { ScanWindow } from '../../base/scan-window.ts';

export interface Page {
  readonly offset: number;
  /** The whole page, which lasts until the window moves. It is short where the file is. */
  readonly bytes: Buffer;
  readonly isWhole: boolean;
  readonly serial: number;
  readonly sequence: number;
  /** The time at the end of the last packet that ends here, or -1 if none does. */
  readonly granule: number;
  readonly isContinued: boolean;
  readonly isFirst: boolean;
  readonly isLast: boolean;
}

const HEADER_BYTES = 27;
const MAX_PAGE_BYTES = HEADER_BYTES + 255 * 256;
const CHECKSUM_OFFSET = 22;
/** Past this a packet of comments has only pictures, and no packet of audio comes near it. */
const MAX_PACKET_BYTES = 4 << 20;

const CRC_ENTRIES = Int32Array.from({ length: 256 }, (_, byte) => {
  let value = byte << 24;
  for (let step = 0; step < 8; step++) value = (value << 1) ^ (value < 0 ? 0x04c11db7 : 0);
  return value;
});

export function isIntact({ bytes }: Page): boolean {
  let value = 0;
  for (let at = 0; at < bytes.length; at++) {
    const isChecksum = at >= CHECKSUM_OFFSET && at < CHECKSUM_OFFSET + 4;
    const byte = isChecksum ? 0 : (bytes[at] as number);
    value = (value << 8) ^ (CRC_ENTRIES[(value >>> 24) ^ byte] as number);
  }
  return value === bytes.readInt32LE(CHECKSUM_OFFSET);
}

const hasMarkAt = (bytes: Buffer, at: number): boolean =>
  at + HEADER_BYTES <= bytes.length && bytes.readUInt32BE(at) === 0x4f676753;

/** Junk is passed over. A page that no other follows is whole only if its checksum says so. */
export function* pagesFrom(window: ScanWindow, from: number): Generator<Page> {
  for (let offset = from; offset + HEADER_BYTES <= window.endOffset; ) {
    const at = window.moveTo(offset, MAX_PAGE_BYTES + HEADER_BYTES);
    const { bytes } = window;
    if (!hasMarkAt(bytes, at)) {
      offset = window.find('OggS', offset + 1);
      continue;
    }
    const body = at + HEADER_BYTES + (bytes[at + 26] as number);
    let end = body;
    for (let lace = at + HEADER_BYTES; lace < body; lace++) end += bytes[lace] ?? 0;
    const flags = bytes[at + 5] as number;
    const page = {
      offset,
      bytes: bytes.subarray(at, end),
      isWhole: true,
      serial: bytes.readInt32LE(at + 14),
      sequence: bytes.readInt32LE(at + 18),
      granule: bytes.readInt32LE(at + 10) * 2 ** 32 + bytes.readUInt32LE(at + 6),
      isContinued: (flags & 1) > 0,
      isFirst: (flags & 2) > 0,
      isLast: (flags & 4) > 0,
    };
    page.isWhole = end === bytes.length || hasMarkAt(bytes, end) || isIntact(page);
    yield page;
    offset += page.isWhole ? end - at : 1;
  }
}

/** Visits each packet on a page, or the piece of it that is there. */
export function eachPiece(
  { bytes, isContinued }: Page,
  visit: (at: number, byteCount: number, isStart: boolean, isEnd: boolean) => void,
): void {
  const body = HEADER_BYTES + (bytes[26] as number);
  let at = body;
  let byteCount = 0;
  let isStart = !isContinued;
  for (let lace = HEADER_BYTES; lace < body; lace++) {
    const size = bytes[lace] as number;
    byteCount += size;
    if (size === 255 && lace < body - 1) continue;
    visit(at, byteCount, isStart, size < 255);
    at += byteCount;
    byteCount = 0;
    isStart = true;
  }
}

export interface Packet {
  readonly bytes: Buffer;
  /** Of the pages on which it starts and ends. */
  readonly pageOffset: number;
  readonly lastPageOffset: number;
  readonly isIntact: boolean;
}

/** The packets of one stream that start from the page at `from` on. */
export function* packetsFrom(window: ScanWindow, from: number, serial: number): Generator<Packet> {
  let open:
    | { pieces: Buffer[]; byteCount: number; pageOffset: number; isIntact: boolean }
    | undefined;
  let sequence = 0;
  for (const page of pagesFrom(window, from)) {
    if (page.serial !== serial || !page.isWhole) continue;
    if (page.isFirst && page.offset > from) return;
    if (page.sequence !== sequence + 1) open = undefined;
    sequence = page.sequence;
    const isPageIntact = isIntact(page);
    const ended: Packet[] = [];
    eachPiece(page, (at, byteCount, isStart, isEnd) => {
      if (isStart) open = { pieces: [], byteCount: 0, pageOffset: page.offset, isIntact: true };
      if (!open) return;
      open.isIntact &&= isPageIntact;
      open.byteCount += byteCount;
      if (open.byteCount <= MAX_PACKET_BYTES) {
        open.pieces.push(Buffer.from(page.bytes.subarray(at, at + byteCount)));
      }
      if (!isEnd) return;
      const { pieces, pageOffset } = open;
      const bytes = Buffer.concat(pieces);
      ended.push({ bytes, pageOffset, lastPageOffset: page.offset, isIntact: open.isIntact });
      open = undefined;
    });
    yield* ended;
  }
}
