/** Files made from other files, kept in a folder of bounded size. */
import { createHash } from 'node:crypto';
import { access, constants, mkdir, readdir, rm, stat, utimes } from 'node:fs/promises';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { writeOutputFile } from './output-file.ts';
import { SerialQueue } from './serial-queue.ts';
import { userFolder } from './user-folders.ts';

const DEFAULT_CACHE_MEGABYTES = 4096;

const queue = new SerialQueue();
/** Entries that this process has handed out, and so must not remove. */
const inUse = new Set<string>();

function cacheFolder(): Promise<string> {
  const prepare = async (folder: string): Promise<string> => {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await access(folder, constants.W_OK);
    return folder;
  };
  return prepare(join(userFolder('cache'), 'decoded')).catch(() =>
    prepare(join(tmpdir(), `qrt-decoded-${userInfo().uid}`)),
  );
}

/** Removes the entries that were used longest ago. */
async function trimCache(folder: string): Promise<void> {
  let room = Number(process.env.QRT_CACHE_MB || DEFAULT_CACHE_MEGABYTES) * 2 ** 20;
  const paths = (await readdir(folder)).map((name) => join(folder, name));
  const entries = await Promise.all(
    paths.map(async (path) => ({ path, stats: await stat(path).catch(() => undefined) })),
  );
  entries.sort((a, b) => (b.stats?.mtimeMs ?? 0) - (a.stats?.mtimeMs ?? 0));
  for (const { path, stats } of entries) {
    room -= stats?.size ?? 0;
    if (room < 0 && !inUse.has(path)) await rm(path, { force: true }).catch(() => undefined);
  }
}

export interface Recipe {
  /** Tells this result from others of the same file. It changes whenever `fill` does. */
  readonly name: string;
  fill(outputPath: string): Promise<unknown>;
  isWhole?(entryPath: string): Promise<boolean>;
}

/** The path of what `recipe` makes of a file as it is now. One is made at a time. */
export function cachedFile(sourcePath: string, recipe: Recipe): Promise<string> {
  return queue.run(async () => {
    const { dev, ino, size, mtimeMs, ctimeMs } = await stat(sourcePath);
    const identity = [recipe.name, dev, ino, size, mtimeMs, ctimeMs].join();
    const folder = await cacheFolder();
    const path = join(folder, createHash('sha256').update(identity).digest('hex').slice(0, 32));
    inUse.add(path);
    const isThere = await utimes(path, new Date(), new Date()).then(
      () => recipe.isWhole?.(path) ?? true,
      () => false,
    );
    if (!isThere) {
      await writeOutputFile(path, recipe.fill, { isExpendable: true });
      await trimCache(folder);
    }
    return path;
  });
}
