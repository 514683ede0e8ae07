/** libFLAC makes the frames. It cannot seek in our file, so the blocks before them are made here. */
import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { usualMask } from '../base/channels.ts';
import type { Tags } from '../base/metadata.ts';
import type { WrittenAudio } from '../base/written-audio.ts';
import { isPicture } from '../tags/pictures.ts';
import { MAX_FLAC_BLOCK_BYTES, vorbisComments } from '../tags/tag-blocks.ts';
import { integersOf, type StartEncoder } from './encoder.ts';

interface LibFlac {
  isReady(): boolean;
  on(event: 'ready', listener: () => void): void;
  create_libflac_encoder(
    rate: number,
    channelCount: number,
    bits: number,
    level: number,
    frameCount: number,
    verifies: boolean,
    blockFrames: number,
  ): number;
  init_encoder_stream(
    encoder: number,
    write: (bytes: Uint8Array, byteCount: number, frameCount: number) => void,
  ): number;
  FLAC__stream_encoder_process_interleaved(
    encoder: number,
    samples: Int32Array,
    frameCount: number,
  ): boolean;
  FLAC__stream_encoder_finish(encoder: number): boolean;
}

const LEVEL = 5;
const BLOCK_FRAMES = 4096;
const SEEK_POINT_FRAMES = 100 * BLOCK_FRAMES;
const SEEK_POINT_BYTES = 18;
const BLOCK_TYPES = { streamInfo: 0, application: 2, seekTable: 3, comments: 4, picture: 6 };
const LAST_BLOCK = 0x80;

async function loadLibFlac(): Promise<LibFlac> {
  // Where there is a `fetch`, the package tries it on a path. This thread has no other use for it.
  Reflect.deleteProperty(globalThis, 'fetch');
  const flac: LibFlac = createRequire(import.meta.url)('libflacjs')('min.wasm');
  if (!flac.isReady()) await new Promise<void>((resolve) => flac.on('ready', resolve));
  return flac;
}

function block(type: number, body: Uint8Array): Buffer {
  if (body.length > MAX_FLAC_BLOCK_BYTES) throw new Error('FLAC holds up to 16 MB of tags');
  const head = Buffer.from([type, 0, 0, 0]);
  head.writeUIntBE(body.length, 1, 3);
  return Buffer.concat([head, body]);
}

/** With no mask, FLAC implies the usual speakers; a mask of 0 denies them. */
function tagsWithMask({ channelCount, metadata: { tags, channelMask = 0 } }: WrittenAudio): Tags {
  // Other programs put the surround pair of five or six channels at the sides, unless told.
  const isImplied = channelMask === usualMask(channelCount) && ![5, 6].includes(channelCount);
  if (channelCount <= 2 || isImplied) return tags;
  const mask = `0x${channelMask.toString(16).toUpperCase().padStart(4, '0')}`;
  return { ...tags, waveformatextensible_channel_mask: mask };
}

export const startFlac: StartEncoder = async (audio, append) => {
  const { rate, channelCount, frameCount } = audio;
  const bits = 8 * audio.format.byteCount;
  const info = Buffer.alloc(34);
  const seekTable = Buffer.alloc(SEEK_POINT_BYTES * Math.ceil(frameCount / SEEK_POINT_FRAMES));
  const { tagValues, extras = [] } = audio.metadata;
  const header = (): Buffer =>
    Buffer.concat([
      Buffer.from('fLaC'),
      block(BLOCK_TYPES.streamInfo, info),
      block(BLOCK_TYPES.seekTable, seekTable),
      ...extras.map((extra) =>
        block(BLOCK_TYPES[isPicture(extra) ? 'picture' : 'application'], extra.body),
      ),
      block(
        BLOCK_TYPES.comments | LAST_BLOCK,
        vorbisComments({ tags: tagsWithMask(audio), tagValues }),
      ),
    ]);
  append(header());

  const flac = await loadLibFlac();
  const md5 = createHash('md5');
  let [framesDone, bytesDone, leastBytes, mostBytes] = [0, 0, 0, 0];
  // The package prints what its callback throws, and goes on. So the file is written outside it.
  const unwritten: Buffer[] = [];
  const flush = (): void => append(Buffer.concat(unwritten.splice(0)));
  const onBlock = (bytes: Uint8Array, byteCount: number, blockFrames: number): void => {
    if (blockFrames === 0) return;
    if (framesDone % SEEK_POINT_FRAMES === 0) {
      const at = (framesDone / SEEK_POINT_FRAMES) * SEEK_POINT_BYTES;
      seekTable.writeBigUInt64BE(BigInt(framesDone), at);
      seekTable.writeBigUInt64BE(BigInt(bytesDone), at + 8);
      seekTable.writeUInt16BE(blockFrames, at + 16);
    }
    unwritten.push(Buffer.from(bytes));
    framesDone += blockFrames;
    bytesDone += byteCount;
    leastBytes = Math.min(leastBytes || byteCount, byteCount);
    mostBytes = Math.max(mostBytes, byteCount);
  };
  const check = (isGood: boolean): void => {
    if (!isGood) throw new Error('the FLAC encoder failed');
  };
  const id = flac.create_libflac_encoder(rate, channelCount, bits, LEVEL, 0, false, BLOCK_FRAMES);
  check(id !== 0 && flac.init_encoder_stream(id, onBlock) === 0);

  return {
    encode(bytes) {
      md5.update(bytes);
      const samples = integersOf(bytes, audio);
      const count = samples.length / channelCount;
      check(flac.FLAC__stream_encoder_process_interleaved(id, samples, count));
      flush();
    },
    finish() {
      check(flac.FLAC__stream_encoder_finish(id) && framesDone === frameCount);
      flush();
      info.writeUInt16BE(BLOCK_FRAMES, 0);
      info.writeUInt16BE(BLOCK_FRAMES, 2);
      info.writeUIntBE(leastBytes, 4, 3);
      info.writeUIntBE(mostBytes, 7, 3);
      const shape = (rate << 8) | ((channelCount - 1) << 5) | (bits - 1);
      info.writeBigUInt64BE((BigInt(shape) << 36n) | BigInt(frameCount), 10);
      md5.digest().copy(info, 18);
      return header();
    },
  };
};
