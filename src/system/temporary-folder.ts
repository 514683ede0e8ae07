import { mkdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from './errors.ts';
import { removeLeftovers, temporaryName } from './leftovers.ts';

const PREFIX = 'qrt-';

/** If this process is killed, a later one removes it. */
export async function makeTemporaryFolder(): Promise<string> {
  await removeLeftovers(tmpdir(), PREFIX);
  const folder = join(tmpdir(), temporaryName(PREFIX));
  await mkdir(folder, { mode: 0o700 }).catch((error) => {
    throw fileError('make a folder in', tmpdir(), error);
  });
  return folder;
}

/** The folder, and all in it, is removed once `use` has settled. */
export async function withTemporaryFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = await makeTemporaryFolder();
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
