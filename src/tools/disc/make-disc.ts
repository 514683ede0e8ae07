/** From a source to an image, or to a burnt disc. The rules are checked before any rendering. */

import { SECTORS_PER_SECOND } from '../../cd/address.ts';
import { type BurnControls, type BurnReport, burnImage, checkBurn } from '../../cd/burn/burn.ts';
import type { BurnChoices } from '../../cd/burn/burn-choices.ts';
import { withDrive } from '../../cd/devices.ts';
import { checkDdp } from '../../cd/image/ddp/write-ddp.ts';
import {
  checkImagePath,
  isDdp,
  type WriteImageOptions,
  writeImage,
} from '../../cd/image/write-image.ts';
import { capacityOf, checkDisc, type DiscProblem } from '../../cd/rules.ts';
import { countOf, formatClock } from '../../score/literals.ts';
import { QrtError } from '../../system/errors.ts';
import { partOf } from '../../system/job.ts';
import { withTemporaryFolder } from '../../system/temporary-folder.ts';
import {
  type DiscInput,
  type DiscSource,
  openDiscSource,
  type SourceOptions,
} from './disc-source.ts';
import { withSourceProblems } from './mix-disc.ts';

export interface DiscImageOptions extends SourceOptions, Omit<WriteImageOptions, 'keep'> {
  /** The length of the blank that it is meant for; 80 by default. */
  readonly minutes?: number;
}

export interface BurnOptions extends SourceOptions, BurnChoices, BurnControls {
  /** A drive's name, or `virtual:FILE`; `CDR_DEVICE`, or else the only drive, by default. */
  readonly device?: string;
  /** Asked once all is checked. The burn goes ahead only if it gives true. */
  readonly confirm?: (plan: {
    device: string;
    trackCount: number;
    sectorCount: number;
  }) => Promise<boolean>;
}

const RENDER_SHARE = 0.15;

function judge(
  source: DiscSource,
  problems: readonly DiscProblem[],
  isLenient: boolean,
  { onWarning }: SourceOptions,
): void {
  const all = withSourceProblems(source.problems, problems);
  const errors = all.filter(({ severity }) => severity === 'error' && !isLenient);
  if (errors.length > 0) throw new QrtError(errors.slice(0, 30).map(source.describe).join('\n'));
  for (const problem of all) onWarning?.(source.describe(problem));
}

/** Writes CUE+BIN, TOC+WAV or INF+WAV, by the extension, or a folder of DDP. Gives all the paths. */
export async function writeDiscImage(
  input: DiscInput,
  path: string,
  options: DiscImageOptions = {},
): Promise<string[]> {
  checkImagePath(path, options);
  const source = await openDiscSource(input, options);
  const capacity = options.minutes && capacityOf(options.minutes);
  judge(source, checkDisc(source.disc, capacity), source.isCopy, options);
  if (isDdp(path, options)) checkDdp(source.disc, path);
  return withTemporaryFolder(async (folder) => {
    const image = await source.prepare(folder, { ...options, ...partOf(options, 0, 0.5) });
    return writeImage(image, path, {
      ...options,
      ...partOf(options, 0.5, 0.5),
      keep: source.paths,
    });
  });
}

/** Gives `undefined` if `confirm` says no. */
export async function burnDisc(
  input: DiscInput,
  options: BurnOptions = {},
): Promise<BurnReport | undefined> {
  const source = await openDiscSource(input, options);
  const { disc } = source;
  return withDrive(options.device, 'write', async (drive) => {
    judge(source, (await checkBurn(disc, drive, options)).problems, false, options);
    const size = { trackCount: disc.tracks.length, sectorCount: disc.tracks.at(-1)?.endLba ?? 0 };
    if (options.confirm && !(await options.confirm({ device: drive.name, ...size })))
      return undefined;
    return withTemporaryFolder(async (folder) => {
      options.onStage?.('mixing');
      const image = await source.prepare(folder, {
        ...options,
        ...partOf(options, 0, RENDER_SHARE),
      });
      return burnImage(image, drive, {
        ...options,
        ...partOf(options, RENDER_SHARE, 1 - RENDER_SHARE),
      });
    });
  });
}

export function describeBurn(
  { trackCount, sectorCount, isVerified, offsetFrames, whyNotVerified }: BurnReport,
  { testWrite }: BurnChoices,
): string {
  const size = `${countOf(trackCount, 'track')}, ${formatClock(sectorCount / SECTORS_PER_SECOND)}`;
  if (testWrite) return `the test write of ${size} went through; the disc is still blank`;
  if (whyNotVerified) return `burned, not verified (${size}): ${whyNotVerified}`;
  if (!isVerified) return `burned ${size}; not verified`;
  if (!offsetFrames) return `burned and verified ${size}`;
  const shift = `${countOf(Math.abs(offsetFrames), 'frame')} ${offsetFrames > 0 ? 'late' : 'early'}`;
  return `burned and verified ${size}; it reads back ${shift}, by the drive's write and read offsets together, which is not the offset to rip with`;
}
