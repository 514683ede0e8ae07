/** Copies a script and its sounds into one folder. Nothing that is there already is replaced. */

import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { basename, join, parse } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { isScriptSound } from '../engine/load/files-behind.ts';
import { mixOfText, ownerAt } from '../engine/load/load-mix.ts';
import type { Mix } from '../engine/mix/mix.ts';
import { LIMITS } from '../score/limits.ts';
import type { Soundfile } from '../soundfile/open-soundfile.ts';
import { QrtError } from '../system/errors.ts';
import { hasContent, haveSameContent } from '../system/file-copies.ts';
import { findFile, foldName, safeFileName } from '../system/find-file.ts';
import type { JobControls } from '../system/job.ts';
import { makeFolder, writeOutputFile } from '../system/output-file.ts';
import { PLAIN_UTF_8, type TextEncoding } from '../system/text-encoding.ts';
import { readTextFile } from '../system/text-file.ts';
import { respelt } from './respell.ts';
import { isScriptPath } from './script-output.ts';

export interface CollectReport {
  readonly scriptPath: string;
  readonly soundPaths: readonly string[];
}

const SOUND_FOLDER = 'sounds';

/** By the path of the original. A script has `bytes`, since its paths change. */
type Copies = Map<string, { readonly name: string; readonly bytes?: Buffer }>;

function pointedAt(copies: Copies, mix: Mix, encoding: TextEncoding, prefix = ''): Buffer {
  return respelt(
    mix.script,
    encoding,
    (_, key) => prefix + copies.get((mix.sounds.get(key) as Soundfile).path)?.name,
  );
}

/**
 * A name for each file: one that has this very content already, or that is free on any system.
 * A script comes after its sounds.
 */
async function planCopies(outer: Mix, folder: string, signal?: AbortSignal): Promise<Copies> {
  const copies: Copies = new Map();
  const taken = new Set<string>();
  const plan = async (mix: Mix): Promise<void> => {
    for (const sound of mix.sounds.values()) {
      if ('error' in sound || copies.has(sound.path)) continue;
      const nested = isScriptSound(sound) ? sound.nested : undefined;
      if (nested) await plan(nested.mix);
      const bytes = nested && pointedAt(copies, nested.mix, nested.encoding);
      const serves = (rival: string): Promise<boolean> =>
        bytes ? hasContent(rival, bytes) : haveSameContent(sound.path, rival, signal);
      const { name: stem, ext } = parse(safeFileName(basename(sound.path)).normalize());
      for (let copy = 1; !copies.has(sound.path); copy++) {
        const name = `${stem}${copy > 1 ? ` ${copy}` : ''}${ext}`;
        if (taken.has(foldName(name))) continue;
        const rival = findFile(name, folder);
        if (existsSync(rival) && !(await serves(rival))) continue;
        copies.set(sound.path, { name: basename(rival), bytes });
        taken.add(foldName(name));
      }
    }
  };
  await plan(outer);
  return copies;
}

async function readScript(path: string): Promise<{ mix: Mix; encoding: TextEncoding }> {
  const { text, encoding } = await readTextFile(path, LIMITS.scriptBytes);
  return { mix: await mixOfText(text, path, { ...ownerAt(path), isForFacts: true }), encoding };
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
  const copies = await planCopies(mix, soundFolder, signal);
  const bytes = pointedAt(copies, mix, encoding, `${SOUND_FOLDER}/`);
  const scriptPath = join(folder, basename(mix.name) + (isScriptPath(mix.name) ? '' : '.qrt'));
  if (!(await readFile(scriptPath).catch(() => bytes)).equals(bytes)) {
    throw new QrtError(
      `${scriptPath} is there already; choose another folder, or remove that file`,
    );
  }

  await makeFolder(soundFolder);
  const soundPaths: string[] = [];
  for (const [source, { name, bytes: text }] of copies) {
    const path = join(soundFolder, name);
    if (!existsSync(path)) {
      await writeOutputFile(path, (copy) =>
        text
          ? writeFile(copy, text)
          : pipeline(createReadStream(source), createWriteStream(copy), { signal }),
      );
    }
    onProgress?.(soundPaths.push(path) / copies.size);
  }
  await writeOutputFile(scriptPath, (temporaryPath) => writeFile(temporaryPath, bytes));
  return { scriptPath, soundPaths };
}
