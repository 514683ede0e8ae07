import { constants } from 'node:fs';
import { type FileHandle, open, readdir, readFile, realpath } from 'node:fs/promises';
import { getSystemErrorName } from 'node:util';
import { causeOf, codeOf, type QrtError } from '../../system/errors.ts';
import { DRIVE_FAULTS, passThrough, transportError } from './pass-through.ts';
import type { Transport } from './protocol.ts';

const NEEDS_ACCESS =
  'permission denied; join the group that owns it (often: sudo usermod -aG cdrom $USER), and log in again';
const CAUSES: Readonly<Record<string, string>> = {
  EACCES: NEEDS_ACCESS,
  EPERM: NEEDS_ACCESS,
  EBUSY: DRIVE_FAULTS.inUse,
  ENOENT: DRIVE_FAULTS.missing,
  ENOTTY: DRIVE_FAULTS.notCd,
  EINVAL: DRIVE_FAULTS.notCd,
  EISDIR: DRIVE_FAULTS.notCd,
  ENODEV: DRIVE_FAULTS.unplugged,
  ETIMEDOUT: DRIVE_FAULTS.timedOut,
  EIO: DRIVE_FAULTS.connection,
};

export async function linuxDrives(): Promise<string[]> {
  const names = await readdir('/dev').catch(() => []);
  return names.filter((name) => /^sr\d+$/.test(name)).map((name) => `/dev/${name}`);
}

async function isMounted(path: string): Promise<boolean> {
  const node = await realpath(path).catch(() => path);
  const mounts = await readFile('/proc/self/mounts', 'utf8').catch(() => '');
  return mounts.split('\n').some((line) => line.startsWith(`${node} `));
}

/**
 * Even a question can spoil another program's burn, so the drive is always claimed. The kernel
 * passes write commands only on a descriptor that is open for writing.
 */
export async function openLinuxDrive(path: string, isWriting: boolean): Promise<Transport> {
  const failure = (code = '', cause: string = code): QrtError =>
    transportError(path, CAUSES[code] ?? cause);
  const { O_RDWR, O_RDONLY, O_NONBLOCK, O_EXCL } = constants;
  const openWith = (flags: number): Promise<FileHandle> =>
    open(path, O_RDWR | O_NONBLOCK | flags).catch((error) =>
      isWriting ? Promise.reject(error) : open(path, O_RDONLY | O_NONBLOCK | flags),
    );
  const file = await openWith(O_EXCL)
    .catch(async (error) => {
      if (codeOf(error) !== 'EBUSY' || !(await isMounted(path))) throw error;
      if (isWriting) throw new Error(DRIVE_FAULTS.mounted);
      // The claim is the file system's, so no burner has one. Desktops mount an Enhanced CD.
      return openWith(0);
    })
    .catch((error) => Promise.reject(failure(codeOf(error), causeOf(error))));
  return {
    execute: passThrough(file.fd, (errno) => failure(getSystemErrorName(-errno))),
    close: () => file.close(),
  };
}
