/** All of an AIFF file's metadata, read and written. */
import { cutToBytes, type FieldReader, FieldWriter } from '../../base/fields.ts';
import { type Cue, type Loop, type Metadata, type Sampler, sortCues } from '../../base/metadata.ts';
import { filterTagging, mergeTaggings, type Tagging, taggingOf } from '../../base/tagging.ts';
import type { WrittenAudio } from '../../base/written-audio.ts';
import type { ChunkFile } from '../../tags/chunks.ts';
import { beforeNul, decoderFor } from '../../tags/legacy-text.ts';
import { fitsId3, id3Block, needsId3 } from '../../tags/tag-blocks.ts';

const TEXT_IDS: Readonly<Record<string, string>> = {
  title: 'NAME',
  artist: 'AUTH',
  copyright: '(c) ',
  comment: 'ANNO',
};
const UNDERSTOOD = [
  'FVER',
  'COMM',
  'SSND',
  'MARK',
  'COMT',
  'INST',
  'CHAN',
  ...Object.values(TEXT_IDS),
];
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

function readTagging(file: ChunkFile, markers: Map<number, Cue>): Tagging {
  const comments = file.readMetadata('COMT', (fields) => readComments(fields, markers)) ?? [];
  const fields = Object.entries(TEXT_IDS).map(([name, id]) => {
    const own = file.chunks.filter((chunk) => chunk.id === id).slice(0, 100);
    return { name, lines: own.map((chunk) => beforeNul(file.fieldsOf(chunk).buffer)) };
  });
  const decode = decoderFor(fields.flatMap(({ lines }) => lines));
  const texts = fields.map(({ name, lines }): [string, string] => [
    name,
    [...lines.map(decode), ...(name === 'comment' ? comments : [])].join('\n'),
  ]);
  return file.taggingOver(taggingOf(texts));
}

export function wholeAiffTagging(file: ChunkFile): Tagging {
  // A hash is of the samples as they are stored.
  const extras = file.extras(
    ({ id }) => UNDERSTOOD.includes(id),
    ({ id }) => (id === 'hash' ? undefined : 'aiff'),
  );
  return mergeTaggings(readTagging(file, readMarkers(file)), taggingOf([], extras));
}

export function readAiffMetadata(file: ChunkFile): Metadata {
  const markers = readMarkers(file);
  const { tags } = readTagging(file, markers);
  const sampler = file.readMetadata('INST', (fields) => readInstrument(fields, markers));
  return {
    tags,
    cues: sortCues([...markers.values()]),
    sampler,
  };
}

export function keptByAiff(metadata: Metadata): Metadata {
  const { cues, sampler, channelMask } = metadata;
  const loops = sampler?.loops.filter(({ mode }) => mode !== 'backward').slice(0, 2) ?? [];
  return {
    ...filterTagging(
      metadata,
      () => true,
      (extra) => fitsId3(extra) || extra.home === 'aiff',
    ),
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
export function writeAiffMetadata(
  chunks: FieldWriter,
  { metadata, isId3Only }: WrittenAudio,
): void {
  const { tags, cues, sampler, channelMask } = metadata;
  for (const [name, id] of Object.entries(TEXT_IDS)) {
    if (tags[name] && !isId3Only) chunks.chunk(id, Buffer.from(tags[name]));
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

/** These go after the audio, since SoX loses its way at a chunk of odd length that it does not know. */
export function lastAiffChunks({ metadata, isId3Only }: WrittenAudio): Buffer {
  const { extras = [] } = metadata;
  const chunks = new FieldWriter(true);
  if (isId3Only || needsId3(metadata, (name) => Object.hasOwn(TEXT_IDS, name))) {
    chunks.chunk('ID3 ', id3Block(metadata));
  }
  for (const { home, id, body } of extras) if (home === 'aiff') chunks.chunk(id, body);
  return chunks.toBuffer();
}
