/** Apple's Core Audio Format. */
import { type ByteSource, FormatError } from './byte-source.ts';
import { coreAudioMask } from './channels.ts';
import { ima4Audio } from './compressed/adpcm.ts';
import type { ByteSpan } from './compressed/coded-audio.ts';
import { aacConfigIn, alacAudio } from './compressed/mp4.ts';
import { FieldReader } from './fields.ts';
import { plainFormatOf } from './four-letter-codecs.ts';
import { CUT_SHORT, floatFormat, type Header, integerFormat, UNSTATED_LENGTH } from './header.ts';
import { NO_METADATA, orWarn, type Tags, tagsOf } from './metadata.ts';

const MAX_CHUNKS = 1000;
const MAX_BODY_BYTES = 64 << 20;
const FLAG = { isFloat: 1, isLittleEndian: 2 } as const;
const TAG_NAMES: Readonly<Record<string, string>> = {
  comments: 'comment',
  year: 'date',
  'track number': 'track',
  'encoding application': 'software',
  encoder: 'software',
  tempo: 'bpm',
};

class CafFile {
  readonly warnings: string[] = [];
  private readonly chunks = new Map<string, ByteSpan>();

  constructor(private readonly source: ByteSource) {
    for (let at = 8, count = 0; at + 12 <= source.size && count < MAX_CHUNKS; count++) {
      const [id, offset] = [source.ascii(at, 4), at + 12];
      const stated = Number(source.read(at + 4, 8).readBigInt64BE());
      const isWhole = stated >= 0 && offset + stated <= source.size;
      if (id === 'data' && !isWhole) this.warnings.push(stated < 0 ? UNSTATED_LENGTH : CUT_SHORT);
      const byteCount = isWhole ? stated : source.size - offset;
      if (!this.chunks.has(id)) this.chunks.set(id, { offset, byteCount });
      at = offset + byteCount;
    }
  }

  span(id: string): ByteSpan {
    const chunk = this.chunks.get(id);
    if (!chunk) throw new FormatError(`it has no ${id} chunk`);
    return chunk;
  }

  fields(id: string): FieldReader {
    const { offset, byteCount } = this.span(id);
    const body = this.source.read(offset, Math.min(byteCount, MAX_BODY_BYTES));
    return new FieldReader(body, true, `${id} chunk`);
  }

  metadata<T>(id: string, read: (fields: FieldReader) => T): T | undefined {
    return this.chunks.has(id) ? orWarn(this.warnings, () => read(this.fields(id))) : undefined;
  }
}

function readTags(fields: FieldReader): Tags {
  const count = fields.unsigned(4);
  const texts = fields.bytes(fields.remaining).toString().split('\0');
  return tagsOf(
    texts.flatMap((name, index): [string, unknown][] =>
      index % 2 || index >= 2 * count ? [] : [[TAG_NAMES[name] ?? name, texts[index + 1]]],
    ),
  );
}

function readPackets(file: CafFile, data: ByteSpan, rate: number) {
  const table = file.fields('pakt');
  const [count, frameCount, priming] = [table.unsigned(8), table.unsigned(8), table.unsigned(4)];
  table.bytes(4);
  let offset = data.offset;
  const packets = table.repeat(count, (): ByteSpan => {
    const byteCount = table.sevenBitNumber();
    offset += byteCount;
    return { offset: offset - byteCount, byteCount };
  });
  return { packets, gapless: { start: priming / rate, duration: frameCount / rate || undefined } };
}

function audioOf(file: CafFile): Header['audio'] {
  const description = file.fields('desc');
  const [rate, code, flags] = [description.float(8), description.ascii(4), description.unsigned(4)];
  const [packetBytes = 0, , channelCount = 0, bits = 0] = description.repeat(4, () =>
    description.unsigned(4),
  );
  // The audio comes after a count of edits.
  const { offset, byteCount } = file.span('data');
  const data = { offset: offset + 4, byteCount: Math.max(0, byteCount - 4) };
  if (code === 'ima4') return ima4Audio({ rate, channelCount }, data);
  if (code === 'alac') return alacAudio(file.fields('kuki').buffer, readPackets(file, data, rate));
  if (code.startsWith('aac')) {
    const config = aacConfigIn(file.fields('kuki'));
    return { codec: 'aac', name: 'AAC', config, ...readPackets(file, data, rate) };
  }
  const linear = flags & FLAG.isFloat ? floatFormat : integerFormat;
  const format =
    code === 'lpcm'
      ? linear(packetBytes / channelCount, !(flags & FLAG.isLittleEndian))
      : plainFormatOf(code, Math.ceil(bits / 8));
  const place = { dataOffset: data.offset, dataBytes: data.byteCount };
  return { rate, channelCount, bits: Math.min(bits, format.byteCount * 8), format, ...place };
}

export function readCaf(source: ByteSource): Header {
  const file = new CafFile(source);
  const audio = audioOf(file);
  const tags = file.metadata('info', readTags) ?? {};
  const channelMask = 'codec' in audio ? undefined : file.metadata('chan', coreAudioMask);
  const metadata = { ...NO_METADATA, tags, channelMask };
  return { container: 'CAF', audio, metadata, warnings: file.warnings };
}
