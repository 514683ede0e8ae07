import { writeFile } from 'node:fs/promises';
import { dirname, join, parse, resolve } from 'node:path';
import { leadOutOf } from '../../cd/disc.ts';
import { cueTypeOf } from '../../cd/image/file-types.ts';
import { cueTexts } from '../../cd/image/write-image.ts';
import { checkDisc } from '../../cd/rules.ts';
import { parseMix } from '../../engine/load/load-mix.ts';
import { type FileRenderOptions, renderToFile } from '../../engine/render/mixdown.ts';
import type { RenderReport } from '../../engine/render/report.ts';
import { ScriptBuilder } from '../../score/builder.ts';
import { CD_RATE, outputFormatOf } from '../../soundfile/output-format.ts';
import { QrtError, UsageError } from '../../system/errors.ts';
import { portablePath } from '../../system/find-file.ts';
import { makeFolder, writeOutputFile } from '../../system/output-file.ts';
import { discOfMix } from '../disc/mix-disc.ts';
import { isScriptPath, writeScript } from '../script-output.ts';
import { arrangeSongs, type FadeOptions, type PlacedSong } from './arrange.ts';
import { formatHints } from './marks.ts';
import { readSongs, type SongOptions } from './songs.ts';

export interface CrossfadeOptions
  extends SongOptions,
    FadeOptions,
    Omit<FileRenderOptions, 'from' | 'to'> {
  /** A script; or a soundfile, which is CD audio by default and gets a cue sheet beside it. */
  readonly output?: string;
  /** Writes the marks of each song that has no hint file, into `hints` or beside the song. */
  readonly writeHints?: boolean;
}

export interface CrossfadeReport {
  readonly script: string;
  readonly paths: readonly string[];
  readonly render?: RenderReport;
  readonly warnings: readonly string[];
}

function scriptOf(placed: readonly PlacedSong[], folder: string): string {
  const script = new ScriptBuilder();
  for (const { song, note, cdTrack } of placed) {
    const snd = script.sound(portablePath(resolve(song.sound.path), folder));
    script.cdtrack(cdTrack).playnote({ snd, ...note }, song.bpm ? `${song.bpm} bpm` : undefined);
  }
  return script.toString();
}

async function writeHintFiles(placed: readonly PlacedSong[], hints?: string): Promise<string[]> {
  if (hints) await makeFolder(hints);
  const paths: string[] = [];
  for (const { song, marks } of placed.filter((each) => !each.song.hintPath)) {
    const { dir, name, base } = parse(song.sound.path);
    // Songs that differ only in their extensions keep those in their hints' names.
    const isShared = placed.some(
      ({ song: other }) => other !== song && parse(other.sound.path).name === name,
    );
    const path = join(hints ?? dir, `${isShared ? base : name}.hint`);
    if (paths.includes(path)) throw new QrtError(`two songs would share ${path}; rename one`);
    paths.push(path);
    await writeOutputFile(path, (temporaryPath) => writeFile(temporaryPath, formatHints(marks)));
  }
  return paths;
}

async function writeMix(
  script: string,
  output: string,
  options: CrossfadeOptions,
): Promise<Omit<CrossfadeReport, 'script'>> {
  const isCdAudio = String(options.bits ?? 16) === '16' && (options.rate ?? CD_RATE) === CD_RATE;
  if (outputFormatOf(output).name === 'raw' && !isCdAudio) {
    throw new UsageError('a cue sheet can describe a raw file only at 16 bits and 44100 Hz');
  }
  const mix = await parseMix(script, { folder: dirname(output), name: output });
  const render = await renderToFile(mix, output, {
    ...options,
    bits: options.bits ?? 16,
    rate: options.rate ?? CD_RATE,
  });
  const { disc } = discOfMix(mix);
  const { dir, name, base } = parse(output);
  const texts = cueTexts(
    disc,
    [{ name: base, type: cueTypeOf(outputFormatOf(output)), spans: [[0, leadOutOf(disc)]] }],
    `${name}.cue`,
    name,
  );
  for (const [each, bytes] of texts)
    await writeOutputFile(join(dir, each), (path) => writeFile(path, bytes));
  const warnings = checkDisc(disc).map(({ message }) => `as a CD: ${message}`);
  return { render, warnings, paths: [output, ...texts.map(([each]) => join(dir, each))] };
}

/** Arranges the soundfiles of folders and lists as a set. With no output, it only gives the script. */
export async function crossfade(
  inputs: readonly string[],
  options: CrossfadeOptions = {},
): Promise<CrossfadeReport> {
  const { output } = options;
  if (output && !isScriptPath(output)) outputFormatOf(output);
  const placed = arrangeSongs(await readSongs(inputs, options), options);
  const sounds = placed.map(({ song }) => song.sound);
  const script = scriptOf(placed, resolve(output ? dirname(output) : '.'));
  const isMix = output && !isScriptPath(output);
  const made = isMix
    ? await writeMix(script, output, options)
    : { paths: output ? [output] : [], warnings: [] };
  if (output && !isMix)
    await writeScript(
      output,
      script,
      sounds.map(({ path }) => path),
    );
  const hintPaths = options.writeHints ? await writeHintFiles(placed, options.hints) : [];
  const warnings = sounds.flatMap(({ path, warnings: own }) =>
    own.map((warning) => `${path}: ${warning}`),
  );
  return {
    ...made,
    script,
    paths: [...made.paths, ...hintPaths],
    warnings: [...warnings, ...made.warnings],
  };
}
