/** What the command line, the windows and the library do with a disc that exists. */

import { VIRTUAL_PREFIX, withDrive } from '../../cd/devices.ts';
import { type Disc, leadOutOf, type TextFields, type Track, textOf } from '../../cd/disc.ts';
import { type DiscIds, discIds } from '../../cd/disc-ids.ts';
import { type ImageOptions, openImage } from '../../cd/image/open-image.ts';
import { MEDIUM_REMARK } from '../../cd/image/write-image.ts';
import type { Drive } from '../../cd/mmc/drive.ts';
import { readDisc } from '../../cd/mmc/read-disc.ts';
import type { LookupOptions, Release } from '../../cd/musicbrainz.ts';
import { type RipChoices, type RipReport, ripDisc } from '../../cd/rip/rip.ts';
import { type ScanReport, scanDisc } from '../../cd/rip/scan.ts';
import { parseSpans } from '../../cd/rip/span.ts';
import { QrtError } from '../../system/errors.ts';
import type { JobControls } from '../../system/job.ts';
import { writeRipped } from './write-ripped.ts';

export interface DiscOptions extends LookupOptions {
  /** A drive's path, `virtual:FILE` or an image; `CDR_DEVICE`, or else the only drive, by default. */
  readonly device?: string;
  /** Asks MusicBrainz for titles. */
  readonly lookup?: boolean;
  readonly onWarning?: (message: string) => void;
}

export interface DiscInfo extends DiscIds, TextFields {
  readonly catalog?: string;
  readonly sessionCount: number;
  readonly leadOutLba: number;
  readonly tracks: readonly (Track & TextFields)[];
  /** Every language. The first is repeated in the fields of the disc and its tracks. */
  readonly text: Disc['text'];
  readonly releases?: readonly Release[];
  readonly warnings: readonly string[];
}

async function lookedUp(
  disc: Disc,
  options: DiscOptions,
  warnings: string[],
): Promise<{ disc: Disc; releases?: Release[] }> {
  if (!options.lookup) return { disc };
  const { lookUpDisc, withRelease } = await import('../../cd/musicbrainz.ts');
  const releases = await lookUpDisc(disc, options);
  if (!releases[0]) warnings.push('MusicBrainz does not know this disc');
  return { disc: releases[0] ? withRelease(disc, releases[0]) : disc, releases };
}

/** Titles are not worth losing a rip for. */
const lookedUpIfPossible: typeof lookedUp = (disc, options, warnings) =>
  lookedUp(disc, options, warnings).catch((error) => {
    if (!(error instanceof QrtError)) throw error;
    warnings.push(`${error.message}; going on without its titles`);
    return { disc };
  });

async function readImage(
  path: string | readonly string[],
  options: ImageOptions,
  warnings: string[],
): Promise<Disc> {
  const image = await openImage(path, options);
  warnings.push(
    ...image.warnings,
    ...new Set(image.extents.flatMap(({ media }) => media.failure ?? [])),
  );
  return image.disc;
}

type InfoOptions = DiscOptions & ImageOptions & { image?: string | readonly string[] };

/** Plain data about an image or, without one, the disc in a drive, as `qrt cd info --json` prints it. */
export function discInfo(options: InfoOptions = {}): Promise<DiscInfo> {
  return describe(options, lookedUp);
}

/** As `discInfo`, but a lookup that fails is only a warning, as it is in the rip. */
export function discInfoForRip(options: InfoOptions): Promise<DiscInfo> {
  return describe(options, lookedUpIfPossible);
}

async function describe(options: InfoOptions, lookUp: typeof lookedUp): Promise<DiscInfo> {
  const warnings: string[] = [];
  const { image, device, signal } = options;
  const found = await (image
    ? readImage(image, options, warnings)
    : withDrive(device, 'read', (drive) => readDisc(drive, warnings, signal)));
  const { disc, releases } = await lookUp(found, options, warnings);
  return {
    ...discIds(disc),
    ...textOf(disc, 0),
    catalog: disc.catalog,
    sessionCount: new Set(disc.tracks.map(({ session }) => session)).size,
    leadOutLba: leadOutOf(disc),
    tracks: disc.tracks.map((track) => ({ ...track, ...textOf(disc, track.number) })),
    text: disc.text,
    releases,
    warnings,
  };
}

/** A drive's commands give no remarks, nor any letter that CD-TEXT lacks; an image has both. */
async function withImageText(disc: Disc, { name, sourcePaths: [path] }: Drive): Promise<Disc> {
  if (!path || name.startsWith(VIRTUAL_PREFIX)) return disc;
  const stated = (await openImage(path)).disc;
  const { [MEDIUM_REMARK]: _, ...remarks } = stated.remarks ?? {};
  return { ...disc, text: stated.text, remarks, moreRemarks: stated.moreRemarks };
}

function withDisc<T>(
  options: DiscOptions,
  use: (drive: Drive, disc: Disc) => Promise<T>,
): Promise<T> {
  return withDrive(options.device, 'read', async (drive) => {
    const warnings = [...drive.warnings];
    const { disc } = await lookedUpIfPossible(
      await withImageText(await readDisc(drive, warnings, options.signal), drive),
      options,
      warnings,
    );
    for (const warning of warnings) options.onWarning?.(warning);
    return use(drive, disc);
  });
}

/** A doubtful rip does not throw: its files are written, and the report says where they may be wrong. */
export async function ripCd(
  folder: string,
  options: DiscOptions & RipChoices = {},
): Promise<RipReport> {
  if (options.span !== undefined) parseSpans(options.span);
  return withDisc(options, (drive, disc) => ripDisc(drive, disc, folder, options, writeRipped));
}

export function scanCd(
  options: DiscOptions & JobControls & { speed?: number } = {},
): Promise<ScanReport> {
  return withDisc(options, (drive, disc) => scanDisc(drive, disc, options));
}
