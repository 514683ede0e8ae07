/** The drives of the systems that let a program send them commands. */
import { QrtError } from '../../system/errors.ts';
import { linuxDrives, openLinuxDrive } from './linux-drives.ts';
import { whenFree } from './pass-through.ts';
import type { Transport } from './protocol.ts';
import { openWindowsDrive, windowsDrives } from './windows-drives.ts';

interface DriveAccess {
  list(): Promise<string[]>;
  open(device: string, isWriting: boolean): Promise<Transport>;
}

const SYSTEMS: Partial<Record<NodeJS.Platform, DriveAccess>> = {
  linux: { list: linuxDrives, open: openLinuxDrive },
  win32: { list: windowsDrives, open: openWindowsDrive },
};
const NO_TRANSPORT =
  'QRt cannot drive a CD writer on this system; save an image, and burn that with another program';

export function transportObstacle(): string | undefined {
  return SYSTEMS[process.platform] ? undefined : NO_TRANSPORT;
}

function requireTransport(): DriveAccess {
  const access = SYSTEMS[process.platform];
  if (!access) throw new QrtError(NO_TRANSPORT);
  return access;
}

export async function drivePaths(): Promise<string[]> {
  return SYSTEMS[process.platform]?.list() ?? [];
}

export async function openScsiTransport(device: string, isWriting: boolean): Promise<Transport> {
  return whenFree(() => requireTransport().open(device, isWriting));
}
