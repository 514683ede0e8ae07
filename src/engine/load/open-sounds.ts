/** Joins a script's text to its sounds, however they are opened. */
import { countOf } from '../../score/literals.ts';
import type { SoundFailure } from '../../score/score.ts';
import { parseScript } from '../../score/script.ts';
import { readSetup, responseKeyOf, soundFilesOf } from '../../score/setup.ts';
import { namesScript } from '../../score/sound-extensions.ts';
import { partsOfKey } from '../../score/sound-key.ts';
import { openSoundfile, type Soundfile } from '../../soundfile/open-soundfile.ts';
import { QrtError } from '../../system/errors.ts';
import { findFile } from '../../system/find-file.ts';
import type { JobRunner } from '../../system/job.ts';
import { Mix } from '../mix/mix.ts';
import { asResponse } from '../sounds/response.ts';
import { scriptsToRender, stepsOf, workFramesOf } from './render-nested.ts';

export interface Purpose {
  /** The mix will not be heard, so no script among its sounds is rendered but a reverb's response. */
  readonly isForFacts?: boolean;
  /** Runs the rendering of those scripts. */
  readonly runJob?: JobRunner;
}

export function asFailure(error: unknown): SoundFailure {
  if (error instanceof QrtError) return { error: error.message };
  throw error;
}

/** Opens the sound with this key, in a script that lies in `folder`. */
export async function openRow(
  key: string,
  raw: string | undefined,
  folder: string,
  openScript: (path: string, name: string) => Promise<Soundfile>,
): Promise<Soundfile> {
  const { path: name, stream } = partsOfKey(key);
  const path = findFile(name, folder);
  if (raw || !namesScript(path)) return openSoundfile(path, { name, raw, stream });
  if ((stream ?? 1) > 1) throw new QrtError(`${name} is a script, so there is no stream ${stream}`);
  return openScript(path, name);
}

/** A QrtError from `open` is a fault of that row. */
export async function mixWith(
  text: string,
  name: string,
  open: (key: string, raw?: string) => Promise<Soundfile>,
  { isForFacts, runJob = (_, job) => job({}) }: Purpose,
): Promise<Mix> {
  const script = parseScript(text);
  const sounds = new Map<string, Soundfile | SoundFailure>();
  const setup = readSetup(script);
  for (const [key, raw] of soundFilesOf(setup)) {
    sounds.set(key, await open(key, raw).catch(asFailure));
  }
  const nested = scriptsToRender(script, sounds, { isForFacts });
  if (nested.size > 0) {
    const what = nested.size === 1 ? [...nested.keys()][0] : countOf(nested.size, 'nested script');
    await runJob(`mixing ${what}`, async (controls) => {
      const step = stepsOf(controls, workFramesOf(nested.values()));
      for (const [path, sound] of nested) {
        await sound.nested
          .render(step(sound.nested.workFrames))
          .catch((error) => sounds.set(path, asFailure(error)));
      }
    });
  }
  const responseKey = responseKeyOf(setup) ?? '';
  const response = sounds.get(responseKey);
  if (response && !('error' in response)) sounds.set(responseKey, await asResponse(response));
  return new Mix(name, script, sounds);
}
