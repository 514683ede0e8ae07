/** Turns each kind of coded audio into blocks of samples. */
import { type ByteSource, FormatError } from '../byte-source.ts';
import { BitReader } from './bit-reader.ts';
import type { ByteSpan, CodedAudio } from './coded-audio.ts';
import { flacFrames } from './flac-frames.ts';

export interface Block {
  /** In WAV's order. Whole numbers where the audio has `bits`, and otherwise from -1 to 1. */
  readonly planes: readonly ArrayLike<number>[];
  readonly rate: number;
}

interface Output {
  readonly channelData: readonly Float32Array[];
  readonly sampleRate: number;
  readonly errors?: number | readonly unknown[];
}

interface Decoder {
  decode(bytes: Uint8Array): Output | Promise<Output>;
  flush?(): Output | Promise<Output>;
  free(): void;
}

/** Small, since a few kilobytes of silence can be minutes long. */
const READ_BYTES = 16 << 10;
const MAX_PACKET_BYTES = 4 << 20;
const MAX_ALAC_FRAMES = 1 << 16;
const MAX_ADPCM_BLOCK_BYTES = 1 << 16;

/** Where each of WAV's channels lies among ALAC's, by channel count. */
const ALAC_ORDERS: Readonly<Record<number, readonly number[]>> = {
  3: [1, 2, 0],
  4: [1, 2, 0, 3],
  5: [1, 2, 0, 3, 4],
  6: [1, 2, 0, 5, 3, 4],
  7: [1, 2, 0, 6, 5, 3, 4],
  8: [3, 4, 0, 7, 5, 6, 1, 2],
};

const DECODERS: Record<
  Exclude<CodedAudio['codec'], 'flac'>,
  (audio: CodedAudio) => Promise<Decoder>
> = {
  mpeg: async () => (await import('@audio/decode-mp3')).decoder(),
  vorbis: async () => (await import('@audio/decode-vorbis')).decoder(),
  opus: async () => (await import('@audio/decode-opus')).decoder(),
  adpcm: async () => (await import('@audio/decode-wav')).decoder(),
  ima4: async () => (await import('@audio/decode-caf')).decoder(),
  aac: async ({ config: asc, gapless }) =>
    (await import('@audio/decode-aac')).decoder({ asc, gapless }),
  alac: async ({ config: alac, gapless }) =>
    (await import('@audio/decode-aac')).decoder({ alac, gapless }),
};

function* streamPieces(source: ByteSource, { offset, byteCount }: ByteSpan): Generator<Uint8Array> {
  for (let done = 0; done < byteCount; done += READ_BYTES) {
    yield source.read(offset + done, Math.min(READ_BYTES, byteCount - done));
  }
}

/** The bodies of the pages that carry audio, which have a place in time. */
function* oggPieces(source: ByteSource): Generator<Uint8Array> {
  for (let at = 0; source.ascii(at, 4) === 'OggS' && at + 27 < source.size; ) {
    const header = source.read(at, 27);
    const sizes = source.read(at + 27, header.readUInt8(26));
    const byteCount = sizes.reduce((sum, size) => sum + size, 0);
    at += 27 + sizes.length + byteCount;
    if (header.readBigInt64LE(6) !== 0n) yield source.read(at - byteCount, byteCount);
  }
}

/** The decoder would allocate whatever length a packet claims for itself. */
function isAlacTooLong(packet: Uint8Array): boolean {
  const bits = new BitReader(packet, 0);
  return (bits.unsigned(23) & 8) > 0 && bits.unsigned(32) > MAX_ALAC_FRAMES;
}

function* piecesOf(source: ByteSource, audio: CodedAudio): Generator<Uint8Array> {
  const { stream, packets = [], config, codec } = audio;
  for (const { offset, byteCount } of packets) {
    if (byteCount > MAX_PACKET_BYTES || offset + byteCount > source.size) {
      throw new RangeError('a packet is missing');
    }
    const packet = source.read(offset, byteCount);
    if (codec === 'alac' && isAlacTooLong(packet)) throw new RangeError('a packet is damaged');
    yield packet;
  }
  if (!stream) return;
  if (config) yield config;
  yield* streamPieces(source, stream);
  // Completes a last block that is cut short. `frameCount` says where the real frames end.
  if (codec === 'adpcm') yield new Uint8Array(MAX_ADPCM_BLOCK_BYTES);
}

function blockOf(
  { channelData, sampleRate }: Output,
  { codec, bits, channelCount }: CodedAudio,
): Block {
  const order = codec === 'alac' ? ALAC_ORDERS[channelData.length] : undefined;
  const planes = channelData
    .slice(0, channelCount)
    .map((own, channel) => channelData[order?.[channel] ?? channel] ?? own);
  if (!bits) return { planes, rate: sampleRate };
  const scale = 2 ** (bits - 1);
  const toWhole = (sample: number): number => Math.min(scale - 1, Math.round(sample * scale));
  return { planes: planes.map((plane) => new Float64Array(plane).map(toWhole)), rate: sampleRate };
}

/** A codec that gives up still leaves us the audio before that point. */
export async function* blocksOf(
  source: ByteSource,
  audio: CodedAudio,
  onDamage: () => void,
): AsyncGenerator<Block> {
  const { codec, stream, rate = 0, channelCount = 0, bits = 0 } = audio;
  if (codec === 'flac') {
    const pieces = stream ? streamPieces(source, stream) : oggPieces(source);
    for (const planes of flacFrames(pieces, { rate, channelCount, bits }, onDamage)) {
      yield { planes, rate };
    }
    return;
  }
  const decoder = await DECODERS[codec](audio);
  const checked = (output: Output): Block => {
    if (typeof output.errors === 'number' ? output.errors : output.errors?.length) onDamage();
    return blockOf(output, audio);
  };
  try {
    for (const piece of piecesOf(source, audio)) yield checked(await decoder.decode(piece));
    if (decoder.flush) yield checked(await decoder.flush());
  } catch (error) {
    if (error instanceof FormatError) throw error;
    onDamage();
  } finally {
    decoder.free();
  }
}
