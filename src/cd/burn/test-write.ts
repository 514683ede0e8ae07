/** A drive remembers a test write, even from one program to the next. */
import { QrtError } from '../../system/errors.ts';
import type { Drive } from '../mmc/drive.ts';
import { PAGE, WRITE } from '../mmc/protocol.ts';
import { unlessRefused } from '../mmc/sense.ts';
import { type ReloadControls, reload } from './reload.ts';
import { sendWriteParameters } from './write-session.ts';

export async function clearTestBit(drive: Drive): Promise<void> {
  const page = await unlessRefused(drive.readModePage(PAGE.writeParameters));
  const flags = page?.[2] ?? 0;
  if (!page || !(flags & WRITE.test)) return;
  page[2] = flags & ~WRITE.test;
  await sendWriteParameters(drive, page);
}

/** Without both steps, many drives take the blank for a used disc. A failure is only a warning. */
export async function endTestWrite(
  drive: Drive,
  options: ReloadControls & { eject?: boolean; onWarning?: (message: string) => void },
): Promise<void> {
  try {
    await clearTestBit(drive);
    if (!options.eject) await reload(drive, options);
  } catch (error) {
    if (!(error instanceof QrtError)) throw error;
    options.onWarning?.(`${error.message}; reload the disc before you burn it`);
  }
}
