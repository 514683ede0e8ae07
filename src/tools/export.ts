/** Writes a mix as another program's project, with its sounds. */
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import type { Mix } from '../engine/mix/mix.ts';
import { writeRendering } from '../engine/render/run-mixer.ts';
import { MixTimeline, type Wanted } from '../projects/mix-timeline.ts';
import type { ProjectWriter } from '../projects/timeline.ts';
import { listOf } from '../score/literals.ts';
import { OUTPUT_FORMATS } from '../soundfile/output-format.ts';
import { QrtError, UsageError } from '../system/errors.ts';
import { keepCopy } from '../system/file-copies.ts';
import { safeFileName } from '../system/find-file.ts';
import type { JobControls } from '../system/job.ts';
import { makeFolder, refuseToReplace, writeDurably } from '../system/output-file.ts';
import { withTemporaryFolder } from '../system/temporary-folder.ts';

const WRITERS: Readonly<Record<string, () => Promise<ProjectWriter>>> = {
  '.rpp': async () => (await import('../projects/reaper/write-reaper.ts')).REAPER_WRITER,
  '.ardour': async () => (await import('../projects/ardour/write-session.ts')).ARDOUR_WRITER,
};

export interface ExportOptions extends JobControls {
  /** Allows the project's own file to be replaced. A soundfile never is. */
  readonly replace?: boolean;
}

export interface Exported {
  /** Sentences that name what was rendered, and what was left out. */
  readonly report: readonly string[];
  readonly soundPaths: readonly string[];
}

/** The format goes by the extension: `.rpp` or `.ardour`. */
export async function exportProject(
  mix: Mix,
  path: string,
  { replace, signal, onProgress }: ExportOptions = {},
): Promise<Exported> {
  const writer = await WRITERS[extname(path).toLowerCase()]?.();
  if (!writer) throw new UsageError(`cannot write ${path}: a project ends in .rpp or .ardour`);
  mix.throwIfErrors();
  if (mix.score.frameCount === 0) throw new QrtError(`${mix.name} has no notes to export`);
  await refuseToReplace(path, [mix.name, ...mix.sourcePaths]);
  if (!replace && existsSync(path))
    throw new QrtError(`${path} is there already, and is not replaced without asking`);
  const name = basename(path, extname(path));
  const folder = join(dirname(path), writer.soundFolder(name));
  await makeFolder(folder);

  const soundPaths = new Set<string>();
  let doneCount = 0;
  const { timeline, report } = await withTemporaryFolder(async (scratch) => {
    // A file of the same content serves, so that a second export adds only what has changed.
    const keep = async (wanted: Wanted): Promise<string> => {
      signal?.throwIfAborted();
      const clip = join(scratch, 'clip.wav');
      if ('rendering' in wanted)
        await writeRendering(wanted.rendering, clip, OUTPUT_FORMATS.wav, { bits: '32f', signal });
      const kept = await keepCopy(
        'copyOf' in wanted ? wanted.copyOf : clip,
        join(folder, safeFileName(wanted.name)),
      );
      await rm(clip, { force: true });
      soundPaths.add(kept);
      return basename(kept);
    };
    return new MixTimeline(mix, writer, keep).build((count) => {
      doneCount += count;
      onProgress?.(doneCount / mix.score.notes.length);
    });
  });
  const { text, leftOut } = writer.write(timeline, name);
  await writeDurably(path, text);
  const lost = leftOut.length > 0 ? [`${writer.program} cannot hold ${listOf(leftOut)}.`] : [];
  return { report: [...report, ...lost], soundPaths: [...soundPaths] };
}
