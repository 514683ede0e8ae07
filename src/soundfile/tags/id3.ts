/** Finds the ID3 and APE tags that lie round a file's audio. */
import type { ByteSource } from '../base/byte-source.ts';
import { orWarn, type Tags } from '../base/metadata.ts';
import { mergeTaggings, type Tagging } from '../base/tagging.ts';
import { apeTagging, ID3V1_BYTES } from './ape.ts';
import { id3Frames, syncsafeAt } from './id3-frames.ts';
import { id3v1Tagging, taggingOfFrames } from './id3-tagging.ts';

/** Text comes first in a tag; past this there are only pictures. */
export const MAX_TAG_BYTES = 4 << 20;
/** With its pictures. */
export const MAX_WHOLE_TAG_BYTES = 64 << 20;
const MAX_LEADING_TAGS = 8;

export function id3Tagging(source: ByteSource, offset: number, byteCount: number): Tagging {
  return taggingOfFrames(id3Frames(source.read(offset, Math.min(byteCount, MAX_WHOLE_TAG_BYTES))));
}

export function id3Tags(source: ByteSource, offset: number, byteCount: number): Tags {
  return id3Tagging(source, offset, byteCount).tags;
}

function id3Bytes(header: Buffer): number {
  const hasFooter = header.readUInt8(5) & 0x10;
  return (hasFooter ? 20 : 10) + syncsafeAt(header, 6);
}

/** The offset after any ID3v2 tags at the start of a file. */
export function afterId3(source: ByteSource): number {
  let offset = 0;
  while (source.ascii(offset, 3) === 'ID3' && offset + 10 <= source.size) {
    offset += id3Bytes(source.read(offset, 10));
  }
  return offset;
}

/** The first ID3v2 tag counts most, then later ones, APE and ID3v1. A faulty one costs a warning. */
export function outerTagging(source: ByteSource, warnings: string[]): Tagging {
  const leading: (Tagging | undefined)[] = [];
  for (let at = 0, end = afterId3(source); at < end && leading.length < MAX_LEADING_TAGS; ) {
    const byteCount = id3Bytes(source.read(at, 10));
    leading.unshift(orWarn(warnings, () => id3Tagging(source, at, byteCount)));
    at += byteCount;
  }
  const last = source.read(Math.max(0, source.size - ID3V1_BYTES), ID3V1_BYTES);
  const hasV1 = last.length === ID3V1_BYTES && /^TAG(?!EX)/.test(last.toString('latin1', 0, 5));
  const ape = orWarn(warnings, () => apeTagging(source));
  return mergeTaggings(hasV1 ? id3v1Tagging(last) : undefined, ape, ...leading);
}

export function leadingTags(source: ByteSource, warnings: string[]): Tags {
  return outerTagging(source, warnings).tags;
}

/** The size of the ID3 or APE tag that starts at `at`, or 0 if none does. */
export function tagBytesAt(bytes: Buffer, at: number): number {
  const header = bytes.subarray(at, at + 32);
  const mark = header.toString('latin1', 0, 8);
  if (mark.startsWith('ID3') && header.length >= 10) {
    const isSane = header.readUInt8(3) <= 4 && (header.readUInt32BE(6) & 0x80808080) === 0;
    return isSane ? id3Bytes(header) : 0;
  }
  if (mark.startsWith('TAG')) return 128;
  if (mark !== 'APETAGEX' || header.length < 32) return 0;
  const isHeader = header.readUInt8(23) & 0x20;
  return 32 + (isHeader ? header.readUInt32LE(12) : 0);
}
