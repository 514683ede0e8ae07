import { LIMITS } from '../../score/limits.ts';
import type { SoundFailure } from '../../score/score.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { QrtError } from '../../system/errors.ts';
import { measure } from '../render/run-mixer.ts';
import { pairsOf } from '../render/whole-sound.ts';

/** Each pair of channels in turn, since their sum might cancel. */
async function isSilent(sound: Soundfile): Promise<boolean> {
  for (const pair of pairsOf(sound)) if ((await measure(pair, {})).peak > 0) return false;
  return true;
}

/** The sound, having been listened to for whether it can be a reverb's response. A script must have been rendered. */
export async function asResponse(sound: Soundfile): Promise<Soundfile | SoundFailure> {
  if (sound.isSilent !== undefined) return sound;
  if (sound.frameCount > LIMITS.responseSeconds * sound.rate) return sound;
  try {
    return { ...sound, isSilent: await isSilent(sound) };
  } catch (error) {
    if (error instanceof QrtError) return { error: error.message };
    throw error;
  }
}
