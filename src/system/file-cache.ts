/** Files made from other files, kept in a folder of bounded size. */
import { createHash } from 'node:crypto';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { access, constants, mkdir, stat, utimes } from 'node:fs/promises';
import { tmpdir, userInfo } from 'node:os';
import { dirname, join } from 'node:path';
import { writeOutputFile } from './output-file.ts';
import { SerialQueue } from './serial-queue.ts';
import { userFolder } from './user-folders.ts';

const DEFAULT_CACHE_MEGABYTES = 4096;

const queue = new SerialQueue();
/** Entries that this process has handed out, and so must not remove. */
export const filesInUse = new Set<string>();

export const cacheBytes = (): number =>
  Number(process.env.QRT_CACHE_MB || DEFAULT_CACHE_MEGABYTES) * 2 ** 20;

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

/** Removes the entries that were used longest ago. Empty ones are marks, and stay. */
export function trimCache(
  folder: string,
  keep: ReadonlySet<string>,
  maxBytes = cacheBytes(),
): void {
  let room = maxBytes;
  const entries = readdirSync(folder).flatMap((name) => {
    const path = join(folder, name);
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.size
      ? { path, size: stats.size, usedMs: Math.max(stats.mtimeMs, stats.atimeMs) }
      : [];
  });
  for (const { path, size, usedMs } of entries.sort((a, b) => b.usedMs - a.usedMs)) {
    room -= size;
    const isBeingWritten = path.endsWith('.part') && usedMs > Date.now() - 60_000;
    try {
      if (room < 0 && !keep.has(path) && !isBeingWritten) rmSync(path);
    } catch {
      // Another process has removed it, or has it open.
    }
  }
}

/** Where to keep what `recipeName` makes of a file as it is now. */
export async function cachePathFor(sourcePath: string, recipeName: string): Promise<string> {
  const { dev, ino, size, mtimeMs, ctimeMs } = await stat(sourcePath);
  return cachePathOfKey([recipeName, dev, ino, size, mtimeMs, ctimeMs].join());
}

export async function cachePathOfKey(key: string): Promise<string> {
  return join(await cacheFolder(), createHash('sha256').update(key).digest('hex').slice(0, 32));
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
    const path = await cachePathFor(sourcePath, recipe.name);
    filesInUse.add(path);
    const isThere = await utimes(path, new Date(), new Date()).then(
      () => recipe.isWhole?.(path) ?? true,
      () => false,
    );
    if (!isThere) {
      await writeOutputFile(path, recipe.fill, { isExpendable: true });
      trimCache(dirname(path), filesInUse);
    }
    return path;
  });
}
