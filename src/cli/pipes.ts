/** Soundfiles need random access, so those on a pipe pass through a temporary file. */
import { createReadStream, createWriteStream, existsSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { codeOf, fileError, UsageError } from '../system/errors.ts';
import { withTemporaryFolder } from '../system/temporary-folder.ts';

export function isPipe(path: string): boolean {
  return path === '-' || (existsSync(path) && statSync(path).isFIFO());
}

/** Calls `use` with the path of an ordinary file, and the name for messages. */
export function withInputFile<T>(
  path: string,
  signal: AbortSignal | undefined,
  use: (path: string, name: string) => Promise<T>,
): Promise<T> {
  if (!isPipe(path)) return use(path, path);
  const name = path === '-' ? '<stdin>' : path;
  return withTemporaryFolder(async (folder) => {
    const copy = join(folder, `input${extname(path)}`);
    const pipe = path === '-' ? process.stdin : createReadStream(path);
    await pipeline(pipe, createWriteStream(copy), { signal }).catch((error) => {
      throw fileError('keep a copy of', name, error);
    });
    return use(copy, name);
  });
}

export function withOutputFile<T>(path: string, fill: (path: string) => Promise<T>): Promise<T> {
  if (!isPipe(path)) return fill(path);
  if (path === '-' && process.stdout.isTTY) {
    throw new UsageError('standard output is a terminal; send the audio to a file or a pipe');
  }
  return withTemporaryFolder(async (folder) => {
    const copy = join(folder, `output${extname(path)}`);
    const result = await fill(copy);
    const pipe = path === '-' ? process.stdout : createWriteStream(path);
    await pipeline(createReadStream(copy), pipe, { end: path !== '-' }).catch((error) => {
      if (codeOf(error) !== 'EPIPE') throw fileError('write', path, error);
    });
    return result;
  });
}
