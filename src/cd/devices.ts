/** Finds and opens drives, real and virtual. */
import { flagAdvice, QrtError, UsageError } from '../system/errors.ts';
import { formatMsf } from './address.ts';
import { sourcePathsOf } from './image/disc-image.ts';
import { isImagePath } from './image/open-image.ts';
import { isMac, MacDrive, macDriveNames } from './mac/mac-drive.ts';
import { Drive } from './mmc/drive.ts';
import type { Capabilities, Medium } from './mmc/drive-facts.ts';
import { readCapabilities, readMedium } from './mmc/drive-state.ts';
import { whenFree } from './mmc/pass-through.ts';
import { drivePaths, openScsiTransport, transportObstacle } from './mmc/scsi-transport.ts';
import { DriveInUseError, hasSense, isEmpty } from './mmc/sense.ts';
import { VirtualDrive } from './virtual/virtual-drive.ts';

export interface DriveInfo {
  readonly device: string;
  readonly capabilities?: Capabilities;
  /** Absent if there is no disc. */
  readonly medium?: Medium;
  /** Why the drive cannot be used. */
  readonly error?: string;
  /** Set if that is because another program has it. */
  readonly isBusy?: true;
}

export const VIRTUAL_PREFIX = 'virtual:';

/** Why this system's drives cannot be used, if they cannot. */
export const driveObstacle = (): string | undefined => (isMac() ? undefined : transportObstacle());

const driveNames = (): Promise<string[]> => (isMac() ? macDriveNames() : drivePaths());

/** The one that is named, else `CDR_DEVICE`, else the only drive there is. */
async function chooseDevice(device = process.env.CDR_DEVICE): Promise<string> {
  if (device) return device;
  const obstacle = driveObstacle();
  if (obstacle) throw new QrtError(obstacle);
  const paths = await driveNames();
  if (paths.length > 1)
    throw new UsageError(`choose a drive${flagAdvice(' with --device')}: ${paths.join(', ')}`);
  if (paths[0]) return paths[0];
  throw new QrtError('there is no CD drive; "--device virtual:disc.cue" rehearses without one');
}

async function openDrive(name: string, access: 'read' | 'write'): Promise<Drive> {
  if (name.startsWith(VIRTUAL_PREFIX) || (access === 'read' && isImagePath(name))) {
    const path = name.replace(/^virtual:/, '');
    const transport = await whenFree(() =>
      VirtualDrive.open(path, !name.startsWith(VIRTUAL_PREFIX)),
    );
    const { image } = transport;
    return new Drive(name, transport, image?.warnings, image && [path, ...sourcePathsOf(image)]);
  }
  if (isMac()) return MacDrive.open(name);
  return new Drive(name, await openScsiTransport(name, access === 'write'));
}

/** A look at a drive claims it too, so whatever else this process wants of it waits for that. */
const looks = new Map<string, Promise<DriveInfo>>();

async function using<T>(opening: Promise<Drive>, use: (drive: Drive) => Promise<T>): Promise<T> {
  const drive = await opening;
  try {
    return await use(drive);
  } finally {
    await drive.close();
  }
}

/** `device` is a drive's name, `virtual:FILE`, or the path of an image. */
export async function withDrive<T>(
  device: string | undefined,
  access: 'read' | 'write',
  use: (drive: Drive) => Promise<T>,
): Promise<T> {
  const name = await chooseDevice(device);
  await looks.get(name)?.catch(() => undefined);
  return using(openDrive(name, access), use);
}

export function describeDrive(device: string): Promise<DriveInfo> {
  const look = looks.get(device) ?? lookAt(device).finally(() => looks.delete(device));
  looks.set(device, look);
  return look;
}

async function lookAt(device: string): Promise<DriveInfo> {
  try {
    return await using(openDrive(await chooseDevice(device), 'read'), async (drive) => {
      const capabilities = await readCapabilities(drive);
      try {
        await drive.waitUntilReady();
        return { device, capabilities, medium: await readMedium(drive) };
      } catch (error) {
        if (hasSense(isEmpty)(error)) return { device, capabilities };
        throw error;
      }
    });
  } catch (error) {
    if (error instanceof DriveInUseError) return { device, error: error.message, isBusy: true };
    if (error instanceof QrtError) return { device, error: error.message };
    throw error;
  }
}

/** `CDR_DEVICE` comes first. */
export async function listDrives(): Promise<DriveInfo[]> {
  const devices = new Set([process.env.CDR_DEVICE ?? '', ...(await driveNames())]);
  return Promise.all([...devices].filter(Boolean).map(describeDrive));
}

export const BUSY_DRIVE = 'busy with another program';

export function describeMedium(medium: Medium | undefined): string {
  if (!medium) return 'no disc';
  const { kind, state, capacitySectors } = medium;
  return `${kind}, ${state}${capacitySectors ? `, holds ${formatMsf(capacitySectors).slice(0, -3)}` : ''}`;
}
