import { addon } from '../../system/addon.ts';
import type { QrtError } from '../../system/errors.ts';
import { DRIVE_FAULTS, passThrough, transportError } from './pass-through.ts';
import type { Transport } from './protocol.ts';

const NO_PASS_THROUGH = 'its driver does not pass this command on to it';
/** By the codes of winerror.h. */
const CAUSES: Readonly<Record<number, string>> = {
  1: NO_PASS_THROUGH,
  2: DRIVE_FAULTS.missing,
  3: DRIVE_FAULTS.missing,
  5: 'Windows refused access; close other CD programs, and work at the computer itself or as an administrator',
  21: 'the drive is not ready',
  32: DRIVE_FAULTS.inUse,
  50: NO_PASS_THROUGH,
  55: DRIVE_FAULTS.unplugged,
  87: NO_PASS_THROUGH,
  121: DRIVE_FAULTS.timedOut,
  170: DRIVE_FAULTS.inUse,
  433: DRIVE_FAULTS.unplugged,
  995: DRIVE_FAULTS.connection,
  1111: DRIVE_FAULTS.reset,
  1117: DRIVE_FAULTS.connection,
  1167: DRIVE_FAULTS.unplugged,
  1460: DRIVE_FAULTS.timedOut,
};

export async function windowsDrives(): Promise<string[]> {
  return addon()
    .letteredDrives()
    .flatMap(({ name, isCd }) => (isCd ? [name] : []));
}

/** `device` is `D:`, `d:\` or `\\.\D:`. The drive is ours alone, even for reading. */
export async function openWindowsDrive(device: string): Promise<Transport> {
  const refusal = (cause: string): QrtError => transportError(device, cause);
  const failure = (code: number): QrtError => refusal(CAUSES[code] ?? `Windows gave error ${code}`);
  const name = /^(?:\\\\\.\\)?([A-Z]:)[\\/]?$/.exec(device.toUpperCase())?.[1];
  if (!name) throw refusal('name a drive by its letter, as in D:');
  const drive = addon()
    .letteredDrives()
    .find((each) => each.name === name);
  // A command meant for a CD must never reach a hard disk.
  if (!drive?.isCd) throw refusal(drive ? DRIVE_FAULTS.notCd : DRIVE_FAULTS.missing);

  const opened = await addon().openLetteredDrive({ name, isExclusive: true });
  if (opened.error) throw failure(opened.error);
  let closing: Promise<void> | undefined;
  return {
    maxTransferBytes: opened.maxTransferBytes,
    execute: passThrough(opened.descriptor, failure),
    close() {
      closing ??= addon().closeLetteredDrive(opened.descriptor);
      return closing;
    },
  };
}
