/**
 * A thread that runs the codecs. Its own work with files is all synchronous, since the mixer may be
 * holding every thread of Node's pool while it waits for a block.
 */
import { dirname } from 'node:path';
import { parentPort } from 'node:worker_threads';
import type { NativePeakReport } from '../../system/addon-types.ts';
import { causeOf, codeOf, isOutOfMemory } from '../../system/errors.ts';
import { hasEntry, type Room, readEntry, storeEntry } from '../../system/file-cache.ts';
import {
  BLOCK_FRAMES,
  blockPath,
  type CodedFile,
  damagePath,
  OUTLINE_BIN_FRAMES,
  shapeOf,
} from '../base/block-grid.ts';
import { FormatError } from '../base/byte-source.ts';
import { type Block, BlockReader } from './block-reader.ts';
import { type BlockOutput, writeBlock } from './write-block.ts';

export interface BlockRequest {
  readonly file: CodedFile;
  readonly block: number;
  /** An outline is the block's waveform, which is kept in place of its samples. */
  readonly kind: 'samples' | 'outline';
  /** The samples go here, and not into the cache. */
  readonly output?: BlockOutput;
}

export interface BlockReply {
  readonly error?: string;
  readonly isDamaged?: boolean;
  readonly outline?: Int16Array;
  /** Of what went to an `output`, or the system's error if it could not. */
  readonly peaks?: NativePeakReport;
  readonly writeError?: { readonly message: string; readonly code: string };
}

const MOST_OPEN_FILES = 8;
const readers = new Map<string, BlockReader>();

function readerOf(file: CodedFile): BlockReader {
  const reader = readers.get(file.cachePath) ?? new BlockReader(file);
  readers.delete(file.cachePath);
  readers.set(file.cachePath, reader);
  for (const [key, oldest] of readers) {
    if (readers.size <= MOST_OPEN_FILES) break;
    oldest.close();
    readers.delete(key);
  }
  return reader;
}

function store(path: string, content: NodeJS.TypedArray, room: Room): void {
  try {
    storeEntry(path, content, room);
  } catch (error) {
    throw new FormatError(`its audio cannot be kept in ${dirname(path)}: ${causeOf(error)}`);
  }
}

function outlineOf({ samples }: Block, channelCount: number): Int16Array {
  const scale =
    samples instanceof Float32Array ? 32767 : samples instanceof Int32Array ? 2 ** -16 : 1;
  const binSamples = OUTLINE_BIN_FRAMES * channelCount;
  const outline = new Int16Array(2 * Math.ceil(samples.length / binSamples));
  const toWord = (value: number): number =>
    Math.max(-32767, Math.min(32767, Math.round(value * scale)));
  for (let bin = 0, at = 0; at < samples.length; bin++) {
    let low = samples[at] as number;
    let high = low;
    for (const end = Math.min(samples.length, at + binSamples); at < end; at++) {
      const sample = samples[at] as number;
      if (sample < low) low = sample;
      if (sample > high) high = sample;
    }
    outline[2 * bin] = toWord(low);
    outline[2 * bin + 1] = toWord(high);
  }
  return outline;
}

async function decode(file: CodedFile, block: number, room: Room): Promise<Block> {
  const decoded = await readerOf(file).read(block);
  if (decoded.isDamaged)
    store(damagePath(file.cachePath), new Uint8Array(), { ...room, isTrimDue: false });
  return decoded;
}

function deliver(decoded: Block, { file, block }: BlockRequest, output: BlockOutput): BlockReply {
  try {
    return { peaks: writeBlock(decoded, block, shapeOf(file.audio).channelCount, output) };
  } catch (error) {
    const code = codeOf(error);
    if (!code) throw error;
    return { writeError: { message: causeOf(error), code } };
  }
}

async function serve(request: BlockRequest, room: Room): Promise<BlockReply> {
  const { file, block, kind, output } = request;
  if (output) return deliver(await decode(file, block, room), request, output);
  const { frameCount, channelCount, format } = shapeOf(file.audio);
  const frames = Math.min(BLOCK_FRAMES, frameCount - block * BLOCK_FRAMES);
  const isOutline = kind === 'outline';
  const path = blockPath(file, block) + (isOutline ? '.outline' : '');
  const byteCount = isOutline
    ? 4 * Math.ceil(frames / OUTLINE_BIN_FRAMES)
    : frames * channelCount * format.byteCount;
  const kept = isOutline && readEntry(path, byteCount);
  if (kept) return { outline: new Int16Array(kept.buffer) };
  if (!isOutline && hasEntry(path, byteCount)) return {};
  const decoded = await decode(file, block, room);
  const outline = isOutline ? outlineOf(decoded, channelCount) : undefined;
  store(path, outline ?? decoded.samples, room);
  return { outline, isDamaged: decoded.isDamaged };
}

// Some codecs print their own complaints, which would land in the middle of ours.
for (const level of ['log', 'warn', 'error'] as const) console[level] = () => undefined;

parentPort?.on('message', async ([request, room]: [BlockRequest, Room]) => {
  const reply = await serve(request, room).catch((error): BlockReply => {
    const context =
      error instanceof FormatError || isOutOfMemory(error)
        ? ''
        : `its ${request.file.audio.name} cannot be decoded: `;
    return { error: context + causeOf(error) };
  });
  parentPort?.postMessage(reply);
});
