/** A cache entry under a name of this process's own, which lasts even if the cache is cleared. */
import { rmSync } from 'node:fs';
import { copyFile, link, mkdir, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { cachePathOfKey, filesInUse, trimCache } from './file-cache.ts';
import { removeLeftovers, temporaryName } from './leftovers.ts';
import { writeOutputFile } from './output-file.ts';
import { userFolder } from './user-folders.ts';

const PREFIX = 'qrt-loan-';

const loanPaths = new Set<string>();

function giveBack(path: string): void {
  loanPaths.delete(path);
  try {
    rmSync(path, { force: true });
  } catch {
    // A later process removes it as a leftover.
  }
}

const borrowers = new FinalizationRegistry(giveBack);
process.once('exit', () => loanPaths.forEach(giveBack));

/** Where a loan may be put. No file is there yet. */
export async function newLoanPath(): Promise<string> {
  const wanted = join(userFolder('state'), 'in-use');
  const folder = await mkdir(wanted, { recursive: true, mode: 0o700 }).then(
    () => wanted,
    () => tmpdir(),
  );
  return join(folder, temporaryName(PREFIX));
}

async function borrow(entry: string, path: string, byteCount: number): Promise<boolean> {
  try {
    await utimes(entry, new Date(), new Date());
    await link(entry, path).catch(() => copyFile(entry, path));
    if ((await stat(path)).size === byteCount) return true;
    await rm(entry);
  } catch {
    // It was never made, or has just been removed.
  }
  await rm(path, { force: true });
  return false;
}

async function deposit(path: string, entry: string): Promise<void> {
  await link(path, entry).catch(() =>
    writeOutputFile(entry, (copy) => copyFile(path, copy), { isExpendable: true }),
  );
  trimCache(dirname(entry), filesInUse);
}

/**
 * Puts the entry for `key` at the borrower's path, for as long as that object lives. If there is
 * none, `fill` writes it there, and the cache gets it only when it is whole.
 */
export async function takeLoan(
  borrower: { readonly path: string },
  key: string,
  byteCount: number,
  fill: () => Promise<unknown>,
): Promise<void> {
  const { path } = borrower;
  await removeLeftovers(dirname(path), PREFIX);
  loanPaths.add(path);
  borrowers.register(borrower, path);
  const entry = await cachePathOfKey(key);
  if (await borrow(entry, path, byteCount)) return;
  try {
    await writeFile(path, '', { flag: 'wx' });
    await fill();
  } catch (error) {
    giveBack(path);
    throw error;
  }
  // A cache that is full or gone costs only time.
  if (byteCount > 0) await deposit(path, entry).catch(() => undefined);
}
