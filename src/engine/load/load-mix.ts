/** Makes mixes of scripts, whose sounds may be soundfiles or other scripts. */
import { dirname, resolve } from 'node:path';
import { LIMITS } from '../../score/limits.ts';
import type { SoundFailure } from '../../score/score.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import type { JobControls, JobRunner } from '../../system/job.ts';
import { readTextFile } from '../../system/text-file.ts';
import type { Mix, ParseOptions } from '../mix/mix.ts';
import { asFailure, mixWith, openRow, type Purpose } from './open-sounds.ts';

/** The script whose sounds are being opened. */
export interface Owner extends Purpose {
  readonly folder: string;
  /** Its file, if it has one. */
  readonly path?: string;
}

export const ownerAt = (path: string): Owner => ({ path, folder: dirname(resolve(path)) });

function openSound(key: string, owner: Owner, raw?: string): Promise<Soundfile> {
  return openRow(key, raw, owner.folder, async (path, name) =>
    (await import('./open-nested.ts')).openScriptSound(path, name, owner),
  );
}

/** A script is not yet rendered. */
export function loadSound(
  key: string,
  owner: Owner,
  raw?: string,
): Promise<Soundfile | SoundFailure> {
  return openSound(key, owner, raw).catch(asFailure);
}

export function mixOfText(text: string, name: string, owner: Owner): Promise<Mix> {
  return mixWith(text, name, (key, raw) => openSound(key, owner, raw), owner);
}

function runnerFor(controls: JobControls): JobRunner {
  controls.signal?.throwIfAborted();
  return (label, job) => {
    controls.onStage?.(label);
    return job(controls);
  };
}

/**
 * Reads a script's text and its sounds' headers, and renders the scripts that it uses, under the
 * options' controls. Its faults are in the mix's `diagnostics`.
 */
export async function parseMix(
  text: string | { toString(): string },
  { folder = '.', name = 'script', ...controls }: ParseOptions = {},
): Promise<Mix> {
  return mixOfText(text.toString(), name, { folder, runJob: runnerFor(controls) });
}

/** As `parseMix`, for a script in a file. */
export async function loadMix(path: string, controls: JobControls = {}): Promise<Mix> {
  const { text } = await readTextFile(path, LIMITS.scriptBytes);
  return mixOfText(text, path, { ...ownerAt(path), runJob: runnerFor(controls) });
}
