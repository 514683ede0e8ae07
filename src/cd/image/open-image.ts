import { QrtError, UsageError } from '../../system/errors.ts';
import { CLOCK_SECTORS } from '../address.ts';
import { leadOutOf } from '../disc.ts';
import { hasSheetInside, isFlacName, readEmbeddedCue } from './cue/embedded.ts';
import { readCue } from './cue/read-cue.ts';
import { isDdpPath, readDdp } from './ddp/read-ddp.ts';
import type { DiscImage } from './disc-image.ts';
import { readLayoutText } from './layout-text.ts';
import { layoutContext } from './media.ts';
import { describeB6t } from './read-b6t.ts';
import { readCcd } from './read-ccd.ts';
import { describeCdi } from './read-cdi.ts';
import { describeMds } from './read-mds.ts';
import { readNrg } from './read-nrg.ts';
import { readStoredDisc } from './stored-tracks.ts';
import { readToc } from './toc/read-toc.ts';
import { isIso, readTrackList } from './track-list.ts';

export interface ImageOptions {
  /** For a layout that is not Unicode, in place of a guess. */
  readonly encoding?: string;
}

export const isImagePath = (path: string): boolean => hasImageName(path) || hasSheetInside(path);

export const hasImageName = (path: string): boolean =>
  /\.(cue|toc|ccd|mds|b[56]t|(nrg|cdi|iso)(\.gz)?)$/i.test(path) || isDdpPath(path);

/** Sectors that mean nothing without the file that describes them. */
export const isBareData = (path: string): boolean =>
  /\.(bin|img|sub|mdf|b[56]i)(\.gz)?$/i.test(path);

async function readImage(path: string, { encoding }: ImageOptions): Promise<DiscImage> {
  if (isDdpPath(path)) return readDdp(path);
  if (/\.nrg(\.gz)?$/i.test(path)) return readNrg(path);
  if (/\.cdi(\.gz)?$/i.test(path)) return readStoredDisc(path, describeCdi);
  if (/\.mds$/i.test(path)) return readStoredDisc(path, describeMds);
  if (/\.b[56]t$/i.test(path)) return readStoredDisc(path, describeB6t);
  if (isFlacName(path)) return readEmbeddedCue(path);
  if (isIso(path) || /\.inf$/i.test(path)) return readTrackList([path], { encoding });
  if (isBareData(path)) {
    const [, kind = ''] = /\.(md|b[56])[fi](\.gz)?$/.exec(path.toLowerCase()) ?? [];
    const layouts = kind ? `.${kind}${kind === 'md' ? 's' : 't'}` : '.cue, .toc or .ccd';
    throw new QrtError(`cannot read ${path} alone; give the ${layouts} file that describes it`);
  }
  const context = layoutContext(path);
  const text = await readLayoutText(path, context.warnings, encoding);
  if (/\.ccd$/i.test(path)) return readCcd(text, context);
  return (/\.toc$/i.test(path) ? readToc : readCue)(text, context);
}

/** Goes by the extension, and takes any other file for a cue sheet. Several files are a track each. */
export async function openImage(
  given: string | readonly string[],
  options: ImageOptions = {},
): Promise<DiscImage> {
  const paths = [given].flat();
  const [path = ''] = paths;
  if (paths.length > 1 && paths.some((each) => hasImageName(each) && !isIso(each))) {
    throw new UsageError('give one image, or a list of tracks');
  }
  const image = await (paths.length > 1 ? readTrackList(paths, options) : readImage(path, options));
  if (leadOutOf(image.disc) > 10 * CLOCK_SECTORS) {
    throw new QrtError(`cannot read ${path}: it is over the limit of 1,000 minutes`);
  }
  return image;
}
