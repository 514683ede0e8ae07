/** libFLAC makes a run of frames. At this level each depends only on its own samples. */
import { createRequire } from 'node:module';
import type { SampleFormat } from '../../system/addon-types.ts';
import { integersOf } from './encoder.ts';
import { MAX_GROWTH_BYTES, renumberFrame } from './flac-renumber.ts';
import { type FrameSource, readFrames } from './frame-source.ts';

/** Up to 128 blocks, from the start of one. */
export interface FlacRunTask {
  readonly codec: 'flac';
  readonly source: FrameSource;
  readonly rate: number;
  readonly channelCount: number;
  readonly format: SampleFormat;
  readonly blockFrames: number;
  readonly firstFrame: number;
  readonly frameCount: number;
  /** That of an earlier run of the file, to be used again. */
  readonly memory?: SharedArrayBuffer;
}

export interface FlacRun {
  /** Holds both `samples` and `encoded`. */
  readonly memory: SharedArrayBuffer;
  readonly samples: Uint8Array;
  readonly encoded: Uint8Array;
  /** The encoded length of each block. */
  readonly blockBytes: readonly number[];
}

interface LibFlac {
  readonly _module: { readonly HEAP32: Int32Array };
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
  FLAC__stream_encoder_delete(encoder: number): void;
}

const LEVEL = 5;
/** More than the headers and checks of a frame whose samples are stored as they are. */
const MAX_OVERHEAD_BYTES = 64 + MAX_GROWTH_BYTES;
/** Among the words of libFLAC's `FLAC__StreamEncoderProtected`. */
const [MD5_WORD, SHAPE_WORD] = [3, 6];

let library: Promise<LibFlac> | undefined;

async function loadLibFlac(): Promise<LibFlac> {
  // Where there is a `fetch`, the package tries it on a path. This thread has no other use for it.
  Reflect.deleteProperty(globalThis, 'fetch');
  const flac: LibFlac = createRequire(import.meta.url)('libflacjs')('min.wasm');
  if (!flac.isReady()) await new Promise<void>((resolve) => flac.on('ready', resolve));
  return flac;
}

/** A run's checksum is of no use, and the package does not export the function that stops it. */
function skipMd5({ _module: { HEAP32 } }: LibFlac, encoder: number, shape: number[]): void {
  const settings = HEAP32.subarray((HEAP32[encoder / 4] as number) / 4);
  if (shape.every((value, at) => settings[SHAPE_WORD + at] === value)) settings[MD5_WORD] = 0;
}

function check(isGood: boolean): void {
  if (!isGood) throw new Error('the FLAC encoder failed');
}

export async function encodeFlacRun(task: FlacRunTask): Promise<FlacRun> {
  const { rate, channelCount, format, blockFrames, firstFrame, frameCount } = task;
  library ??= loadLibFlac();
  const flac = await library;
  const [bits, frameBytes] = [8 * format.byteCount, channelCount * format.byteCount];
  const sampleBytes = frameCount * frameBytes;
  // A side channel has one bit more.
  const mostBlockBytes = blockFrames * frameBytes + blockFrames / 8 + MAX_OVERHEAD_BYTES;
  const memory =
    task.memory ??
    new SharedArrayBuffer(sampleBytes + Math.ceil(frameCount / blockFrames) * mostBlockBytes);
  const [samples, room] = [
    Buffer.from(memory, 0, sampleBytes),
    new Uint8Array(memory, sampleBytes),
  ];
  readFrames(task.source, firstFrame * frameBytes, samples);

  const blockBytes: number[] = [];
  let [framesDone, bytesDone] = [0, 0];
  const onBlock = (bytes: Uint8Array, _byteCount: number, count: number): void => {
    if (count === 0) return;
    const number = (firstFrame + framesDone) / blockFrames;
    const byteCount = renumberFrame(bytes, number, room.subarray(bytesDone));
    blockBytes.push(byteCount);
    framesDone += count;
    bytesDone += byteCount;
  };
  const id = flac.create_libflac_encoder(rate, channelCount, bits, LEVEL, 0, false, blockFrames);
  check(id !== 0);
  skipMd5(flac, id, [channelCount, bits, rate, blockFrames]);
  check(flac.init_encoder_stream(id, onBlock) === 0);
  const integers = new Int32Array(blockFrames * channelCount);
  for (let at = 0; at < sampleBytes; at += blockFrames * frameBytes) {
    const own = integersOf(samples.subarray(at, at + blockFrames * frameBytes), task, integers);
    check(flac.FLAC__stream_encoder_process_interleaved(id, own, own.length / channelCount));
  }
  check(flac.FLAC__stream_encoder_finish(id) && framesDone === frameCount);
  flac.FLAC__stream_encoder_delete(id);
  return { memory, samples, encoded: room.subarray(0, bytesDone), blockBytes };
}
