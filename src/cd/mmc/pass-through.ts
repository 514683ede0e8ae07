/** What Linux's drives and Windows' share: commands go through the addon, and fail in like ways. */
import { addon } from '../../system/addon.ts';
import { retry } from './patience.ts';
import type { Transport } from './protocol.ts';
import { DriveInUseError, type Interruption, SENSE, senseBytes, TransportError } from './sense.ts';

const STATUS = { good: 0, busy: 8 } as const;

/** Long enough for the system's own look at a new disc. */
const IN_USE_TIMEOUT_MS = 2000;

export const DRIVE_FAULTS = {
  inUse: 'another program is using it',
  inUseOnMac: 'the disc is in use; quit Music, or unmount the disc in Disk Utility',
  mounted: 'its disc is mounted; unmount it first',
  missing: 'there is no such drive; "qrt cd drives" lists them',
  notCd: 'it is not a CD drive',
  unplugged: 'the drive has been unplugged',
  timedOut: 'the drive did not answer in time',
  connection: 'the connection to the drive failed',
  reset: 'the drive was reset; check its cable and power',
} as const;

const INTERRUPTIONS: Readonly<Record<string, Interruption>> = {
  [DRIVE_FAULTS.timedOut]: 'timeout',
  [DRIVE_FAULTS.connection]: 'aborted',
  [DRIVE_FAULTS.reset]: 'reset',
};

export function transportError(device: string, cause: string): TransportError {
  const message = `cannot use ${device}: ${cause}`;
  const isInUse = cause === DRIVE_FAULTS.inUse || cause === DRIVE_FAULTS.inUseOnMac;
  return isInUse ? new DriveInUseError(message) : new TransportError(message, INTERRUPTIONS[cause]);
}

/** Waits briefly for another program to let go of the drive. */
export function whenFree<T>(open: () => Promise<T>): Promise<T> {
  return retry({ timeoutMs: IN_USE_TIMEOUT_MS }, (error) => error instanceof DriveInUseError, open);
}

/** `failure` puts the system's error number into words. */
export function passThrough(
  descriptor: number,
  failure: (error: number) => Error,
): Transport['execute'] {
  return async ({ cdb, dataOut = Buffer.alloc(0), readBytes = 0, timeoutMs = 30_000 }) => {
    const result = await addon().sendScsi({ descriptor, cdb, dataOut, readBytes, timeoutMs });
    const { error, status } = result;
    const [data, sense] = [Buffer.from(result.data), Buffer.from(result.sense)];
    if (error) throw failure(error);
    if (status === STATUS.good && sense.length === 0) return { data };
    return { data, sense: status === STATUS.busy ? senseBytes(SENSE.busy) : sense };
  };
}
