/** What mediabunny does not pass on from an MP4 track: its sample entry, and the whole edit list. */
import { type ByteSource, FormatError } from '../../base/byte-source.ts';
import { FieldReader } from '../../base/fields.ts';

const MAX_BOXES = 1 << 20;
const MAX_BODY_BYTES = 1 << 20;
const MAX_EDITS = 1000;

export interface Box {
  readonly type: string;
  /** Of its body. */
  readonly offset: number;
  readonly endOffset: number;
}

export interface Edit {
  /** Where in the media it starts; negative for a pause. */
  readonly startSeconds: number;
  /** 0 if it runs to the end. */
  readonly seconds: number;
}

export interface TrackBoxes {
  readonly edits: readonly Edit[];
  /** The unit in which the lengths of edits are stated. */
  readonly tickSeconds: number;
  /** `undefined` unless some are in fragments. */
  packetCount(): number | undefined;
  /** In a second of the track's own time. */
  readonly mediaScale: number;
  /** One of the tables that describe its packets. */
  table(type: string): Box | undefined;
  /** From the sample entry. */
  extension(type: string): Buffer | undefined;
}

export function* boxesIn(source: ByteSource, parent?: Box): Generator<Box> {
  const end = Math.min(source.size, parent?.endOffset ?? source.size);
  for (let at = parent?.offset ?? 0, count = 0; at + 8 <= end && count < MAX_BOXES; count++) {
    const header = source.read(at, 16);
    const isWide = header.readUInt32BE() === 1 && header.length === 16;
    const size = isWide ? Number(header.readBigUInt64BE(8)) : header.readUInt32BE() || end - at;
    if (size < 8) return;
    yield {
      type: header.toString('latin1', 4, 8),
      offset: at + (isWide ? 16 : 8),
      endOffset: at + size,
    };
    at += size;
  }
}

function boxAt(source: ByteSource, parent: Box | undefined, ...path: string[]): Box | undefined {
  return path.reduce((outer, type) => {
    for (const box of outer ? boxesIn(source, outer) : []) if (box.type === type) return box;
    return undefined;
  }, parent);
}

const bodyOf = (source: ByteSource, { offset, endOffset }: Box): Buffer =>
  source.read(offset, Math.min(endOffset - offset, MAX_BODY_BYTES));

export function movieBox(source: ByteSource): Box {
  for (const box of boxesIn(source))
    if (box.type === 'moov' && box.endOffset <= source.size) return box;
  throw new FormatError('its index (the moov box) is missing, as in a recording that was cut off');
}

/** The field after a header's two dates: a track's number, or a timescale. */
function afterDates(source: ByteSource, box: Box | undefined): number {
  return box
    ? source.read(box.offset + (source.read(box.offset, 1)[0] ? 20 : 12), 4).readUInt32BE()
    : 0;
}

function readEdits(body: Buffer, movieScale: number, mediaScale: number): Edit[] {
  const fields = new FieldReader(body, true, 'edit list');
  const width = fields.bytes(4)[0] ? 8 : 4;
  const count = fields.unsigned(4);
  if (count > MAX_EDITS) throw new FormatError(`it has over ${MAX_EDITS} edits`);
  return fields.repeat(count, () => {
    const [length, start] = [fields.unsigned(width), fields.unsigned(width), fields.bytes(4)];
    const isPause = start >= 2 ** (8 * width - 1);
    return { startSeconds: isPause ? -1 : start / mediaScale, seconds: length / movieScale };
  });
}

/** The 32 bits that follow a box's version and flags, or a later field. */
function fieldOf(source: ByteSource, box: Box | undefined, place = 0): number {
  const bytes = box && source.read(box.offset + 4 + 4 * place, 4);
  return bytes?.length === 4 ? bytes.readUInt32BE() : 0;
}

function packetsInFragments(source: ByteSource, trackId: number): number {
  let count = 0;
  for (const fragment of boxesIn(source)) {
    for (const track of fragment.type === 'moof' ? boxesIn(source, fragment) : []) {
      let isOwn = false;
      for (const box of track.type === 'traf' ? boxesIn(source, track) : []) {
        if (box.type === 'tfhd') isOwn = fieldOf(source, box) === trackId;
        else if (box.type === 'trun' && isOwn) count += fieldOf(source, box);
      }
    }
  }
  return count;
}

export function readTrackBoxes(source: ByteSource, movie: Box, trackId: number): TrackBoxes {
  const track = [...boxesIn(source, movie)].find(
    (box) => box.type === 'trak' && afterDates(source, boxAt(source, box, 'tkhd')) === trackId,
  );
  const movieScale = afterDates(source, boxAt(source, movie, 'mvhd'));
  const mediaScale = afterDates(source, boxAt(source, track, 'mdia', 'mdhd'));
  const list = boxAt(source, track, 'edts', 'elst');
  const table = boxAt(source, track, 'mdia', 'minf', 'stbl', 'stsd');
  const [entry] = table ? boxesIn(source, { ...table, offset: table.offset + 8 }) : [];
  // QuickTime's later versions of the entry are longer, and wrap the settings in another box.
  const fixedBytes = (entry && [28, 44, 64][bodyOf(source, entry)[9] ?? 0]) ?? 28;
  const extensions = entry && { ...entry, offset: entry.offset + fixedBytes };
  return {
    edits: list ? readEdits(bodyOf(source, list), movieScale, mediaScale) : [],
    tickSeconds: 1 / movieScale,
    mediaScale,
    table: (type) => boxAt(source, track, 'mdia', 'minf', 'stbl', type),
    packetCount() {
      const count = packetsInFragments(source, trackId);
      const sizes = boxAt(source, track, 'mdia', 'minf', 'stbl', 'stsz');
      return count > 0 ? count + fieldOf(source, sizes, 1) : undefined;
    },
    extension(type) {
      const box = boxAt(source, extensions, type) ?? boxAt(source, extensions, 'wave', type);
      return box && bodyOf(source, box);
    },
  };
}
