/** Gives the mixer a compressed file as blocks, each of which is decoded when it is first read. */
import { existsSync } from 'node:fs';
import { appendFile, readFile } from 'node:fs/promises';
import { addon } from '../../system/addon.ts';
import type { SourceLayout } from '../../system/addon-types.ts';
import { QrtError } from '../../system/errors.ts';
import { cachedEntry, entryPathOf } from '../../system/file-cache.ts';
import { BLOCK_FRAMES, blockPath, type CodedFile, shapeOf } from '../base/block-grid.ts';
import { type ByteSource, FormatError } from '../base/byte-source.ts';
import { checkLimits } from '../base/header.ts';
import type { SeekableAudio } from '../base/seekable-audio.ts';
import { decodeBlock, URGENCY } from './decoding-pool.ts';

/** Change this whenever a decoder comes to give other samples. */
const RECIPE = 'blocks 2';
const MAX_SECONDS = 24 * 60 * 60;
/** So short a file is decoded as it is opened, so that any damage is known at once. */
const BLOCKS_DECODED_AT_ONCE = 4;

/** By the path of their layouts. */
const files = new Map<string, CodedFile>();

export function codedFileOf({ path }: SourceLayout): CodedFile | undefined {
  return files.get(path);
}

export const blockCountOf = (frameCount: number): number => Math.ceil(frameCount / BLOCK_FRAMES);

async function failureOf(file: CodedFile, block: number): Promise<string> {
  const { error } = await decodeBlock({ file, block, kind: 'samples' }, URGENCY.now);
  return error ? `cannot read ${file.name}: ${error}` : '';
}

function serveMixer(): void {
  const supply = addon().supplyBlocks(async (ticket, path, block) =>
    supply.deliver(ticket, await failureOf(files.get(path) as CodedFile, block)),
  );
  // Node waits for its pool's threads as it exits.
  process.once('exit', supply.close);
}

export async function openCoded(
  { path, identity }: ByteSource,
  name: string,
  audio: SeekableAudio,
  stream = 1,
): Promise<{ rate: number; layout: SourceLayout }> {
  const { rate, ...shape } = shapeOf(audio);
  if (shape.frameCount === 0)
    throw new FormatError(`it has no ${audio.name} audio that can be decoded`);
  audio.parts.forEach(checkLimits);
  if (!(shape.frameCount <= MAX_SECONDS * rate))
    throw new FormatError('it is over the limit of 24 hours');
  const file = {
    path,
    name,
    audio,
    identity,
    cachePath: await entryPathOf(`${RECIPE} ${identity} ${stream}`),
  };
  if (files.size === 0) serveMixer();
  files.set(file.cachePath, file);

  const blocks = Array.from({ length: blockCountOf(shape.frameCount) }, (_, block) => block);
  if (blocks.length <= BLOCKS_DECODED_AT_ONCE) {
    const absent = blocks.filter((block) => !existsSync(blockPath(file, block)));
    const failure = (await Promise.all(absent.map((block) => failureOf(file, block)))).find(
      Boolean,
    );
    if (failure) throw new QrtError(failure);
  }
  return {
    rate,
    layout: { ...shape, path: file.cachePath, dataOffset: 0, blockFrames: BLOCK_FRAMES },
  };
}

/** The same frames in one plain file, for what reads them without the mixer. */
export async function joinBlocks(layout: SourceLayout): Promise<SourceLayout> {
  const file = codedFileOf(layout);
  if (!file) return layout;
  const blockCount = blockCountOf(layout.frameCount);
  const fill = async (path: string): Promise<void> => {
    for (let block = 0; block < blockCount; block++) {
      for (let next = block + 1; next < Math.min(blockCount, block + 16); next++) {
        void decodeBlock({ file, block: next, kind: 'samples' }, URGENCY.soon);
      }
      const failure = await failureOf(file, block);
      if (failure) throw new QrtError(failure);
      await appendFile(path, await readFile(blockPath(file, block)));
    }
  };
  const path = await cachedEntry(`${file.cachePath} joined`, fill);
  return { ...layout, path, blockFrames: undefined };
}
