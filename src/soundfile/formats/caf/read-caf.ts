/** Apple's Core Audio Format. */

import { shapeOf } from '../../base/block-grid.ts';
import { type ByteSource, FormatError } from '../../base/byte-source.ts';
import { FieldReader } from '../../base/fields.ts';
import {
  CUT_SHORT,
  floatFormat,
  type Header,
  integerFormat,
  UNSTATED_LENGTH,
} from '../../base/header.ts';
import { NO_METADATA, orWarn, type Tags, tagsOf } from '../../base/metadata.ts';
import { readCoreAudioOrder } from '../../base/stated-order.ts';
import { aacCoding, aacConfigIn } from '../../codecs/aac.ts';
import { ima4Audio } from '../../codecs/adpcm.ts';
import { alacCoding, alacPacketFrames } from '../../codecs/alac.ts';
import { plainFormatOf } from '../../codecs/four-letter-codecs.ts';
import { bufferOf } from '../../codecs/packet-decoder.ts';
import { inStatedOrder } from '../../codecs/reordered.ts';
import type { Coding } from '../../packets/coding.ts';
import { type TrackIndex, trackAudio } from '../../packets/packet-track.ts';

const MAX_CHUNKS = 1000;
const MAX_BODY_BYTES = 64 << 20;
const MAX_AAC_PACKET_BYTES = 64 << 10;
/** They come before the audio. */
const EDIT_COUNT_BYTES = 4;
const FLAG = { isFloat: 1, isLittleEndian: 2 } as const;
const TAG_NAMES: Readonly<Record<string, string>> = {
  comments: 'comment',
  year: 'date',
  'track number': 'track',
  'encoding application': 'software',
  encoder: 'software',
  tempo: 'bpm',
};

interface ByteSpan {
  readonly offset: number;
  readonly byteCount: number;
}

export interface CafIndex extends TrackIndex {
  readonly packetFrames: number;
}

class CafFile {
  readonly warnings: string[] = [];
  private readonly chunks = new Map<string, ByteSpan>();

  constructor(readonly source: ByteSource) {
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

/** `offsets` has the start of each packet that is there, and then the end of the last. */
export function cafPackets(source: ByteSource) {
  const file = new CafFile(source);
  const [table, data] = [file.fields('pakt'), file.span('data')];
  const [count, frameCount, priming] = [table.unsigned(8), table.unsigned(8), table.unsigned(4)];
  table.bytes(4);
  const offsets = [data.offset + EDIT_COUNT_BYTES];
  for (let end = data.offset + EDIT_COUNT_BYTES; offsets.length <= count; offsets.push(end)) {
    end += table.sevenBitNumber();
    if (end > data.offset + data.byteCount) break;
  }
  return { offsets, frameCount, priming, isCutShort: offsets.length <= count };
}

async function packetAudio(
  { source, warnings }: CafFile,
  code: string,
  cookie: FieldReader,
  rate: number,
) {
  const { offsets, frameCount, priming, isCutShort } = cafPackets(source);
  const packetAt = (place: number): Buffer =>
    source.read(offsets.at(place) ?? 0, MAX_AAC_PACKET_BYTES);
  const first = packetAt(0).subarray(0, (offsets[1] ?? 0) - (offsets[0] ?? 0));
  const coding =
    code === 'alac'
      ? alacCoding(cookie.buffer)
      : await aacCoding(Uint8Array.from(aacConfigIn(cookie)), first);
  const packetFrames = coding.packetFrames ?? bufferOf(coding.config).readUInt32BE();
  const lastFrames = coding.packetFrames ?? alacPacketFrames(coding.config, packetAt(-2));
  // The table may count at the rate of HE-AAC's core.
  const scale = coding.rate === 2 * rate ? 2 : 1;
  const rest = (offsets.length - 2) * packetFrames + lastFrames - priming * scale;
  const stated = frameCount * scale || rest;
  if ((isCutShort || stated >= rest + packetFrames) && warnings.length === 0)
    warnings.push(CUT_SHORT);
  const window = { firstFrame: priming * scale, frameCount: Math.min(rest, stated) };
  return {
    audio: trackAudio('caf', coding, [window], { packetFrames }),
    coding,
  };
}

/** `coding` is set where the codec itself says what the channels are. */
async function audioOf(file: CafFile): Promise<{ audio: Header['audio']; coding?: Coding }> {
  const description = file.fields('desc');
  const [rate, code, flags] = [description.float(8), description.ascii(4), description.unsigned(4)];
  const [packetBytes = 0, , channelCount = 0, bits = 0] = description.repeat(4, () =>
    description.unsigned(4),
  );
  if (code === 'alac' || code.startsWith('aac'))
    return packetAudio(file, code, file.fields('kuki'), rate);
  const { offset, byteCount } = file.span('data');
  const data = {
    offset: offset + EDIT_COUNT_BYTES,
    byteCount: Math.max(0, byteCount - EDIT_COUNT_BYTES),
  };
  if (code === 'ima4') return { audio: ima4Audio({ rate, channelCount }, data) };
  const linear = flags & FLAG.isFloat ? floatFormat : integerFormat;
  const format =
    code === 'lpcm'
      ? linear(packetBytes / channelCount, !(flags & FLAG.isLittleEndian))
      : plainFormatOf(code, Math.ceil(bits / 8));
  const place = { dataOffset: data.offset, dataBytes: data.byteCount };
  const audio = {
    rate,
    channelCount,
    bits: Math.min(bits, format.byteCount * 8),
    format,
    ...place,
  };
  return { audio };
}

export async function readCaf(source: ByteSource): Promise<Header> {
  const file = new CafFile(source);
  const { audio, coding } = await audioOf(file);
  const tags = file.metadata('info', readTags) ?? {};
  const metadata = { ...NO_METADATA, tags, channelMask: coding?.channelMask };
  const header = { container: 'CAF', audio, metadata, warnings: file.warnings };
  if (coding) return header;
  const { channelCount } = 'parts' in audio ? shapeOf(audio) : audio;
  const isByFfmpeg = /^Lavf/.test(tags.software ?? '');
  return inStatedOrder(
    header,
    file.metadata('chan', (layout) => readCoreAudioOrder(layout, channelCount, isByFfmpeg)),
  );
}
