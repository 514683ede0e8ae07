/** A file for each track. They have one length and one gain, and so add up to the mix before its ceiling. */

import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { type FormatName, formatCalled } from '../../soundfile/output-format.ts';
import { safeFileName } from '../../system/find-file.ts';
import type { JobControls } from '../../system/job.ts';
import { makeFolder, refuseToReplace } from '../../system/output-file.ts';
import { runSideBySide } from '../../system/side-by-side.ts';
import type { Mix } from '../mix/mix.ts';
import { type FileRenderOptions, renderingFor } from './mixdown.ts';
import { rearranged } from './rendering.ts';
import type { RenderReport } from './report.ts';
import { atTargetLevel, threadCountOf, writeRendering } from './run-mixer.ts';

export interface StemOptions extends FileRenderOptions {
  /** `wav` by default. */
  readonly format?: FormatName;
  /** Told of stems in the folder that are left from another mix. */
  readonly onWarning?: (message: string) => void;
}

export interface StemReport extends RenderReport {
  /** 0 for the reverb. */
  readonly track: number;
  readonly path: string;
}

const SILENT = { left: 0, right: 0 };

/** Short enough for any file system, at four bytes to a character. */
const MAX_NAME_CHARACTERS = 56;

/** Writes `track01.wav`, `track02 Voice.wav` and so on, for the tracks that have notes. A muted one is silent. What they send is in `reverb.wav`. */
export async function renderStems(
  mix: Mix,
  folder: string,
  { format = 'wav', ...options }: StemOptions = {},
): Promise<StemReport[]> {
  const output = formatCalled(format);
  const unlevelled = renderingFor(mix, output, options);
  const tracks = [...new Set(mix.score.notes.map(({ track }) => track))].sort((a, b) => a - b);
  const digits = Math.max(2, String(tracks.at(-1)).length);
  const stems = tracks.map((track) => {
    const name = [...(mix.score.setup.trackControls.get(track)?.name ?? '')];
    const title = `track${String(track).padStart(digits, '0')} ${name.slice(0, MAX_NAME_CHARACTERS).join('')}`;
    return { track, path: join(folder, `${safeFileName(title)}.${format}`) };
  });
  if (mix.score.reverb) stems.push({ track: 0, path: join(folder, `reverb.${format}`) });
  for (const { path } of stems) await refuseToReplace(path, mix.sourcePaths);
  await makeFolder(folder);

  const [{ levelling, ...limited }, controls] = await atTargetLevel(unlevelled, options);
  const whole = rearranged(limited, { ceiling: 0 });
  const { plan } = rearranged(whole, { reverb: undefined });
  const reports: StemReport[] = [];
  const steps = stems.map((stem, index) => {
    const alone = plan.levels.tracks.map((faders, at) => (at + 1 === stem.track ? faders : SILENT));
    const rendering =
      stem.track === 0
        ? { ...whole, isWetOnly: true }
        : { ...whole, plan: { ...plan, levels: { ...plan.levels, tracks: alone } } };
    const run = async (own: JobControls): Promise<void> => {
      const report = await writeRendering(rendering, stem.path, output, { ...options, ...own });
      reports[index] = { ...stem, ...report, gainDecibels: levelling?.gainDecibels };
    };
    return { share: 1 / stems.length, run };
  });
  // A lossy file is encoded by one thread, where the other formats use them all.
  await runSideBySide(steps, controls, output.codec?.bitrates ? threadCountOf(options) : 1);
  const stale = (await readdir(folder)).filter(
    (name) =>
      /^(track\d+( .*)?|reverb)\.\w+$/.test(name) &&
      name.endsWith(format) &&
      !stems.some(({ path }) => path === join(folder, name)),
  );
  if (stale.length > 0)
    options.onWarning?.(`${folder} also has ${stale.join(', ')}, from another mix`);
  return reports;
}
