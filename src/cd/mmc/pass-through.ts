/** What Linux's drives and Windows' share: commands go through the addon, and fail in like ways. */
import { addon } from '../../system/addon.ts';
import type { Transport } from './protocol.ts';
import { type Interruption, SENSE, senseBytes, TransportError } from './sense.ts';

const STATUS = { good: 0, busy: 8 } as const;

export const DRIVE_FAULTS = {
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
  return new TransportError(`cannot use ${device}: ${cause}`, INTERRUPTIONS[cause]);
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
