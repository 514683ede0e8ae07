/** Some drives see what has become of a disc only once it has been out and in again. */
import { QrtError } from '../../system/errors.ts';
import type { Drive } from '../mmc/drive.ts';
import { retry } from '../mmc/patience.ts';
import { hasSense, isEmpty, unlessRefused } from '../mmc/sense.ts';

export interface ReloadControls {
  readonly signal?: AbortSignal;
  /**
   * Shows `request` to the user of a drive that cannot take its disc back in, and gives true if
   * there is someone to do it. The drive is then watched for two minutes.
   */
  readonly askToReload?: (request: string) => boolean | Promise<boolean>;
}

const TRAY_TIMEOUT_MS = 5000;
const USER_TIMEOUT_MS = 120_000;

async function discArrives(
  drive: Drive,
  timeoutMs: number,
  signal?: AbortSignal,
): Promise<boolean> {
  const isOut = hasSense(isEmpty);
  return retry({ timeoutMs, signal }, isOut, () => drive.waitUntilReady(signal)).then(
    () => true,
    (error) => (isOut(error) ? false : Promise.reject(error)),
  );
}

/** Throws if the disc stays out. */
export async function askForDisc(
  drive: Drive,
  { signal, askToReload }: ReloadControls,
): Promise<void> {
  if (!(await askToReload?.('put the disc back in the drive')))
    throw new QrtError('the drive cannot take the disc back in by itself');
  if (!(await discArrives(drive, USER_TIMEOUT_MS, signal)))
    throw new QrtError('the disc was not put back in the drive');
}

/** Leaves the tray unlocked. Throws if the disc stays out. */
export async function reload(drive: Drive, controls: ReloadControls): Promise<void> {
  await drive.eject();
  // A slot or laptop drive refuses this, or accepts it and does nothing.
  const isAccepted = await unlessRefused(drive.startStop('load').then(() => true)).catch((error) =>
    hasSense(isEmpty)(error) ? false : Promise.reject(error),
  );
  if (isAccepted && (await discArrives(drive, TRAY_TIMEOUT_MS, controls.signal))) return;
  await askForDisc(drive, controls);
}
