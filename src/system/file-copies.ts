/** Copies that are made once: where the same content is there already, that file serves. */
import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { copyFile, readFile, stat, writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { fileError } from './errors.ts';
import { writeNewFile } from './output-file.ts';
import { numberedPath } from './replace-file.ts';

async function digestOf(path: string, signal?: AbortSignal): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(createReadStream(path), hash, { signal }).catch((error) => {
    throw fileError('read', path, error);
  });
  return hash.digest('hex');
}

/** False if `other` is not there. */
export async function haveSameContent(
  path: string,
  other: string,
  signal?: AbortSignal,
): Promise<boolean> {
  const [mine, theirs] = await Promise.all(
    [path, other].map((each) => stat(each).catch(() => undefined)),
  );
  if (!theirs?.isFile() || theirs.size !== mine?.size) return false;
  return (await digestOf(path, signal)) === (await digestOf(other, signal));
}

export async function hasContent(path: string, bytes: Buffer): Promise<boolean> {
  const stats = await stat(path).catch(() => undefined);
  return Boolean(
    stats?.isFile() && stats.size === bytes.length && bytes.equals(await readFile(path)),
  );
}

/** As `keepCopy`, for content that is in no file yet. */
export async function keepContent(bytes: Buffer, wanted: string): Promise<string> {
  for (let count = 1; existsSync(numberedPath(wanted, count)); count++) {
    const path = numberedPath(wanted, count);
    if (await hasContent(path, bytes)) return path;
  }
  return writeNewFile(wanted, (path) => writeFile(path, bytes));
}

/** Gives the path of a copy: `wanted`, or "name 2" and so on if another file has that name. */
export async function keepCopy(
  source: string,
  wanted: string,
  fill = (path: string): Promise<void> => copyFile(source, path),
): Promise<string> {
  for (let count = 1; existsSync(numberedPath(wanted, count)); count++) {
    const path = numberedPath(wanted, count);
    if (await haveSameContent(source, path)) return path;
  }
  return writeNewFile(wanted, fill);
}
