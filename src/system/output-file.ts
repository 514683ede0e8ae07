import { constants, type Stats } from 'node:fs';
import { access, chmod, mkdir, open, realpath, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { codeOf, fileError, QrtError } from './errors.ts';
import { isBarredByWindows } from './find-file.ts';
import { hiddenPrefixFor, removeLeftovers, temporaryName } from './leftovers.ts';
import { isHeld, KeptAside, keepAside, numberedPath, renamePatiently } from './replace-file.ts';

export interface WriteOptions {
  /** QRt's own files, which it writes again when it needs to, are not kept under another name. */
  readonly isExpendable?: boolean;
}

async function statIfThere(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((error) => {
    throw fileError('make the folder', path, error);
  });
}

/** Refuses an output that is one of the inputs, under whatever name or link. */
export async function refuseToReplace(path: string, inputs: Iterable<string>): Promise<void> {
  const identity = (name: string): Promise<string | undefined> =>
    stat(name, { bigint: true }).then(
      ({ dev, ino }) => `${dev}:${ino}`,
      () => undefined,
    );
  const target = await identity(path);
  if (!target) return;
  const identities = await Promise.all([...inputs].map(identity));
  if (identities.includes(target)) {
    throw new QrtError(`cannot write ${path}: it is one of the sources; choose another name`);
  }
}

/**
 * Has `fill` write an empty temporary file, which then takes the name `path`. If anything fails,
 * what was at `path` is untouched. A finished file that cannot take its name gets another.
 */
export async function writeOutputFile<T>(
  path: string,
  fill: (temporaryPath: string) => Promise<T>,
  { isExpendable }: WriteOptions = {},
): Promise<T> {
  let temporaryPath: string | undefined;
  let isFinished = false;
  if (process.platform === 'win32' && isBarredByWindows(basename(path))) {
    throw new QrtError(
      `cannot write ${path}: on Windows, a name cannot hold < > : " | ? * or be a device's`,
    );
  }
  try {
    const old = await statIfThere(path);
    if (old && !old.isFile()) {
      const what = old.isDirectory() ? 'a folder' : 'not an ordinary file';
      throw new QrtError(`cannot write ${path}: it is ${what}`);
    }
    // A rename would replace a link, and would pay no heed to a file's being read-only.
    const target = old ? await realpath(path) : path;
    if (old) await access(target, constants.W_OK);
    const prefix = hiddenPrefixFor(target);
    await removeLeftovers(dirname(target), prefix);
    temporaryPath = join(dirname(target), temporaryName(prefix));
    await writeFile(temporaryPath, '', { flag: 'wx' });
    const result = await fill(temporaryPath);
    // Some file systems keep no permissions.
    if (old) await chmod(temporaryPath, old.mode).catch(() => undefined);
    isFinished = true;
    await renamePatiently(temporaryPath, target);
    return result;
  } catch (error) {
    // A file that belongs with one that was kept aside must not replace its old self either.
    const isCompanion = error instanceof KeptAside;
    if (temporaryPath && !isExpendable && (isCompanion || (isFinished && isHeld(error)))) {
      const kept = await keepAside(temporaryPath, path);
      throw new KeptAside(
        isCompanion
          ? `${error.message}, with ${kept}`
          : `cannot write ${path}: another program is holding it; the new file is kept as ${kept}`,
      );
    }
    if (temporaryPath) await rm(temporaryPath, { force: true }).catch(() => undefined);
    throw fileError('write', path, error);
  }
}

/** As `writeOutputFile`, for files that belong together: none appears until all are written. */
export async function writeOutputFiles(
  [path, ...laterPaths]: readonly string[],
  [fill, ...laterFills]: readonly ((temporaryPath: string) => Promise<unknown>)[],
): Promise<void> {
  if (!path || !fill) return;
  await writeOutputFile(path, async (temporaryPath) => {
    await fill(temporaryPath);
    await writeOutputFiles(laterPaths, laterFills);
  });
}

/** Waits for the disk, since what is saved here cannot be made again. */
export function writeDurably(
  path: string,
  content: Uint8Array | string,
  options?: WriteOptions,
): Promise<void> {
  return writeOutputFile(
    path,
    async (temporaryPath) => {
      const file = await open(temporaryPath, 'w');
      try {
        await file.writeFile(content);
        await file.sync();
      } finally {
        await file.close();
      }
    },
    options,
  );
}

/** As `writeOutputFile`, but under "name 2" and so on if the name is taken. Gives the path. */
export async function writeNewFile(
  wanted: string,
  fill: (temporaryPath: string) => Promise<unknown>,
): Promise<string> {
  await makeFolder(dirname(wanted));
  for (let count = 1; ; count++) {
    const path = numberedPath(wanted, count);
    try {
      await writeFile(path, '', { flag: 'wx' });
    } catch (error) {
      if (codeOf(error) === 'EEXIST') continue;
      throw fileError('write', path, error);
    }
    await writeOutputFile(path, fill).catch(async (error) => {
      await rm(path, { force: true });
      throw error;
    });
    return path;
  }
}
