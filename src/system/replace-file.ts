/** Gives a finished file its name. On Windows, a virus scanner or a player can stand in the way. */
import { constants, existsSync } from 'node:fs';
import { copyFile, rename, rm } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, QrtError } from './errors.ts';

const PATIENCE_MS = 3000;
const RETRY_INTERVAL_MS = 100;

/** The file is whole, but has another name than the one asked for. The message says which. */
export class KeptAside extends QrtError {}

/** The path itself for 1, and then "name 2" and so on. */
export function numberedPath(path: string, count: number): string {
  const { dir, name, ext } = parse(path);
  return count === 1 ? path : join(dir, `${name} ${count}${ext}`);
}

export function isHeld(error: unknown): boolean {
  return ['EPERM', 'EACCES', 'EBUSY'].includes(codeOf(error) ?? '');
}

export async function renamePatiently(from: string, to: string): Promise<void> {
  for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(RETRY_INTERVAL_MS)) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!isHeld(error) || Date.now() > deadline) throw error;
    }
  }
}

/** Gives where it now is. If the temporary file itself is held, it can still be copied. */
export async function keepAside(temporaryPath: string, wanted: string): Promise<string> {
  let count = 2;
  while (existsSync(numberedPath(wanted, count))) count++;
  const path = numberedPath(wanted, count);
  try {
    await rename(temporaryPath, path).catch(() =>
      copyFile(temporaryPath, path, constants.COPYFILE_EXCL),
    );
  } catch {
    return temporaryPath;
  }
  await rm(temporaryPath, { force: true }).catch(() => undefined);
  return path;
}
