/**
 * AAC and ALAC in MP4. The decoder package can walk the container itself, but it holds the whole
 * file in memory when the index comes last, so it is given packets instead.
 */
import { type ByteSource, FormatError } from '../byte-source.ts';
import { FieldReader } from '../fields.ts';
import { foreignCodec } from '../four-letter-codecs.ts';
import { type Header, unsupportedCodec } from '../header.ts';
import { NO_METADATA, orWarn, type Tags, tagsOf } from '../metadata.ts';
import type { ByteSpan, CodedAudio } from './coded-audio.ts';

const MAX_INDEX_BYTES = 64 << 20;
const TAG_NAMES: Readonly<Record<string, string>> = {
  '©nam': 'title',
  '©ART': 'artist',
  '©alb': 'album',
  '©cmt': 'comment',
  '©day': 'date',
  '©gen': 'genre',
  '©wrt': 'composer',
  '©too': 'software',
  cprt: 'copyright',
};

function* boxesIn(bytes: Buffer | undefined): Generator<[type: string, body: Buffer]> {
  for (let at = 0; bytes && at + 8 <= bytes.length; at += Math.max(8, bytes.readUInt32BE(at))) {
    const body = bytes.subarray(at + 8, at + bytes.readUInt32BE(at));
    yield [bytes.toString('latin1', at + 4, at + 8), body];
  }
}

function boxAt(bytes: Buffer | undefined, ...path: string[]): Buffer | undefined {
  return path.reduce((parent, name) => {
    for (const [type, body] of boxesIn(parent)) if (type === name) return body;
    return undefined;
  }, bytes);
}

/** The fields of a box, after its version and flags. */
function fieldsOf(parent: Buffer | undefined, type: string): FieldReader {
  const body = boxAt(parent, type);
  if (!body) throw new FormatError(`it has no ${type} box`);
  return new FieldReader(body.subarray(4), true, `${type} box`);
}

function readIndex(source: ByteSource): Buffer {
  for (let at = 0, count = 0; at + 16 <= source.size && count < 1000; count++) {
    const header = source.read(at, 16);
    const size = header.readUInt32BE() === 1 ? header.readBigUInt64BE(8) : header.readUInt32BE();
    if (source.ascii(at + 4, 4) === 'moov') {
      return source.read(at + 8, Math.min(Number(size) - 8, MAX_INDEX_BYTES));
    }
    at += Number(size) || source.size;
  }
  throw new FormatError('its index (the moov box) is missing, as in a recording that was cut off');
}

/** The AudioSpecificConfig, from the nested descriptors of ISO 14496-1. */
export function aacConfigIn(fields: FieldReader): Buffer {
  for (;;) {
    const [tag, size] = [fields.unsigned(1), fields.sevenBitNumber()];
    if (tag === 5) return fields.bytes(size);
    const body = fields.bytes(tag === 3 ? 3 : tag === 4 ? 13 : size);
    if (tag === 4 && [0x69, 0x6b].includes(body.readUInt8())) throw unsupportedCodec('MP3 in MP4');
  }
}

export function alacAudio(cookie: Buffer, rest: Partial<CodedAudio>): CodedAudio {
  // Older cookies wrap their 24 bytes in two boxes.
  const offset = cookie.toString('latin1', 4, 8) === 'frma' ? 24 : 0;
  const config = new FieldReader(cookie.subarray(offset), true, 'ALAC cookie').bytes(24);
  const [packetFrames, bits] = [config.readUInt32BE(), config.readUInt8(5)];
  if (packetFrames > 1 << 16 || bits < 8 || bits > 32) {
    throw new FormatError('its ALAC cookie is damaged');
  }
  return { codec: 'alac', name: `${bits}-bit ALAC`, config, bits, ...rest };
}

function readPackets(table: Buffer | undefined): ByteSpan[] {
  const sizeFields = fieldsOf(table, 'stsz');
  const [fixedSize, packetCount] = [sizeFields.unsigned(4), sizeFields.unsigned(4)];
  if (packetCount === 0) throw unsupportedCodec('fragmented MP4');
  if (packetCount > MAX_INDEX_BYTES / 4) throw new FormatError('its stsz box is damaged');
  const runFields = fieldsOf(table, 'stsc');
  const runs = runFields.repeat(runFields.unsigned(4), () => runFields.bytes(12));
  const isWide = boxAt(table, 'co64') !== undefined;
  const offsets = fieldsOf(table, isWide ? 'co64' : 'stco');

  const packets: ByteSpan[] = [];
  for (let chunk = 1, run = 0, last = offsets.unsigned(4); chunk <= last; chunk++) {
    if (runs[run + 1]?.readUInt32BE() === chunk) run++;
    const end = Math.min(packetCount, packets.length + (runs[run]?.readUInt32BE(4) ?? 0));
    for (let offset = offsets.unsigned(isWide ? 8 : 4); packets.length < end; ) {
      const byteCount = fixedSize || sizeFields.unsigned(4);
      packets.push({ offset, byteCount });
      offset += byteCount;
    }
  }
  return packets;
}

function readTags(list: Buffer | undefined): Tags {
  const items = [...boxesIn(list)].filter(([type]) => Object.hasOwn(TAG_NAMES, type));
  const textOf = (item: Buffer): string | undefined => boxAt(item, 'data')?.toString('utf8', 8);
  return tagsOf(items.map(([type, item]) => [TAG_NAMES[type] ?? type, textOf(item)]));
}

export async function readMp4(source: ByteSource): Promise<Header> {
  const index = readIndex(source);
  const [, track] =
    [...boxesIn(index)].find(
      ([, body]) => boxAt(body, 'mdia', 'hdlr')?.toString('latin1', 8, 12) === 'soun',
    ) ?? [];
  if (!track) throw new FormatError('it has no sound track');
  const table = boxAt(track, 'mdia', 'minf', 'stbl');
  const [[code, entry] = ['', Buffer.alloc(0)]] = boxesIn(boxAt(table, 'stsd')?.subarray(8));
  if (code !== 'mp4a' && code !== 'alac') throw foreignCodec(code);
  // QuickTime's later versions of the entry are longer, and wrap the settings in another box.
  const extensions = entry.subarray([28, 44, 64][entry[9] ?? 0]);
  const settings = fieldsOf(
    boxAt(extensions, 'wave') ?? extensions,
    code === 'alac' ? code : 'esds',
  );
  const packets = readPackets(table);
  const audio: CodedAudio =
    code === 'alac'
      ? alacAudio(settings.buffer, { packets })
      : { codec: 'aac', name: 'AAC', config: aacConfigIn(settings), packets };

  const list = boxAt(boxAt(index, 'udta', 'meta')?.subarray(4), 'ilst');
  const boxes = {
    elst: boxAt(track, 'edts', 'elst'),
    mdhd: boxAt(track, 'mdia', 'mdhd'),
    stts: boxAt(table, 'stts'),
    mvhd: boxAt(index, 'mvhd'),
    ilst: list,
    [audio.codec === 'aac' ? 'asc' : 'alac']: audio.config,
  };
  const { gapless: windowOf } = await import('@audio/decode-aac');
  const warnings: string[] = [];
  const gapless = orWarn(warnings, () => {
    try {
      return windowOf(boxes) ?? undefined;
    } catch {
      throw new FormatError('its edit list is damaged');
    }
  });
  const metadata = { ...NO_METADATA, tags: readTags(list) };
  return { container: 'MP4', audio: { ...audio, gapless }, metadata, warnings };
}
