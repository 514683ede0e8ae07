/** The worker thread that runs the codecs. It turns one file at a time into interleaved samples. */
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import type { SampleFormat } from '../../system/addon-types.ts';
import { causeOf } from '../../system/errors.ts';
import { ByteSource, FormatError } from '../byte-source.ts';
import { checkLimits } from '../header.ts';
import { type Block, blocksOf } from './codecs.ts';
import type { CodedAudio } from './coded-audio.ts';

export interface DecodeRequest {
  readonly path: string;
  readonly audio: CodedAudio;
  /** The samples are added to its end. */
  readonly outputPath: string;
}

export interface Decoded {
  readonly rate: number;
  readonly channelCount: number;
  readonly frameCount: number;
  readonly format: SampleFormat;
  readonly isDamaged: boolean;
}

export type DecodeReply = Decoded | { readonly error: string };

/** Counts blocks, so that the main thread can tell a long file from a stuck codec. */
const pulse = workerData as Int32Array;
const MAX_SECONDS = 24 * 60 * 60;

function interleave({ planes }: Block, count: number, bits?: number): NodeJS.TypedArray {
  const Samples = !bits ? Float32Array : bits <= 16 ? Int16Array : Int32Array;
  const samples = new Samples(count * planes.length);
  const toTop = bits ? 2 ** (8 * Samples.BYTES_PER_ELEMENT - bits) : 1;
  planes.forEach((plane, channel) => {
    for (let frame = 0; frame < count; frame++) {
      samples[frame * planes.length + channel] = (plane[frame] as number) * toTop;
    }
  });
  return samples;
}

async function decode(source: ByteSource, audio: CodedAudio, output: number): Promise<Decoded> {
  const { bits, codec, name } = audio;
  // A FLAC header's count may be out of date, so only ADPCM's is a limit.
  const limit = (codec === 'adpcm' ? audio.frameCount : undefined) ?? Infinity;
  let shape: { rate: number; channelCount: number } | undefined;
  let frameCount = 0;
  let isDamaged = false;
  const onDamage = (): void => {
    isDamaged = true;
  };
  for await (const block of blocksOf(source, audio, onDamage)) {
    Atomics.add(pulse, 0, 1);
    const { rate, planes } = block;
    const count = Math.min(planes[0]?.length ?? 0, limit - frameCount);
    if (count === 0) continue;
    shape ??= { rate, channelCount: planes.length };
    checkLimits(shape);
    if (rate !== shape.rate || planes.length !== shape.channelCount) {
      throw new FormatError('its rate or its number of channels changes part way through');
    }
    frameCount += count;
    if (frameCount > MAX_SECONDS * rate) throw new FormatError('it is over the limit of 24 hours');
    writeFileSync(output, interleave(block, count, bits));
  }
  if (!shape) throw new FormatError(`it has no ${name} audio that can be decoded`);
  const byteCount = bits && bits <= 16 ? 2 : 4;
  const format = { coding: bits ? 'signed' : 'float', byteCount, bigEndian: false } as const;
  return { ...shape, frameCount, format, isDamaged };
}

async function reply({ path, audio, outputPath }: DecodeRequest): Promise<DecodeReply> {
  let source: ByteSource | undefined;
  let output: number | undefined;
  try {
    source = new ByteSource(path);
    output = openSync(outputPath, 'a');
    return await decode(source, audio, output);
  } catch (error) {
    const context = error instanceof FormatError ? '' : `its ${audio.name} cannot be decoded: `;
    return { error: context + causeOf(error) };
  } finally {
    source?.close();
    if (output !== undefined) closeSync(output);
  }
}

// Some codecs print their own complaints, which would land in the middle of ours.
for (const level of ['log', 'warn', 'error'] as const) console[level] = () => undefined;

parentPort?.on('message', async (request: DecodeRequest) => {
  parentPort?.postMessage(await reply(request));
});
