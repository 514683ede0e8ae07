/** Burns on macOS, by handing a cue sheet to `drutil`. */
import { join } from 'node:path';
import { QrtError } from '../../system/errors.ts';
import { type JobControls, partOf } from '../../system/job.ts';
import { withTemporaryFolder } from '../../system/temporary-folder.ts';
import { SECTORS_PER_SECOND } from '../address.ts';
import type { BurnChoices } from '../burn/burn-choices.ts';
import { askForDisc, type ReloadControls } from '../burn/reload.ts';
import { BadDiscError } from '../burn/verify.ts';
import { controlOf, type Disc, isAudio, leadOutOf, textOf } from '../disc.ts';
import type { DiscImage } from '../image/disc-image.ts';
import { writeImage } from '../image/write-image.ts';
import { clock } from '../mmc/patience.ts';
import { readDisc } from '../mmc/read-disc.ts';
import type { MacDrive } from './mac-drive.ts';

const IMAGE_SHARE = 0.1;
const PROGRESS_INTERVAL_MS = 250;
/** For calibrating, the lead-in and the lead-out. */
const OVERHEAD_SECONDS = 40;
const USUAL_SPEED = 16;
const MAX_ESTIMATE = 0.95;
const REAPPEAR_TIMEOUT_MS = 60_000;
const REAPPEAR_POLL_MS = 500;

/** What a cue sheet can state, and drutil's manual does not promise to write. */
const DETAILS: Readonly<Record<string, (disc: Disc) => unknown[]>> = {
  'CD-TEXT': (disc) =>
    [0, ...disc.tracks.map(({ number }) => number)].flatMap((number) => {
      const { title, performer } = textOf(disc, number);
      return [title, performer];
    }),
  ISRCs: ({ tracks }) => tracks.map(({ isrc }) => isrc),
  'catalogue number': ({ catalog }) => [catalog],
  pregaps: ({ tracks }) => tracks.map(({ pregapLba, startLba }) => startLba - pregapLba),
  indices: ({ tracks }) => tracks.flatMap(({ indexLbas }) => indexLbas),
  'track flags': ({ tracks }) => tracks.map(controlOf),
};

const presentIn = (disc: Disc, name: string): unknown[] =>
  DETAILS[name]?.(disc).filter(Boolean) ?? [];
const detailsOf = (disc: Disc): string[] =>
  Object.keys(DETAILS).filter(
    (name) => presentIn(disc, name).length > 0 || (name === 'CD-TEXT' && disc.text.length > 0),
  );

export const listOf = (names: readonly string[]): string =>
  new Intl.ListFormat('en-GB').format(names);

/** What this way of burning cannot do, or cannot promise. */
export function drutilLimits(
  disc: Disc,
  choices: BurnChoices,
): Record<'errors' | 'warnings', (string | false | undefined)[]> {
  const details = detailsOf(disc);
  return {
    errors: [
      choices.trackAtOnce && 'on macOS, QRt cannot burn track-at-once',
      !disc.tracks.every(isAudio) && 'it has a data track, which QRt cannot burn on macOS',
    ],
    warnings: [
      details.length > 0 &&
        `macOS burns with drutil, which may leave out the ${listOf(details)}; for a master, save an image`,
      choices.underrunProtection === false && 'on macOS, underrun protection cannot be turned off',
    ],
  };
}

/** Those of `disc` that the one in the drive does not have as they were sent. */
export async function lostDetails(
  disc: Disc,
  drive: MacDrive,
  signal?: AbortSignal,
): Promise<string[]> {
  const burnt = await readDisc(drive, [], signal);
  return detailsOf(disc).filter(
    (name) => String(presentIn(disc, name)) !== String(presentIn(burnt, name)),
  );
}

async function runBurn(
  drive: MacDrive,
  folder: string,
  sectorCount: number,
  { speed, testWrite, erase }: BurnChoices,
  { signal, onProgress }: JobControls,
): Promise<void> {
  const { maxWriteSpeed } = await drive.status();
  const pace = Math.min(speed ?? Infinity, maxWriteSpeed || speed || USUAL_SPEED);
  const expectedMs = 1000 * (OVERHEAD_SECONDS + sectorCount / SECTORS_PER_SECOND / pace);
  const startMs = performance.now();
  let [share, isTold] = [0, false];
  const advance = (to: number): void => {
    share = Math.max(share, Math.min(MAX_ESTIMATE, to));
    onProgress?.(share);
  };
  // drutil may print no percentages, and then the clock stands in for them.
  const timer = setInterval(
    () => isTold || advance((performance.now() - startMs) / expectedMs),
    PROGRESS_INTERVAL_MS,
  );
  const onOutput = (text: string): void => {
    const percent = [...text.matchAll(/(\d+(?:\.\d+)?) ?%/g)].at(-1)?.[1];
    isTold ||= percent !== undefined;
    if (percent) advance(Number(percent) / 100);
  };
  // It ejects unless told to mount. Our own verifying allows for the drive's offset.
  const words = [
    ...['burn', testWrite ? '-test' : '-notest', '-noappendable', '-noverify', '-mount'],
    ...(erase ? ['-erase'] : []),
    ...(speed ? ['-speed', String(speed)] : []),
    'disc.cue',
  ];
  await drive
    .drutil('burn', words, { folder, signal, onOutput, isLong: true })
    .finally(() => clearInterval(timer));
  onProgress?.(1);
}

/** `choices.erase` must be set only for a CD-RW that needs it. */
export function burnWithDrutil(
  image: DiscImage,
  drive: MacDrive,
  choices: BurnChoices,
  controls: JobControls,
): Promise<void> {
  const disc = { ...image.disc, remarks: {} };
  return withTemporaryFolder(async (folder) => {
    await writeImage(
      { ...image, disc },
      join(folder, 'disc.cue'),
      partOf(controls, 0, IMAGE_SHARE),
    );
    try {
      const rest = partOf(controls, IMAGE_SHARE, 1 - IMAGE_SHARE);
      await runBurn(drive, folder, leadOutOf(disc), choices, rest);
    } catch (error) {
      if (controls.signal?.aborted || !(error instanceof QrtError)) throw error;
      const status = await drive.status().catch(() => undefined);
      const isBlank = choices.testWrite || status?.medium?.state === 'blank';
      const outcome = isBlank ? 'nothing was written' : 'the disc may be spoilt';
      throw new QrtError(`${error.message}; ${outcome}`, { cause: error });
    }
  });
}

/** A new disc is gone from the system for a while. Throws if it does not come back. */
export async function awaitBurntDisc(drive: MacDrive, controls: ReloadControls): Promise<void> {
  const deadlineMs = clock.nowMs() + REAPPEAR_TIMEOUT_MS;
  for (;;) {
    controls.signal?.throwIfAborted();
    const { medium, node } = await drive.status();
    if (node && medium?.state !== 'blank') return;
    if (clock.nowMs() > deadlineMs) {
      if (medium?.state === 'blank')
        throw new BadDiscError(
          'cannot burn: drutil reported no fault, but the disc is still blank',
        );
      if (medium) throw new QrtError('macOS does not show the new disc');
      return askForDisc(drive, controls);
    }
    await clock.sleep(REAPPEAR_POLL_MS);
  }
}
