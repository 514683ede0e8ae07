/** Makes mixes of scripts, whose sounds may be soundfiles or other scripts. */
import { dirname, resolve } from 'node:path';
import { LIMITS } from '../../score/limits.ts';
import type { SoundFailure } from '../../score/score.ts';
import { namesScript } from '../../score/sound-extensions.ts';
import { openSoundfile, type Soundfile } from '../../soundfile/open-soundfile.ts';
import { findFile } from '../../system/find-file.ts';
import { readTextFile } from '../../system/text-file.ts';
import type { Mix, ParseOptions } from '../mix/mix.ts';
import { asFailure, mixWith } from './open-sounds.ts';

/** The script whose sounds are being opened. */
export interface Owner {
  readonly folder: string;
  /** Its file, if it has one. */
  readonly path?: string;
  /** The mix will not be heard, so the scripts among its sounds are not rendered. */
  readonly isForFacts?: boolean;
}

export const ownerAt = (path: string): Owner => ({ path, folder: dirname(resolve(path)) });

async function openSound(written: string, owner: Owner, raw?: string): Promise<Soundfile> {
  const path = findFile(written, owner.folder);
  if (raw || !namesScript(path)) return openSoundfile(path, { name: written, raw });
  const { openScriptSound } = await import('./open-nested.ts');
  const sound = await openScriptSound(path, written, owner.path);
  if (!owner.isForFacts) await sound.nested.render();
  return sound;
}

export function loadSound(
  written: string,
  owner: Owner,
  raw?: string,
): Promise<Soundfile | SoundFailure> {
  return openSound(written, owner, raw).catch(asFailure);
}

export function mixOfText(text: string, name: string, owner: Owner): Promise<Mix> {
  return mixWith(text, name, (written, raw) => openSound(written, owner, raw));
}

/**
 * Reads a script's text and its sounds' headers, and renders the scripts among them. Its faults are
 * in the mix's `diagnostics`.
 */
export async function parseMix(
  text: string | { toString(): string },
  { folder = '.', name = 'script' }: ParseOptions = {},
): Promise<Mix> {
  return mixOfText(text.toString(), name, { folder });
}

/** As `parseMix`, for a script in a file. */
export async function loadMix(path: string): Promise<Mix> {
  const { text } = await readTextFile(path, LIMITS.scriptBytes);
  return mixOfText(text, path, ownerAt(path));
}
