/** A WAV file's tags and cue points, which lie in `LIST` chunks and the `cue` chunk. */

import { FieldReader, FieldWriter } from '../../base/fields.ts';
import { type Cue, orWarn, sortCues, type Tags } from '../../base/metadata.ts';
import { type Tagging, taggingOf } from '../../base/tagging.ts';
import type { ChunkFile } from '../../tags/chunks.ts';
import { beforeNul, decoderFor } from '../../tags/legacy-text.ts';

const INFO_NAMES: Readonly<Record<string, string>> = {
  INAM: 'title',
  IART: 'artist',
  IPRD: 'album',
  ITRK: 'track',
  IPRT: 'track',
  ICMT: 'comment',
  ICOP: 'copyright',
  ICRD: 'date',
  IGNR: 'genre',
  IKEY: 'keywords',
  ISBJ: 'subject',
  IENG: 'engineer',
  ITCH: 'technician',
  ISFT: 'software',
  ISRC: 'source',
  IMED: 'medium',
  IMUS: 'composer',
  IBPM: 'bpm',
};

export const isInfoId = (name: string): boolean => /^[A-Z][A-Z\d ]{3}$/.test(name);

/** `undefined` for a tag that RIFF has no field for. */
export function infoIdOf(name: string): string | undefined {
  if (isInfoId(name)) return name;
  return Object.keys(INFO_NAMES).find((id) => INFO_NAMES[id] === name);
}

/** Visits the items of every list of one type. Items before a fault still count. */
function forEachItem(
  file: ChunkFile,
  type: string,
  visit: (id: string, item: FieldReader) => void,
): void {
  const what = `${type} list`;
  for (const chunk of file.chunks) {
    if (chunk.id.toUpperCase() !== 'LIST' || file.source.ascii(chunk.offset, 4) !== type) continue;
    orWarn(file.warnings, () => {
      const list = file.fieldsOf(chunk, what);
      list.bytes(4);
      while (list.remaining >= 8) {
        const id = list.ascii(4);
        const item = new FieldReader(list.bytes(list.unsigned(4)), list.bigEndian, what);
        orWarn(file.warnings, () => visit(id, item));
        // Padding may be missing or overdone; no item's name starts with a zero.
        list.skipZeros();
      }
    });
  }
}

export function readInfo(file: ChunkFile): Tagging {
  const fields: [string, Buffer][] = [];
  forEachItem(file, 'INFO', (id, item) => {
    if (isInfoId(id)) fields.push([INFO_NAMES[id] ?? id, beforeNul(item.buffer)]);
  });
  const decode = decoderFor(fields.map(([, bytes]) => bytes));
  return taggingOf(fields.map(([name, bytes]) => [name, decode(bytes)]));
}

export function readCues(file: ChunkFile): Cue[] {
  const cues = new Map<number, Cue>();
  file.readMetadata('cue ', (fields) => {
    for (let count = fields.unsigned(4); count > 0; count--) {
      const [id, playOrder] = [fields.unsigned(4), fields.unsigned(4)];
      fields.bytes(12);
      // Some recorders set only the offset, and some editors only the place in the play order.
      cues.set(id, { frame: fields.unsigned(4) || playOrder });
    }
  });
  forEachItem(file, 'adtl', (kind, item) => {
    if (!['labl', 'note', 'ltxt'].includes(kind)) return;
    const id = item.unsigned(4);
    const cue = cues.get(id);
    const value = kind === 'ltxt' ? item.unsigned(4) : item.text();
    const field = kind === 'labl' ? 'label' : kind === 'note' ? 'note' : 'frameCount';
    if (cue && value) cues.set(id, { ...cue, [field]: value });
  });
  return sortCues([...cues.values()]);
}

const withNul = (text: string): Buffer => Buffer.from(`${text}\0`);

export function writeInfo(chunks: FieldWriter, tags: Tags): void {
  const list = new FieldWriter(false).ascii('INFO');
  const fields = Object.entries(tags).filter(([name]) => infoIdOf(name));
  for (const [name, text] of fields) list.chunk(infoIdOf(name) ?? '', withNul(text));
  if (fields.length > 0) chunks.chunk('LIST', list);
}

export function writeCues(chunks: FieldWriter, cues: readonly Cue[]): void {
  if (cues.length === 0) return;
  const points = new FieldWriter(false).integer(4, cues.length);
  const list = new FieldWriter(false).ascii('adtl');
  cues.forEach(({ frame, label, note, frameCount }, index) => {
    const item = (): FieldWriter => new FieldWriter(false).integer(4, index + 1);
    points.bytes(item().integer(4, frame).ascii('data').integer(4, 0, 0, frame).toBuffer());
    if (label) list.chunk('labl', item().bytes(withNul(label)));
    if (note) list.chunk('note', item().bytes(withNul(note)));
    if (frameCount) list.chunk('ltxt', item().integer(4, frameCount).ascii('rgn ').integer(8, 0));
  });
  chunks.chunk('cue ', points);
  if (list.toBuffer().length > 4) chunks.chunk('LIST', list);
}
