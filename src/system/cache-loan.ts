/** A cache entry under a name of this process's own, which lasts even if the cache is cleared. */
import { rmSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { loanFolders } from './cache-settings.ts';
import { copyIn, copyOut, entryPathOf, withRoom } from './file-cache.ts';
import { removeLeftovers, temporaryName } from './leftovers.ts';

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
  const [wanted, spare] = loanFolders();
  const folder = await mkdir(wanted, { recursive: true, mode: 0o700 }).then(
    () => wanted,
    () => spare,
  );
  return join(folder, temporaryName(PREFIX));
}

/**
 * Puts the entry for `key` at the borrower's path, for as long as that object lives. If there is
 * none, `fill` writes it there, and says whether the result is fit for the cache.
 */
export async function takeLoan(
  borrower: { readonly path: string },
  key: string,
  byteCount: number,
  fill: () => Promise<boolean>,
): Promise<void> {
  const { path } = borrower;
  await removeLeftovers(dirname(path), PREFIX);
  loanPaths.add(path);
  borrowers.register(borrower, path);
  const entry = await entryPathOf(key);
  if (await copyOut(entry, path, byteCount)) return;
  let isFit = false;
  try {
    await withRoom(entry, byteCount, async () => {
      await rm(path, { force: true });
      await writeFile(path, '', { flag: 'wx' });
      isFit = await fill();
    });
  } catch (error) {
    giveBack(path);
    throw error;
  }
  // A cache that is full or gone costs only time.
  if (isFit) await copyIn(path, entry, byteCount).catch(() => undefined);
}
