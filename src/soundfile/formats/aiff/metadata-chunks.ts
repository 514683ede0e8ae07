/** All of an AIFF file's metadata, read and written. */
import { coreAudioMask } from '../../base/channels.ts';
import { cutToBytes, type FieldReader, FieldWriter } from '../../base/fields.ts';
import {
  type Cue,
  type Loop,
  type Metadata,
  type Sampler,
  sortCues,
  tagsOf,
} from '../../base/metadata.ts';
import type { ChunkFile } from '../../tags/chunks.ts';

const TEXT_IDS: Readonly<Record<string, string>> = {
  title: 'NAME',
  artist: 'AUTH',
  copyright: '(c) ',
  comment: 'ANNO',
};
const LOOP_MODES = [undefined, 'forward', 'alternating'] as const;
/** Loops are bounded by markers, which have these names when they are made only for that. */
const LOOP_MARKERS = ['beg loop', 'end loop'];
/** Marker numbers are 16 bits and signed, and loops may need four of them. */
const MAX_CUES = 32_000;

function readMarkers(file: ChunkFile): Map<number, Cue> {
  const markers = new Map<number, Cue>();
  file.readMetadata('MARK', (fields) =>
    fields.repeat(fields.unsigned(2), () => {
      const [id, frame, length] = [fields.unsigned(2), fields.unsigned(4), fields.unsigned(1)];
      const label = fields.text(length);
      markers.set(id, label ? { frame, label } : { frame });
      fields.skipPadding();
    }),
  );
  return markers;
}

/** Gives the comments that are on no marker. */
function readComments(fields: FieldReader, markers: Map<number, Cue>): string[] {
  const comments = fields.repeat(fields.unsigned(2), () => {
    fields.bytes(4);
    const [id, note] = [fields.unsigned(2), fields.text(fields.unsigned(2))];
    fields.skipPadding();
    const marker = markers.get(id);
    if (marker) markers.set(id, { ...marker, note });
    return marker ? [] : note;
  });
  return comments.flat();
}

function readInstrument(fields: FieldReader, markers: Map<number, Cue>): Sampler {
  // The detune is the correction to apply, so the recording lies the other way.
  const rootNote = Math.max(0, fields.unsigned(1) - fields.signed(1) / 100);
  fields.bytes(6);
  const bounds: number[] = [];
  const loops = fields.repeat(2, (): Loop[] => {
    const mode = LOOP_MODES[fields.unsigned(2)];
    const ids = [fields.unsigned(2), fields.unsigned(2)];
    const [first, end] = ids.map((id) => markers.get(id)?.frame);
    if (!mode || first === undefined || end === undefined || end <= first) return [];
    bounds.push(...ids);
    return [{ firstFrame: first, frameCount: end - first, mode, playCount: 0 }];
  });
  for (const id of bounds) {
    if (LOOP_MARKERS.includes(markers.get(id)?.label ?? '')) markers.delete(id);
  }
  return { rootNote, loops: loops.flat() };
}

export function readAiffMetadata(file: ChunkFile): Metadata {
  const markers = readMarkers(file);
  const comments = file.readMetadata('COMT', (fields) => readComments(fields, markers)) ?? [];
  const sampler = file.readMetadata('INST', (fields) => readInstrument(fields, markers));
  const texts = Object.entries(TEXT_IDS).map(([name, id]): [string, string] => {
    const own = file.chunks.filter((chunk) => chunk.id === id).slice(0, 100);
    const lines = own.map((chunk) => file.fieldsOf(chunk).text());
    return [name, (name === 'comment' ? [...lines, ...comments] : lines).join('\n')];
  });
  return {
    tags: { ...file.readId3(), ...tagsOf(texts) },
    cues: sortCues([...markers.values()]),
    sampler,
    channelMask: file.readMetadata('CHAN', coreAudioMask),
  };
}

export function keptByAiff({ tags, cues, sampler, channelMask }: Metadata): Metadata {
  const loops = sampler?.loops.filter(({ mode }) => mode !== 'backward').slice(0, 2) ?? [];
  return {
    tags: tagsOf(Object.keys(TEXT_IDS).map((name) => [name, tags[name]])),
    cues: cues.slice(0, MAX_CUES).map(({ frameCount: _, ...point }) => point),
    sampler: sampler && { ...sampler, loops },
    channelMask,
  };
}

function instrumentChunk({ rootNote, loops }: Sampler, firstMarker: number): FieldWriter {
  const note = Math.round(rootNote);
  const fields = new FieldWriter(true)
    .integer(1, note, Math.round((note - rootNote) * 100), 0, 127, 1, 127)
    .integer(2, 0);
  for (const index of [0, 1]) {
    const [loop, id] = [loops[index], firstMarker + 2 * index];
    fields.integer(2, ...(loop ? [LOOP_MODES.indexOf(loop.mode as never), id, id + 1] : [0, 0, 0]));
  }
  return fields;
}

/** `metadata` is what `keptByAiff` leaves. */
export function writeAiffMetadata(chunks: FieldWriter, metadata: Metadata): void {
  const { tags, cues, sampler, channelMask } = metadata;
  for (const [name, text] of Object.entries(tags)) {
    chunks.chunk(TEXT_IDS[name] ?? '', Buffer.from(text));
  }
  if (channelMask) chunks.chunk('CHAN', new FieldWriter(true).integer(4, 1 << 16, channelMask, 0));

  const bounds = (sampler?.loops ?? []).flatMap(({ firstFrame, frameCount }) =>
    LOOP_MARKERS.map((label, end): Cue => ({ frame: firstFrame + end * frameCount, label })),
  );
  const markers = [...cues, ...bounds];
  const points = new FieldWriter(true).integer(2, markers.length);
  const noteCount = cues.filter(({ note }) => note).length;
  const notes = new FieldWriter(true).integer(2, noteCount);
  markers.forEach(({ frame, label = '', note }, index) => {
    const name = cutToBytes(label, 255);
    points.integer(2, index + 1).integer(4, frame);
    points.integer(1, name.length).bytes(name, Buffer.alloc((name.length + 1) % 2));
    if (!note) return;
    const text = cutToBytes(note, 0xffff);
    notes.integer(4, 0).integer(2, index + 1, text.length);
    notes.bytes(text, Buffer.alloc(text.length % 2));
  });
  if (markers.length > 0) chunks.chunk('MARK', points);
  if (noteCount > 0) chunks.chunk('COMT', notes);
  if (sampler) chunks.chunk('INST', instrumentChunk(sampler, cues.length + 1));
}
