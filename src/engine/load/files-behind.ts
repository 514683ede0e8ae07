/** The files that lie behind a script's sounds, some of which may be scripts themselves. */
import { realpath } from 'node:fs/promises';
import { dirname } from 'node:path';
import { LIMITS } from '../../score/limits.ts';
import type { SoundFailure } from '../../score/score.ts';
import { parseScript } from '../../score/script.ts';
import { readSetup, soundFilesOf } from '../../score/setup.ts';
import { namesScript } from '../../score/sound-extensions.ts';
import { partsOfKey } from '../../score/sound-key.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { stampOf } from '../../system/file-stamp.ts';
import { findFile } from '../../system/find-file.ts';
import type { TextEncoding } from '../../system/text-encoding.ts';
import { readTextFile } from '../../system/text-file.ts';
import type { Mix } from '../mix/mix.ts';

/** Its `identity` is a digest of its text, of its sounds' identities and of QRt's build. */
export interface ScriptSound extends Soundfile {
  readonly nested: Soundfile['nested'] & {
    readonly mix: Mix;
    readonly encoding: TextEncoding;
    readonly warningsByOrigin: ReadonlyMap<string, string>;
    /** The most frames that `render` may have to mix, at every depth. */
    readonly workFrames: number;
    /** 1 if it has no script among its sounds. */
    readonly depth: number;
  };
}

export function isScriptSound(sound: Soundfile | SoundFailure): sound is ScriptSound {
  return 'nested' in sound;
}

/** The same for every link to a file, and every spelling of its path. */
export const identityOf = (path: string): Promise<string> => realpath(path).catch(() => path);

/** Where the rows of a script's table lead. */
export function filesNamedIn(text: string, folder: string): string[] {
  return [...soundFilesOf(readSetup(parseScript(text))).keys()].map((key) =>
    findFile(partsOfKey(key).path, folder),
  );
}

/**
 * The stamps of these files and of all that the scripts among them name, whatever errors those
 * have. Each is stamped before it is read, so that no change slips in between.
 */
export async function stampsBehind(paths: readonly string[]): Promise<Map<string, string>> {
  const stamps = new Map<string, string>();
  const followed = new Set<string>();
  const waiting = new Set(paths);
  for (const path of waiting) {
    stamps.set(path, await stampOf(path));
    if (!namesScript(path)) continue;
    const place = `${await identityOf(dirname(path))}\0${await identityOf(path)}`;
    if (followed.has(place)) continue;
    followed.add(place);
    const file = await readTextFile(path, LIMITS.scriptBytes).catch(() => undefined);
    for (const inner of filesNamedIn(file?.text ?? '', dirname(path))) waiting.add(inner);
  }
  return stamps;
}
