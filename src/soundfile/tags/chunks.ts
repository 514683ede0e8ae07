/** The chunks of RIFF and IFF files, as real programs leave them. */
import type { ByteSource } from '../base/byte-source.ts';
import { FieldReader } from '../base/fields.ts';
import { CUT_SHORT, OVERGROWN, UNSTATED_LENGTH } from '../base/header.ts';
import { type Extra, orWarn } from '../base/metadata.ts';
import { mergeTaggings, type Tagging, uncopied } from '../base/tagging.ts';
import { afterId3, id3Tagging, MAX_WHOLE_TAG_BYTES, outerTagging } from './id3.ts';

export interface Chunk {
  readonly id: string;
  /** Of its body. */
  readonly offset: number;
  /** The bytes that are really there. */
  readonly size: number;
  readonly statedSize: number;
}

/** More than any real file has, and few enough to walk at once. */
const MAX_CHUNKS = 20_000;
/** No chunk that is read into memory has a use for more. */
const MAX_BODY_BYTES = 4 << 20;
const HEADER_BYTES = 8;
/** Wave64 names a chunk by a GUID that starts with RIFF's name for it, and counts this in its size. */
const WIDE_HEADER_BYTES = 24;

export interface ChunkLayout {
  readonly bigEndian: boolean;
  /** The chunk that holds the audio, and the bytes in it that come before the audio. */
  readonly audioId: string;
  readonly audioHeaderBytes: number;
  /** The size of the audio chunk, where it is stated elsewhere. */
  readonly audioSize?: number;
  readonly isWave64?: boolean;
}

export class ChunkFile {
  readonly chunks: Chunk[] = [];
  readonly warnings: string[] = [];
  /** Taggers put ID3 before any kind of file. */
  private readonly start: number;

  constructor(
    readonly source: ByteSource,
    private readonly layout: ChunkLayout,
  ) {
    this.start = afterId3(source);
    if (layout.isWave64) this.walkWave64();
    else this.walk();
  }

  find(id: string): Chunk | undefined {
    return this.chunks.find((chunk) => chunk.id === id);
  }

  get bigEndian(): boolean {
    return this.layout.bigEndian;
  }

  get isWave64(): boolean {
    return this.layout.isWave64 ?? false;
  }

  fieldsOf(chunk: Chunk, what = `${chunk.id.trim()} chunk`): FieldReader {
    const body = this.source.read(chunk.offset, Math.min(chunk.size, MAX_BODY_BYTES));
    return new FieldReader(body, this.bigEndian, what);
  }

  /** `undefined` if the chunk is absent, or faulty, which costs a warning. */
  readMetadata<T>(id: string, read: (fields: FieldReader) => T): T | undefined {
    const chunk = this.find(id);
    return chunk && orWarn(this.warnings, () => read(this.fieldsOf(chunk)));
  }

  /** ID3 says how its text is encoded, so it counts for more than the format's `own` fields. */
  taggingOver(own: Tagging): Tagging {
    const { source, warnings } = this;
    const chunk = this.find('ID3 ') ?? this.find('id3 ');
    const inner = chunk && orWarn(warnings, () => id3Tagging(source, chunk.offset, chunk.size));
    const outer = outerTagging(source, warnings);
    return this.start > 0 ? mergeTaggings(own, outer, inner) : mergeTaggings(outer, own, inner);
  }

  /** The chunks that are neither `understood`, ID3 nor padding. Those with no home are only named. */
  extras(understood: (chunk: Chunk) => boolean, homeOf: (chunk: Chunk) => Extra['home']): Extra[] {
    let roomBytes = MAX_WHOLE_TAG_BYTES;
    return this.chunks
      .filter(
        (chunk) => !/^(id3 |junk|junq|pad |fllr|fill|free)$/i.test(chunk.id) && !understood(chunk),
      )
      .map((chunk) => {
        const { id, offset, size, statedSize } = chunk;
        const [name, home] = [`${id.replace(/[^ -~]/g, '?').trim()} chunk`, homeOf(chunk)];
        if (!home || size < statedSize || size > roomBytes) return uncopied(name);
        roomBytes -= size;
        return { name, home, id, body: this.source.read(offset, size) };
      });
  }

  /** The size of the whole file is often wrong, so only the file's real end is trusted. */
  private walk(): void {
    let offset = this.start + 12;
    while (this.hasIdAt(offset) && this.chunks.length < MAX_CHUNKS) {
      const chunk = this.chunkAt(offset);
      this.chunks.push(chunk);
      offset = this.nextOffset(chunk.offset + chunk.size);
    }
  }

  private walkWave64(): void {
    const { source } = this;
    const sizeAt = (at: number): number => Number(source.read(at + 16, 8).readBigUInt64LE());
    let offset = this.start + 40 + WIDE_HEADER_BYTES;
    while (offset <= source.size && this.chunks.length < MAX_CHUNKS) {
      const id = source.ascii(offset - WIDE_HEADER_BYTES, 4);
      const statedSize = Math.max(0, sizeAt(offset - WIDE_HEADER_BYTES) - WIDE_HEADER_BYTES);
      const available = source.size - offset;
      let size = Math.min(statedSize, available);
      if (id === this.layout.audioId) {
        const next = offset + 8 * Math.ceil(size / 8);
        const hasMore = next + WIDE_HEADER_BYTES <= source.size;
        const isCounted = this.start + sizeAt(this.start) === source.size && statedSize > 0;
        const isTag = /^(ID3|TAG|APE)/.test(source.ascii(next, 3));
        if (statedSize > available) {
          this.warnings.push(statedSize >= 2 ** 62 ? UNSTATED_LENGTH : CUT_SHORT);
        } else if (hasMore && !isCounted && !isTag) {
          const nextSize = sizeAt(next);
          if (nextSize < WIDE_HEADER_BYTES || next + nextSize > source.size) size = available;
          if (size === available) this.warnings.push(OVERGROWN);
        }
      }
      this.chunks.push({ id, offset, size, statedSize });
      offset += 8 * Math.ceil(size / 8) + WIDE_HEADER_BYTES;
    }
  }

  private hasIdAt(offset: number): boolean {
    const fits = offset + HEADER_BYTES <= this.source.size;
    return fits && /^[\w(][ -~]{3}$/.test(this.source.ascii(offset, 4));
  }

  private statedSizeAt(offset: number): number {
    const bytes = this.source.read(offset + 4, 4);
    return this.layout.bigEndian ? bytes.readUInt32BE() : bytes.readUInt32LE();
  }

  /** Stricter than `hasIdAt`, for telling a chunk from audio that happens to spell a word. */
  private hasWholeChunkAt(offset: number): boolean {
    if (!this.hasIdAt(offset)) return false;
    if (this.source.ascii(offset, 4) === this.layout.audioId) return true;
    return offset + HEADER_BYTES + this.statedSizeAt(offset) <= this.source.size;
  }

  /** Writers forget the pad byte after an odd chunk, or add some where none is due. */
  private nextOffset(end: number): number {
    const due = end + ((end - this.start) % 2);
    return [due, end, end + 1, end + 2, end + 3].find((at) => this.hasWholeChunkAt(at)) ?? due;
  }

  private chunkAt(headerOffset: number): Chunk {
    const id = this.source.ascii(headerOffset, 4);
    const offset = headerOffset + HEADER_BYTES;
    const available = this.source.size - offset;
    const isAudio = id === this.layout.audioId && !this.find(id);
    const statedSize = (isAudio && this.layout.audioSize) || this.statedSizeAt(headerOffset);
    const size = isAudio ? this.audioSize(offset, statedSize) : Math.min(statedSize, available);
    return { id, offset, size, statedSize };
  }

  private audioSize(offset: number, statedSize: number): number {
    const available = this.source.size - offset;
    const isPlaceholder = statedSize >= 0x7f000000 && !this.layout.audioSize;
    if (statedSize > available) {
      this.warnings.push(isPlaceholder ? UNSTATED_LENGTH : CUT_SHORT);
      return available;
    }
    // A recorder that crashed, or is still running, has written more than it has owned up to.
    // A file past 4 GiB has a size that has wrapped round.
    const end = offset + Math.max(statedSize, this.layout.audioHeaderBytes);
    const next = this.nextOffset(end);
    const isFollowed =
      this.hasWholeChunkAt(next) || /^(ID3|TAG|APE)/.test(this.source.ascii(end, 3));
    if (isFollowed || this.source.size - end < HEADER_BYTES || this.isTrailer(end, statedSize)) {
      return statedSize;
    }
    this.warnings.push(OVERGROWN);
    return available;
  }

  /** True if what follows the audio is no more audio: the header counts it, or it is padding. */
  private isTrailer(end: number, statedSize: number): boolean {
    if (statedSize <= this.layout.audioHeaderBytes) return false;
    const statedEnd = this.start + HEADER_BYTES + this.statedSizeAt(this.start);
    if (statedEnd > end + 1 && statedEnd <= this.source.size + HEADER_BYTES) return true;
    const extraBytes = this.source.size - end;
    return extraBytes < 4096 && this.source.read(end, extraBytes).every((byte) => byte === 0);
  }
}
