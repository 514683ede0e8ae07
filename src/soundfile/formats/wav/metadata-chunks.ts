/** All of a WAV file's metadata, read and written. */
import { FormatError } from '../../base/byte-source.ts';
import { type FieldReader, FieldWriter } from '../../base/fields.ts';
import type { Broadcast, Loop, Metadata, Sampler, Speaker } from '../../base/metadata.ts';
import { filterTagging, mergeTaggings, type Tagging, taggingOf } from '../../base/tagging.ts';
import type { WrittenAudio } from '../../base/written-audio.ts';
import type { ChunkFile } from '../../tags/chunks.ts';
import { id3Block, needsId3 } from '../../tags/tag-blocks.ts';
import { readLaserBoy } from './laserboy.ts';
import { infoIdOf, isInfoId, readCues, readInfo, writeCues, writeInfo } from './list-chunks.ts';

const LOOP_MODES = ['forward', 'alternating', 'backward'] as const;
const SPOS_VERSION = 1;
const UMID_BYTES = 64;
const BEXT_RESERVED_BYTES = 180;
const UNDERSTOOD = /^(fmt |data|fact|ds64|cue |smpl|bext|SPOS|LBoy|LIST(INFO|adtl))/i;
/** These mean the same in either byte order, and in Wave64. */
const TEXT_CHUNK = /^(iXML|axml|_PMX)$/;
/** These speak of how the samples are stored, or of cue points by their old numbers. */
const UNCOPIED_CHUNK = /^(MD5 |mext|plst)$/;

function readSampler(fields: FieldReader): Sampler {
  fields.bytes(12);
  const rootNote = fields.unsigned(4) + fields.unsigned(4) / 2 ** 32;
  fields.bytes(8);
  const count = fields.unsigned(4);
  fields.bytes(4);
  const loops = fields.repeat(count, (): Loop => {
    fields.bytes(4);
    const mode = LOOP_MODES[fields.unsigned(4)] ?? 'forward';
    const [firstFrame, lastFrame] = [fields.unsigned(4), fields.unsigned(4)];
    fields.bytes(4);
    const frameCount = Math.max(0, lastFrame + 1 - firstFrame);
    return { firstFrame, frameCount, mode, playCount: fields.unsigned(4) };
  });
  return { rootNote, loops };
}

/** A one-shot's tempo means nothing. */
function readAcidTempo(fields: FieldReader): number | undefined {
  const isOneShot = fields.unsigned(4) & 1;
  const bpm = Number(fields.bytes(20).readFloatLE(16).toPrecision(7));
  return !isOneShot && bpm > 0 ? bpm : undefined;
}

function samplerChunk({ rootNote, loops }: Sampler, rate: number): FieldWriter {
  const tuning = Math.floor((rootNote % 1) * 2 ** 32);
  const fields = new FieldWriter(false)
    .integer(4, 0, 0, Math.round(1e9 / rate), Math.floor(rootNote), tuning)
    .integer(4, 0, 0, loops.length, 0);
  for (const { firstFrame, frameCount, mode, playCount } of loops) {
    const lastFrame = Math.max(0, firstFrame + frameCount - 1);
    fields.integer(4, 0, LOOP_MODES.indexOf(mode), firstFrame, lastFrame, 0, playCount);
  }
  return fields;
}

function readBroadcast(fields: FieldReader): Broadcast {
  const head = {
    description: fields.text(256),
    originator: fields.text(32),
    originatorReference: fields.text(32),
    originationDate: fields.text(10),
    originationTime: fields.text(8),
    timeReference: fields.unsigned(4) + fields.unsigned(4) * 2 ** 32,
    version: fields.unsigned(2),
    umid: fields.bytes(UMID_BYTES).toString('hex').replace(/^0+$/, ''),
  };
  const loudness = fields.repeat(5, () => fields.signed(2));
  fields.bytes(BEXT_RESERVED_BYTES);
  return { ...head, loudness: head.version < 2 ? [] : loudness, codingHistory: fields.text() };
}

function broadcastChunk(bext: Broadcast): FieldWriter {
  return new FieldWriter(false)
    .text(bext.description, 256)
    .text(bext.originator, 32)
    .text(bext.originatorReference, 32)
    .text(bext.originationDate, 10)
    .text(bext.originationTime, 8)
    .integer(8, bext.timeReference)
    .integer(2, bext.version)
    .bytes(Buffer.from(bext.umid.padEnd(2 * UMID_BYTES, '0'), 'hex'))
    .integer(2, ...Array.from({ length: 5 }, (_, index) => bext.loudness[index] ?? 0))
    .bytes(Buffer.alloc(BEXT_RESERVED_BYTES), Buffer.from(bext.codingHistory));
}

function readSpeakers(fields: FieldReader, channelCount: number): Speaker[] {
  const version = fields.unsigned(4);
  if (version !== SPOS_VERSION) throw new FormatError(`its SPOS chunk is of version ${version}`);
  const azimuths = fields.repeat(channelCount, () => fields.signed(4));
  return azimuths.map((azimuth) => ({ azimuth, elevation: fields.signed(4) }));
}

function speakersChunk(speakers: readonly Speaker[]): FieldWriter {
  return new FieldWriter(false)
    .integer(4, SPOS_VERSION)
    .integer(4, ...speakers.map(({ azimuth }) => Math.round(azimuth)))
    .integer(4, ...speakers.map(({ elevation }) => Math.round(elevation)));
}

export function readWavMetadata(file: ChunkFile, channelCount: number): Metadata {
  return {
    tags: file.taggingOver(readInfo(file)).tags,
    cues: readCues(file),
    sampler: file.readMetadata('smpl', readSampler),
    bpm: file.readMetadata('acid', readAcidTempo),
    broadcast: file.readMetadata('bext', readBroadcast),
    speakers: file.readMetadata('SPOS', (fields) => readSpeakers(fields, channelCount)),
    laserBoy: file.readMetadata('LBoy', (fields) => readLaserBoy(fields, channelCount)),
  };
}

export function wholeWavTagging(file: ChunkFile): Tagging {
  const isPlain = !file.bigEndian && !file.isWave64;
  const extras = file.extras(
    ({ id, offset }) => UNDERSTOOD.test(id + file.source.ascii(offset, 4)),
    ({ id }) => ((isPlain && !UNCOPIED_CHUNK.test(id)) || TEXT_CHUNK.test(id) ? 'wav' : undefined),
  );
  return mergeTaggings(file.taggingOver(readInfo(file)), taggingOf([], extras));
}

export function writeWavMetadata(
  chunks: FieldWriter,
  { metadata, rate, isId3Only }: WrittenAudio,
): void {
  const { cues, sampler, broadcast, speakers, laserBoy, extras = [] } = metadata;
  const tags = isId3Only ? {} : metadata.tags;
  if (laserBoy) chunks.chunk('LBoy', Buffer.from(laserBoy.chunk, 'hex'));
  if (speakers) chunks.chunk('SPOS', speakersChunk(speakers));
  if (broadcast) chunks.chunk('bext', broadcastChunk(broadcast));
  if (sampler) chunks.chunk('smpl', samplerChunk(sampler, rate));
  for (const { home, id, body } of extras) if (home === 'wav') chunks.chunk(id, body);
  if (isId3Only || needsId3(metadata, (name) => infoIdOf(name) !== undefined)) {
    chunks.chunk(
      'id3 ',
      id3Block(
        filterTagging(
          metadata,
          (name) => !isInfoId(name),
          () => true,
        ),
      ),
    );
  }
  writeCues(chunks, cues);
  // The wavefile package finds INFO only if it is the last list, and not straight after another.
  const followsList = cues.length > 0 || extras.some(({ id }) => id === 'LIST');
  if (followsList && Object.keys(tags).length > 0) chunks.chunk('JUNK', Buffer.alloc(4));
  writeInfo(chunks, tags);
}
