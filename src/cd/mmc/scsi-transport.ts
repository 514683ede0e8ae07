import { constants } from 'node:fs';
import { open, readdir } from 'node:fs/promises';
import { getSystemErrorName } from 'node:util';
import { addon } from '../../system/addon.ts';
import { causeOf, codeOf, QrtError } from '../../system/errors.ts';
import type { Transport } from './protocol.ts';
import { SENSE, senseBytes } from './sense.ts';

const STATUS = { good: 0, busy: 8 } as const;
const NEEDS_ACCESS =
  'permission denied; join the group that owns it (often: sudo usermod -aG cdrom $USER), and log in again';
const CAUSES: Readonly<Record<string, string>> = {
  EACCES: NEEDS_ACCESS,
  EPERM: NEEDS_ACCESS,
  EBUSY: 'it is mounted, or another program is using it',
  ENOENT: 'there is no such drive; "qrt cd drives" lists them',
  ENOTTY: 'it is not a CD drive',
  EINVAL: 'it is not a CD drive',
  EISDIR: 'it is not a CD drive',
  ENODEV: 'the drive has been unplugged',
  ETIMEDOUT: 'the drive did not answer in time',
  EIO: 'the connection to the drive failed',
};

export function transportObstacle(): string | undefined {
  if (process.platform === 'linux') return undefined;
  return 'QRt can drive a CD writer only on Linux so far; save an image, and burn that with another program';
}

export function requireTransport(): void {
  const obstacle = transportObstacle();
  if (obstacle) throw new QrtError(obstacle);
}

export async function drivePaths(): Promise<string[]> {
  const names = process.platform === 'linux' ? await readdir('/dev').catch(() => []) : [];
  return names.filter((name) => /^sr\d+$/.test(name)).map((name) => `/dev/${name}`);
}

/** The kernel passes write commands only on a descriptor that is open for writing. */
export async function openScsiTransport(path: string, isWriting: boolean): Promise<Transport> {
  requireTransport();
  const failure = (code = '', cause: string = code): QrtError =>
    new QrtError(`cannot use ${path}: ${CAUSES[code] ?? cause}`);
  const { O_RDWR, O_RDONLY, O_NONBLOCK, O_EXCL } = constants;
  const file = await open(path, O_RDWR | O_NONBLOCK | (isWriting ? O_EXCL : 0))
    .catch((error) => (isWriting ? Promise.reject(error) : open(path, O_RDONLY | O_NONBLOCK)))
    .catch((error) => Promise.reject(failure(codeOf(error), causeOf(error))));
  return {
    async execute({ cdb, dataOut = Buffer.alloc(0), readBytes = 0, timeoutMs = 30_000 }) {
      const request = { descriptor: file.fd, cdb, dataOut, readBytes, timeoutMs };
      const result = await addon().sendScsi(request);
      const { error, status } = result;
      const [data, sense] = [Buffer.from(result.data), Buffer.from(result.sense)];
      if (error) throw failure(getSystemErrorName(-error));
      if (status === STATUS.good && sense.length === 0) return { data };
      return { data, sense: status === STATUS.busy ? senseBytes(SENSE.busy) : sense };
    },
    close: () => file.close(),
  };
}
