import { dirname, extname, join, parse, resolve } from 'node:path';
import { ScriptBuilder } from '../../score/builder.ts';
import type { SourcePiece } from '../../score/edit/joins.ts';
import { type OpenOptions, openSoundfile } from '../../soundfile/open-soundfile.ts';
import { outputFormatOf, SECTORS_PER_SECOND } from '../../soundfile/output-format.ts';
import { QrtError } from '../../system/errors.ts';
import { portablePath } from '../../system/find-file.ts';
import { type JobControls, partOf } from '../../system/job.ts';
import { makeFolder } from '../../system/output-file.ts';
import { convert } from '../convert/convert.ts';
import { isScriptPath, roundSeconds, writeScript } from '../script-output.ts';
import { findPieces, type SilenceOptions, type Splitting } from './find-pieces.ts';
import { measureLevels } from './levels.ts';

export interface SplitOptions extends SilenceOptions, OpenOptions, JobControls {
  /** A script; or a soundfile's name, which is numbered for each piece; or a folder for them. */
  readonly output?: string;
}

export interface SplitReport extends Splitting {
  readonly paths: readonly string[];
  readonly warnings: readonly string[];
}

/** The pieces keep their distances, and each silence becomes the next track's pregap. */
function scriptOf(path: string, pieces: readonly SourcePiece[], raw?: string): ScriptBuilder {
  const script = new ScriptBuilder();
  const snd = script.sound(path, { raw });
  const origin = pieces[0]?.start ?? 0;
  pieces.forEach(({ start, end }, place) => {
    const at = roundSeconds(start - origin);
    const pregap = roundSeconds(start - (pieces[place - 1]?.end ?? start)) || undefined;
    script
      .cdtrack({ at, pregap })
      .playnote({ snd, at, skip: roundSeconds(start), end: roundSeconds(end) });
  });
  return script;
}

async function writePieces(
  input: string,
  pieces: readonly SourcePiece[],
  output: string,
  options: SplitOptions,
  warnings: Set<string>,
): Promise<string[]> {
  const isFolder = !extname(output) || /[\\/]$/.test(output);
  const { dir, name, ext } = parse(isFolder ? join(output, `${parse(input).name}.wav`) : output);
  if (isFolder) await makeFolder(dir);
  const paths = pieces.map((_, place) =>
    join(dir, `${name}.${String(place + 1).padStart(2, '0')}${ext}`),
  );
  for (const [place, { start, end }] of pieces.entries()) {
    const cutSectors = [
      Math.round(start * SECTORS_PER_SECOND),
      Math.ceil(end * SECTORS_PER_SECOND - 1e-6),
    ];
    const controls = partOf(options, 0.5 + (0.5 * place) / pieces.length, 0.5 / pieces.length);
    const { raw, name: inputName } = options;
    const report = await convert(input, paths[place] as string, {
      raw,
      name: inputName,
      cutSectors,
      ...controls,
    });
    for (const warning of report.warnings) warnings.add(warning);
  }
  return paths;
}

/** Finds the silences in a recording and, given an output, writes a script or the pieces. */
export async function splitRecording(
  input: string,
  options: SplitOptions = {},
): Promise<SplitReport> {
  const { output, name = input } = options;
  if (output && extname(output) && !/[\\/]$/.test(output) && !isScriptPath(output))
    outputFormatOf(output);
  const sound = await openSoundfile(input, options);
  const levels = await measureLevels(
    sound,
    partOf(options, 0, output && !isScriptPath(output) ? 0.5 : 1),
  );
  const found = findPieces(levels, { start: 0, end: sound.frameCount / sound.rate }, options);
  const report = { ...found, warnings: sound.warnings.map((warning) => `${name}: ${warning}`) };
  if (!output) return { ...report, paths: [] };
  if (found.pieces.length === 0)
    throw new QrtError(`${name} has nothing above ${found.threshold} dB`);
  if (!isScriptPath(output)) {
    const warnings = new Set(report.warnings);
    const paths = await writePieces(input, found.pieces, output, options, warnings);
    return { ...report, paths, warnings: [...warnings] };
  }
  const script = scriptOf(
    portablePath(resolve(input), dirname(resolve(output))),
    found.pieces,
    options.raw,
  );
  await writeScript(output, script, [input]);
  return { ...report, paths: [output] };
}
