/**
 * A thread that runs the codecs. Its own work with files is all synchronous, since the mixer may be
 * holding every thread of Node's pool while it waits for a block.
 */
import {
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { parentPort, threadId } from 'node:worker_threads';
import { causeOf } from '../../system/errors.ts';
import { trimCache } from '../../system/file-cache.ts';
import { stampNow } from '../../system/file-stamp.ts';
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

export interface BlockRequest {
  readonly file: CodedFile;
  readonly block: number;
  /** An outline is the block's waveform, which is kept in place of its samples. */
  readonly kind: 'samples' | 'outline';
  /** Given when the cache is due to be trimmed. The files of `keep` must stay. */
  readonly trim?: { readonly maxBytes: number; readonly keep: readonly string[] };
}

export interface BlockReply {
  readonly error?: string;
  readonly isDamaged?: boolean;
  readonly outline?: Int16Array;
}

const MOST_OPEN_FILES = 8;
const readers = new Map<string, BlockReader>();

function readerOf(file: CodedFile): BlockReader {
  if (stampNow(file.path) !== file.stamp)
    throw new FormatError('it has changed since it was loaded');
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

function store(path: string, content: NodeJS.TypedArray): void {
  const temporaryPath = `${path}.${process.pid}-${threadId}.part`;
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeFileSync(temporaryPath, content);
    renameSync(temporaryPath, path);
  } catch (error) {
    rmSync(temporaryPath, { force: true });
    // On Windows, another process may have made the same block, and have it open.
    if (existsSync(path)) return;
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

async function serve({ file, block, kind, trim }: BlockRequest): Promise<BlockReply> {
  const { frameCount, channelCount, format } = shapeOf(file.audio);
  const frames = Math.min(BLOCK_FRAMES, frameCount - block * BLOCK_FRAMES);
  const isOutline = kind === 'outline';
  const path = blockPath(file, block) + (isOutline ? '.outline' : '');
  const byteCount = isOutline
    ? 4 * Math.ceil(frames / OUTLINE_BIN_FRAMES)
    : frames * channelCount * format.byteCount;
  if (statSync(path, { throwIfNoEntry: false })?.size === byteCount) {
    return isOutline ? { outline: new Int16Array(new Uint8Array(readFileSync(path)).buffer) } : {};
  }
  const decoded = await readerOf(file).read(block);
  if (decoded.isDamaged) store(damagePath(file.cachePath), new Uint8Array());
  const outline = isOutline ? outlineOf(decoded, channelCount) : undefined;
  store(path, outline ?? decoded.samples);
  if (trim) trimCache(dirname(path), new Set([path, ...trim.keep]), trim.maxBytes);
  return { outline, isDamaged: decoded.isDamaged };
}

// Some codecs print their own complaints, which would land in the middle of ours.
for (const level of ['log', 'warn', 'error'] as const) console[level] = () => undefined;

parentPort?.on('message', async (request: BlockRequest) => {
  const reply = await serve(request).catch((error): BlockReply => {
    const context =
      error instanceof FormatError ? '' : `its ${request.file.audio.name} cannot be decoded: `;
    return { error: context + causeOf(error) };
  });
  parentPort?.postMessage(reply);
});
