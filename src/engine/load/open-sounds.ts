/** Joins a script's text to its sounds, however they are opened. */
import type { SoundFailure } from '../../score/score.ts';
import { parseScript } from '../../score/script.ts';
import { readSetup, responsePathOf, soundFilesOf } from '../../score/setup.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { QrtError } from '../../system/errors.ts';
import { Mix } from '../mix/mix.ts';
import { asResponse } from '../sounds/response.ts';

export function asFailure(error: unknown): SoundFailure {
  if (error instanceof QrtError) return { error: error.message };
  throw error;
}

/** A QrtError from `open` is a fault of that row. */
export async function mixWith(
  text: string,
  name: string,
  open: (written: string, raw?: string) => Promise<Soundfile>,
): Promise<Mix> {
  const script = parseScript(text);
  const sounds = new Map<string, Soundfile | SoundFailure>();
  const setup = readSetup(script);
  for (const [path, raw] of soundFilesOf(setup)) {
    sounds.set(path, await open(path, raw).catch(asFailure));
  }
  const responsePath = responsePathOf(setup) ?? '';
  const response = sounds.get(responsePath);
  if (response && !('error' in response)) sounds.set(responsePath, await asResponse(response));
  return new Mix(name, script, sounds);
}
