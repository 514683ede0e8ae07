/** Where the cache lies and how large it may be. Every run needs these; few need the cache itself. */
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from './errors.ts';
import { removeLeftovers } from './leftovers.ts';
import { userFolder } from './user-folders.ts';

const DEFAULT_MEGABYTES = 4096;

export function cacheBytes(): number {
  const setting = process.env.QRT_CACHE_MB?.trim();
  const megabytes = setting ? Number(setting) : DEFAULT_MEGABYTES;
  if (Number.isFinite(megabytes) && megabytes >= 0) return megabytes * 2 ** 20;
  throw new UsageError(
    `QRT_CACHE_MB must be a number of megabytes, such as ${DEFAULT_MEGABYTES}, not "${setting}"`,
  );
}

/** The spare one serves where the usual one cannot be written. */
type Folders = readonly [usual: string, spare: string];

export const cacheFolders = (): Folders => [
  join(userFolder('cache'), 'decoded'),
  join(tmpdir(), `qrt-decoded-${process.getuid?.() ?? -1}`),
];

/** Apart from the cache, which anyone may clear at any time. */
export const loanFolders = (): Folders => [join(userFolder('state'), 'in-use'), tmpdir()];

/** Removes what killed processes were writing or had on loan. Never rejects. */
export async function clearAfterKills(): Promise<void> {
  const [loans, temporary] = loanFolders();
  await Promise.all([
    ...[...cacheFolders(), loans].map((folder) => removeLeftovers(folder)),
    removeLeftovers(temporary, 'qrt-'),
  ]);
}
