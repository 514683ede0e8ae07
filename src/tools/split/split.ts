import { dirname, extname, join, parse, resolve } from 'node:path';
import { ScriptBuilder } from '../../score/builder.ts';
import type { SourcePiece } from '../../score/slices.ts';
import { DEFAULT_SENSITIVITY, leastRise, sliceAtAttacks } from '../../score/slices.ts';
import { type OpenOptions, openSoundfile, type Soundfile } from '../../soundfile/open-soundfile.ts';
import { outputFormatOf, SECTORS_PER_SECOND } from '../../soundfile/output-format.ts';
import { QrtError, UsageError } from '../../system/errors.ts';
import { portablePath } from '../../system/find-file.ts';
import { type JobControls, partOf } from '../../system/job.ts';
import { makeFolder } from '../../system/output-file.ts';
import { convert } from '../convert/convert.ts';
import { isScriptPath, roundSeconds, writeScript } from '../script-output.ts';
import { findAttacks } from './attacks.ts';
import { findPieces, type SilenceOptions, type Splitting } from './find-pieces.ts';
import { measureLevels } from './levels.ts';

export interface SplitOptions extends SilenceOptions, OpenOptions, JobControls {
  /** A script; or a soundfile's name, which is numbered for each piece; or a folder for them. */
  readonly output?: string;
  /** Cuts at attacks, not at silences. The report's `threshold` is then the least rise, in dB. */
  readonly attacks?: boolean;
  /** To attacks, from 0 to 100; 50 by default. */
  readonly sensitivity?: number;
}

export interface SplitReport extends Splitting {
  readonly paths: readonly string[];
  readonly warnings: readonly string[];
}

/** The pieces keep their distances, and each silence becomes the next track's pregap. */
function scriptOf(
  path: string,
  pieces: readonly SourcePiece[],
  { raw, stream }: OpenOptions,
): ScriptBuilder {
  const script = new ScriptBuilder();
  const snd = script.sound(path, { raw, stream });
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

function scriptOfSlices(
  path: string,
  slices: readonly SourcePiece[],
  { raw, stream }: OpenOptions,
): ScriptBuilder {
  const script = new ScriptBuilder();
  const snd = script.sound(path, { raw, stream });
  for (const { start, end } of slices) {
    script.playnote({ snd, at: 'last', skip: roundSeconds(start), end: roundSeconds(end) });
  }
  return script;
}

function checkMethod({ attacks, sensitivity, threshold, delay, minLength }: SplitOptions): void {
  if (attacks && (threshold ?? delay ?? minLength) !== undefined) {
    throw new UsageError('a threshold, a delay and a least length are for silences, not attacks');
  }
  if (sensitivity === undefined) return;
  if (!attacks) throw new UsageError('a sensitivity is for cutting at attacks; add --attacks');
  if (!(sensitivity >= 0 && sensitivity <= 100)) {
    throw new UsageError(`the sensitivity must be from 0 to 100, not ${sensitivity}`);
  }
}

async function findCuts(
  sound: Soundfile,
  options: SplitOptions,
  controls: JobControls,
): Promise<Splitting> {
  const whole = { start: 0, end: sound.frameCount / sound.rate };
  if (!options.attacks) return findPieces(await measureLevels(sound, controls), whole, options);
  const { sensitivity = DEFAULT_SENSITIVITY } = options;
  const attacks = await findAttacks(sound, whole, controls);
  const pieces = whole.end > 0 ? sliceAtAttacks(attacks, whole, sensitivity, sound.rate) : [];
  return { threshold: leastRise(sensitivity), pieces, silences: [] };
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
    const [first, last] = [start * SECTORS_PER_SECOND, end * SECTORS_PER_SECOND];
    const cutSectors = options.attacks
      ? [first, last]
      : [Math.round(first), Math.ceil(last - 1e-6)];
    const controls = partOf(options, 0.5 + (0.5 * place) / pieces.length, 0.5 / pieces.length);
    const { raw, stream, name: inputName } = options;
    const report = await convert(input, paths[place] as string, {
      raw,
      stream,
      name: inputName,
      cutSectors,
      ...controls,
    });
    for (const warning of report.warnings) warnings.add(warning);
  }
  return paths;
}

/** Finds a recording's silences or attacks and, given an output, writes a script or the pieces. */
export async function splitRecording(
  input: string,
  options: SplitOptions = {},
): Promise<SplitReport> {
  const { output, name = input } = options;
  if (output && extname(output) && !/[\\/]$/.test(output) && !isScriptPath(output))
    outputFormatOf(output);
  checkMethod(options);
  const sound = await openSoundfile(input, options);
  const listening = partOf(options, 0, output && !isScriptPath(output) ? 0.5 : 1);
  const found = await findCuts(sound, options, listening);
  const report = { ...found, warnings: sound.warnings.map((warning) => `${name}: ${warning}`) };
  if (!output) return { ...report, paths: [] };
  if (found.pieces.length === 0)
    throw new QrtError(`${name} has nothing above ${found.threshold} dB`);
  if (!isScriptPath(output)) {
    const warnings = new Set(report.warnings);
    const paths = await writePieces(input, found.pieces, output, options, warnings);
    return { ...report, paths, warnings: [...warnings] };
  }
  const script = (options.attacks ? scriptOfSlices : scriptOf)(
    portablePath(resolve(input), dirname(resolve(output))),
    found.pieces,
    options,
  );
  await writeScript(output, script, [input]);
  return { ...report, paths: [output] };
}
