/**
 * The cache's one owner: it names the entries, puts them in, and decides when they go.
 * What a decoding thread calls is synchronous, and takes a `Room` from the main thread.
 */
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { access, constants, copyFile, link, mkdir, rm, stat, utimes } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { cacheBytes, cacheFolders } from './cache-settings.ts';
import { isDiskFull, QrtError } from './errors.ts';
import { CHANGED, identityFrom } from './file-stamp.ts';
import { removeLeftovers, temporaryName } from './leftovers.ts';
import { writeOutputFile } from './output-file.ts';
import { SerialQueue } from './serial-queue.ts';

/** In every key. Raising it disowns all that is in the cache, which then ages out. */
const GENERATION = 2;
const RECENT_ENTRIES = 8;
/** Longer than any job that may yet ask after a mark. */
const LONE_MARK_MS = 24 * 60 * 60 * 1000;

export interface Room {
  readonly maxBytes: number;
  /** Entries that are about to be read, and must stay. */
  readonly keep: readonly string[];
  readonly isTrimDue?: boolean;
}

const queue = new SerialQueue();
const handedOut = new Set<string>();
let recentPaths: string[] = [];
/** So that the first entry of a process trims the cache. */
let bytesSinceTrim = Infinity;
const sweeps = new Map<string, Promise<void>>();

async function prepare(folder: string): Promise<string> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await access(folder, constants.W_OK);
  if (!sweeps.has(folder)) sweeps.set(folder, removeLeftovers(folder));
  await sweeps.get(folder);
  return folder;
}

/** `key` must tell all that the entry is made from. Its parts may add a dot and a suffix. */
export async function entryPathOf(key: string): Promise<string> {
  // A bad setting is refused here, ahead of work that has no way to fail.
  cacheBytes();
  const [usual, spare] = cacheFolders();
  const folder = await prepare(usual).catch(() => prepare(spare));
  const digest = createHash('sha256').update(`${GENERATION} ${key}`).digest('hex');
  return join(folder, digest.slice(0, 32));
}

/** Spares an entry that something waits for, until several more have been asked for. */
export function keepAwhile(path: string): void {
  recentPaths = [path, ...recentPaths.filter((each) => each !== path)].slice(0, RECENT_ENTRIES);
}

const roomNow = (): Room => ({ maxBytes: cacheBytes(), keep: [...handedOut, ...recentPaths] });

/** Counts `byteCount` as added, since the folder is too long to look through for each entry. */
export function roomFor(byteCount: number): Room {
  bytesSinceTrim += byteCount;
  const isTrimDue = bytesSinceTrim >= cacheBytes() / 16;
  if (isTrimDue) bytesSinceTrim = 0;
  return { ...roomNow(), isTrimDue };
}

interface Entry {
  readonly path: string;
  readonly stem: string;
  readonly size: number;
  readonly usedMs: number;
}

/** The one used longest ago comes first. What is still being written is not an entry yet. */
function entriesIn(folder: string): Entry[] {
  const entries = (existsSync(folder) ? readdirSync(folder) : []).flatMap((name) => {
    const path = join(folder, name);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats || name.endsWith('.part')) return [];
    const usedMs = Math.max(stats.mtimeMs, stats.atimeMs);
    return { path, stem: name.replace(/\..*/, ''), size: stats.size, usedMs };
  });
  return entries.sort((a, b) => a.usedMs - b.usedMs);
}

function tryToRemove(path: string): boolean {
  try {
    rmSync(path, { force: true });
    return true;
  } catch {
    // On Windows, another process may have it open.
    return false;
  }
}

/**
 * Drops the oldest entries, to the amount that `excessOf` gives for the cache's size. False if none
 * could go. An empty entry is a mark on the others of its stem, and outlasts them.
 */
function dropOldest(
  folder: string,
  keep: readonly string[],
  excessOf: (totalBytes: number) => number,
): boolean {
  const entries = entriesIn(folder);
  const filled = entries.filter(({ size }) => size > 0);
  const excessBytes = excessOf(filled.reduce((sum, { size }) => sum + size, 0));
  let droppedBytes = 0;
  for (const { path, size } of filled) {
    if (droppedBytes >= excessBytes) break;
    if (!keep.includes(path) && tryToRemove(path)) droppedBytes += size;
  }
  const stems = new Set(filled.map(({ stem }) => stem));
  for (const { path, stem, usedMs } of entries) {
    if (!stems.has(stem) && usedMs < Date.now() - LONE_MARK_MS) tryToRemove(path);
  }
  return droppedBytes > 0;
}

function trim(folder: string, { maxBytes, keep }: Room): void {
  dropOldest(folder, keep, (totalBytes) => totalBytes - maxBytes);
}

/**
 * Gives a function that makes room after a failed write, and says whether to try again. Finding
 * nothing to drop is forgiven once, since another thread may just have dropped it all.
 */
function recoveryFor(entry: string, byteCount: number): (error: unknown, room: Room) => boolean {
  const excessOf = (totalBytes: number): number => Math.max(byteCount, totalBytes / 2);
  let fruitlessCount = 0;
  return (error, { keep }) =>
    isDiskFull(error) && (dropOldest(dirname(entry), keep, excessOf) || ++fruitlessCount < 2);
}

/** Runs `write` again for as long as it finds the disk full and old entries can make way. */
export async function withRoom(
  entry: string,
  byteCount: number,
  write: () => Promise<unknown>,
): Promise<void> {
  const recovers = recoveryFor(entry, byteCount);
  for (;;) {
    try {
      await write();
      return;
    } catch (error) {
      if (!recovers(error, roomNow())) throw error;
    }
  }
}

export const hasEntry = (path: string, byteCount: number): boolean =>
  statSync(path, { throwIfNoEntry: false })?.size === byteCount;

/** `undefined` unless it is there, and whole. */
export function readEntry(path: string, byteCount: number): Uint8Array | undefined {
  try {
    const bytes = new Uint8Array(readFileSync(path));
    return bytes.length === byteCount ? bytes : undefined;
  } catch {
    return undefined;
  }
}

/** The entry appears only whole. */
export function storeEntry(path: string, content: NodeJS.TypedArray, room: Room): void {
  const temporaryPath = temporaryName(`${path}.`);
  const recovers = recoveryFor(path, content.byteLength);
  for (;;) {
    try {
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      writeFileSync(temporaryPath, content);
      renameSync(temporaryPath, path);
      break;
    } catch (error) {
      tryToRemove(temporaryPath);
      // On Windows, another process may have made the same entry, and have it open.
      if (hasEntry(path, content.byteLength)) break;
      if (!recovers(error, room)) throw error;
    }
  }
  if (room.isTrimDue) trim(dirname(path), { ...room, keep: [path, ...room.keep] });
}

const touch = (path: string): Promise<boolean> =>
  utimes(path, new Date(), new Date()).then(
    () => true,
    () => false,
  );

/** Gives an entry a second name, which outlasts its being dropped. False if it is not there whole. */
export async function copyOut(entry: string, path: string, byteCount: number): Promise<boolean> {
  try {
    if (!(await touch(entry))) return false;
    await link(entry, path).catch(() => copyFile(entry, path));
    if (hasEntry(path, byteCount)) return true;
    await rm(entry);
  } catch {
    // It has just been dropped.
  }
  await rm(path, { force: true });
  return false;
}

/** Makes an entry of a finished file, unless it would push out all the rest and still not fit. */
export async function copyIn(path: string, entry: string, byteCount: number): Promise<void> {
  if (byteCount === 0 || byteCount > cacheBytes()) return;
  await link(path, entry).catch(() => writeEntry(entry, (copy) => copyFile(path, copy)));
  trim(dirname(entry), roomNow());
}

type Fill = (outputPath: string) => Promise<unknown>;

function writeEntry(path: string, fill: Fill): Promise<void> {
  return withRoom(path, 0, () => writeOutputFile(path, fill, { isExpendable: true }));
}

/** The path of an entry, which this process will not drop. One is made at a time. */
export function cachedEntry(key: string, fill: Fill): Promise<string> {
  return queue.run(async () => {
    const path = await entryPathOf(key);
    handedOut.add(path);
    if (!(await touch(path))) {
      await writeEntry(path, fill);
      trim(dirname(path), roomNow());
    }
    return path;
  });
}

export interface Recipe {
  /** Tells this result from others of the same file. It changes whenever `fill` does. */
  readonly name: string;
  readonly fill: Fill;
}

/** As `cachedEntry`, for what `recipe` makes of a file. Nothing is kept if that changes meanwhile. */
export async function cachedFile(sourcePath: string, { name, fill }: Recipe): Promise<string> {
  const identity = identityFrom(await stat(sourcePath));
  return cachedEntry(`${name} ${identity}`, async (outputPath) => {
    await fill(outputPath);
    if (identityFrom(await stat(sourcePath)) !== identity)
      throw new QrtError(`cannot read ${sourcePath}: ${CHANGED}`);
  });
}
