import { constants } from 'node:fs';
import { open, readdir } from 'node:fs/promises';
import { getSystemErrorName } from 'node:util';
import { causeOf, codeOf, type QrtError } from '../../system/errors.ts';
import { DRIVE_FAULTS, passThrough, transportError } from './pass-through.ts';
import type { Transport } from './protocol.ts';

const NEEDS_ACCESS =
  'permission denied; join the group that owns it (often: sudo usermod -aG cdrom $USER), and log in again';
const CAUSES: Readonly<Record<string, string>> = {
  EACCES: NEEDS_ACCESS,
  EPERM: NEEDS_ACCESS,
  EBUSY: 'it is mounted, or another program is using it',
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

/** The kernel passes write commands only on a descriptor that is open for writing. */
export async function openLinuxDrive(path: string, isWriting: boolean): Promise<Transport> {
  const failure = (code = '', cause: string = code): QrtError =>
    transportError(path, CAUSES[code] ?? cause);
  const { O_RDWR, O_RDONLY, O_NONBLOCK, O_EXCL } = constants;
  const file = await open(path, O_RDWR | O_NONBLOCK | (isWriting ? O_EXCL : 0))
    .catch((error) => (isWriting ? Promise.reject(error) : open(path, O_RDONLY | O_NONBLOCK)))
    .catch((error) => Promise.reject(failure(codeOf(error), causeOf(error))));
  return {
    execute: passThrough(file.fd, (errno) => failure(getSystemErrorName(-errno))),
    close: () => file.close(),
  };
}
