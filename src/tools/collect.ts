/** Copies a script and its sounds into one folder. Nothing that is there already is replaced. */

import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type Mix, parseMix } from '../engine/mix.ts';
import { changeSound } from '../score/edit/setup.ts';
import { applyEdits } from '../score/edit/text-edit.ts';
import { LIMITS } from '../score/limits.ts';
import type { Soundfile } from '../soundfile/open-soundfile.ts';
import { QrtError } from '../system/errors.ts';
import { haveSameContent } from '../system/file-copies.ts';
import { findFile, foldName, safeFileName } from '../system/find-file.ts';
import type { JobControls } from '../system/job.ts';
import { makeFolder, writeOutputFile } from '../system/output-file.ts';
import { encodeText, PLAIN_UTF_8, type TextEncoding } from '../system/text-encoding.ts';
import { readTextFile } from '../system/text-file.ts';
import { isScriptPath } from './script-output.ts';

export interface CollectReport {
  readonly scriptPath: string;
  readonly soundPaths: readonly string[];
}

const SOUND_FOLDER = 'sounds';

/** A name for each file: one that has this very sound already, or that is free on any system. */
async function chooseNames(
  mix: Mix,
  folder: string,
  signal?: AbortSignal,
): Promise<Map<string, string>> {
  const names = new Map<string, string>();
  const taken = new Set<string>();
  for (const source of new Set(mix.sourcePaths)) {
    const { name: stem, ext } = parse(safeFileName(basename(source)).normalize());
    for (let copy = 1; !names.has(source); copy++) {
      const name = `${stem}${copy > 1 ? ` ${copy}` : ''}${ext}`;
      if (taken.has(foldName(name))) continue;
      const rival = findFile(name, folder);
      if (existsSync(rival) && !(await haveSameContent(source, rival, signal))) continue;
      names.set(source, basename(rival));
      taken.add(foldName(name));
    }
  }
  return names;
}

async function readScript(path: string): Promise<{ mix: Mix; encoding: TextEncoding }> {
  const { text, encoding } = await readTextFile(path, LIMITS.scriptBytes);
  return { mix: await parseMix(text, { folder: dirname(resolve(path)), name: path }), encoding };
}

/** `script` is a mix or the path of one. Only its paths change. */
export async function collectSounds(
  script: Mix | string,
  folder: string,
  { signal, onProgress }: JobControls = {},
): Promise<CollectReport> {
  const { mix, encoding } =
    typeof script === 'string' ? await readScript(script) : { mix: script, encoding: PLAIN_UTF_8 };
  mix.throwIfErrors();
  const soundFolder = join(folder, SOUND_FOLDER);
  const names = await chooseNames(mix, soundFolder, signal);
  const edits = [...mix.score.setup.sounds.values()].flatMap(({ line, path }) => {
    const name = path && names.get((mix.sounds.get(path) as Soundfile).path);
    return name ? changeSound(line, { path: `${SOUND_FOLDER}/${name}` }) : [];
  });
  const text = applyEdits(mix.script.text, edits);
  const bytes = encodeText(text, encoding) ?? Buffer.from(text);
  const scriptPath = join(folder, basename(mix.name) + (isScriptPath(mix.name) ? '' : '.qrt'));
  if (!(await readFile(scriptPath).catch(() => bytes)).equals(bytes)) {
    throw new QrtError(
      `${scriptPath} is there already; choose another folder, or remove that file`,
    );
  }

  await makeFolder(soundFolder);
  const soundPaths: string[] = [];
  for (const [source, name] of names) {
    const path = join(soundFolder, name);
    if (!existsSync(path)) {
      await writeOutputFile(path, (copy) =>
        pipeline(createReadStream(source), createWriteStream(copy), { signal }),
      );
    }
    onProgress?.(soundPaths.push(path) / names.size);
  }
  await writeOutputFile(scriptPath, (temporaryPath) => writeFile(temporaryPath, bytes));
  return { scriptPath, soundPaths };
}
