/** MPEG audio and ADTS streams. They have no magic number, so a run of frames identifies them. */
import type { ByteSource } from '../byte-source.ts';
import type { Header } from '../header.ts';
import { afterId3, id3Tags } from '../id3.ts';
import { NO_METADATA, orWarn } from '../metadata.ts';
import type { ByteSpan, CodedAudio } from './coded-audio.ts';

const SEARCH_BYTES = 64 << 10;
const FRAMES_IN_A_RUN = 4;

/** In kbit/s, for bit-rate indices 1 to 14. */
const BIT_RATES = {
  layer1: [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  layer2: [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  layer3: [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  lowLayer1: [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  low: [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
};

interface Frame extends Pick<CodedAudio, 'codec' | 'name' | 'channelCount'> {
  readonly byteCount: number;
  /** Alike in all the frames of a stream. */
  readonly kind: number;
}

function frameAt(bytes: Buffer, at: number): Frame | undefined {
  if (at + 8 > bytes.length || bytes.readUInt16BE(at) >> 5 !== 0x7ff) return undefined;
  const header = bytes.readUInt32BE(at);
  const [version, layer] = [(header >> 19) & 3, 4 - ((header >> 17) & 3)];
  if (layer === 4) {
    const byteCount = (bytes.readUInt32BE(at + 2) >> 5) & 0x1fff;
    const isAdts = version >= 2 && byteCount > 7;
    return isAdts ? { codec: 'aac', name: 'AAC', byteCount, kind: header >>> 10 } : undefined;
  }
  const isLow = version !== 3;
  const tables = isLow
    ? [BIT_RATES.lowLayer1, BIT_RATES.low, BIT_RATES.low]
    : [BIT_RATES.layer1, BIT_RATES.layer2, BIT_RATES.layer3];
  const kilobits = tables[layer - 1]?.[((header >> 12) & 15) - 1];
  const fullRate = [44_100, 48_000, 32_000][(header >> 10) & 3];
  if (!kilobits || !fullRate || version === 1) return undefined;
  const rate = fullRate / (version === 0 ? 4 : isLow ? 2 : 1);
  const [frames, slotBytes] = layer === 1 ? [384, 4] : [layer === 3 && isLow ? 576 : 1152, 1];
  const slots = Math.floor((frames * kilobits * 125) / rate / slotBytes) + ((header >> 9) & 1);
  return {
    codec: 'mpeg',
    name: `MP${layer}`,
    channelCount: ((header >> 6) & 3) === 3 ? 1 : 2,
    byteCount: slots * slotBytes,
    kind: header & 0x1e0c00,
  };
}

/** A stream of few frames counts if they take it from its start to its end, or to its tags. */
function startsRun(bytes: Buffer, at: number, { kind }: Frame): boolean {
  let next = at;
  for (let count = 0; count < FRAMES_IN_A_RUN; count++) {
    const frame = frameAt(bytes, next);
    if (frame?.kind !== kind) {
      const rest = bytes.toString('latin1', next, next + 3);
      return at === 0 && (next === bytes.length || count > 1 || /^(TAG|APE)/.test(rest));
    }
    next += frame.byteCount;
  }
  return true;
}

/** `undefined` if no stream starts near the start of `span`. */
export function mpegAudio(source: ByteSource, span: ByteSpan): CodedAudio | undefined {
  const bytes = source.read(span.offset, Math.min(span.byteCount, SEARCH_BYTES));
  for (let at = bytes.indexOf(0xff); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const frame = frameAt(bytes, at);
    if (!frame || !startsRun(bytes, at, frame)) continue;
    const { codec, name, channelCount } = frame;
    const stream = { offset: span.offset + at, byteCount: span.byteCount - at };
    return { codec, name, channelCount, stream };
  }
  return undefined;
}

export function readMpeg(source: ByteSource): Header | undefined {
  const offset = afterId3(source);
  const audio = mpegAudio(source, { offset, byteCount: source.size - offset });
  if (!audio) return undefined;
  const warnings: string[] = [];
  const tags = orWarn(warnings, () => id3Tags(source, 0, offset)) ?? {};
  const container = audio.codec === 'aac' ? 'ADTS' : 'MPEG';
  return { container, audio, metadata: { ...NO_METADATA, tags }, warnings };
}
