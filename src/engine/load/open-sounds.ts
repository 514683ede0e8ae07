/** Joins a script's text to its sounds, however they are opened. */
import { countOf } from '../../score/literals.ts';
import type { SoundFailure } from '../../score/score.ts';
import { parseScript } from '../../score/script.ts';
import { readSetup, responsePathOf, soundFilesOf } from '../../score/setup.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { QrtError } from '../../system/errors.ts';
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

/** A QrtError from `open` is a fault of that row. */
export async function mixWith(
  text: string,
  name: string,
  open: (written: string, raw?: string) => Promise<Soundfile>,
  { isForFacts, runJob = (_, job) => job({}) }: Purpose,
): Promise<Mix> {
  const script = parseScript(text);
  const sounds = new Map<string, Soundfile | SoundFailure>();
  const setup = readSetup(script);
  for (const [path, raw] of soundFilesOf(setup)) {
    sounds.set(path, await open(path, raw).catch(asFailure));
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
  const responsePath = responsePathOf(setup) ?? '';
  const response = sounds.get(responsePath);
  if (response && !('error' in response)) sounds.set(responsePath, await asResponse(response));
  return new Mix(name, script, sounds);
}
