import { LIMITS } from '../../score/limits.ts';
import type { SoundFailure } from '../../score/score.ts';
import { UNITY } from '../../score/setup.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { QrtError } from '../../system/errors.ts';
import { ArrangementBuilder, PLAIN_NOTE } from '../plan/arrangement-builder.ts';
import { pickChannels } from '../plan/channel-weights.ts';
import { measure } from '../render/run-mixer.ts';

/** Each pair of channels in turn, since their sum might cancel. */
async function isSilent(sound: Soundfile): Promise<boolean> {
  const { channelCount, frameCount } = sound;
  const rate = Math.round(sound.rate);
  for (let channel = 1; channel <= channelCount && frameCount > 0; channel += 2) {
    const builder = new ArrangementBuilder(rate);
    const input = builder.addInput(sound, pickChannels(channelCount, channel, channel + 1), [0, 1]);
    const pitchCurve = builder.addCurve([{ time: 0, value: 0 }]);
    builder.addNote({ ...PLAIN_NOTE, input, frameCount, pitchCurve });
    const arrangement = builder.build({ channelCount: 2, trackCount: 1, frameCount });
    const plan = { arrangement, levels: { sounds: [1], tracks: [UNITY], output: UNITY } };
    const metadata = { tags: {}, cues: [] };
    if ((await measure({ plan, rate, firstFrame: 0, frameCount, metadata }, {})).peak > 0)
      return false;
  }
  return true;
}

/** The sound, having been listened to for whether it can be a reverb's response. */
export async function asResponse(sound: Soundfile): Promise<Soundfile | SoundFailure> {
  if (sound.isSilent !== undefined) return sound;
  if (sound.frameCount > LIMITS.responseSeconds * sound.rate) return sound;
  try {
    await sound.nested?.render();
    return { ...sound, isSilent: await isSilent(sound) };
  } catch (error) {
    if (error instanceof QrtError) return { error: error.message };
    throw error;
  }
}
