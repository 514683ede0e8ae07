import { DEFAULTS, LIMITS } from '../limits.ts';
import { countOf } from '../literals.ts';
import type { Reverb, SoundLookup } from '../score.ts';
import type { Setup } from '../setup.ts';
import { formatSeconds } from './excerpt.ts';
import type { Reporter } from './reporter.ts';

/** Nothing if its response is faulty, or is not read yet. */
export function resolveReverb(
  { reverb, sounds: rows, speakers }: Setup,
  sounds: SoundLookup,
  rate: number,
  reporter: Reporter,
): Reverb | undefined {
  if (reverb?.snd === undefined) {
    const { decay, predelay, damping } = reverb ?? DEFAULTS.room;
    const frameCount = Math.max(1, Math.round((predelay + decay) * rate));
    return { frameCount, room: { decay, predelay, damping } };
  }
  const { snd, line, truestereo } = reverb;
  const refuse = (message: string): undefined => reporter.error(line, 'snd', message);
  if (!rows.has(snd))
    return refuse(`there is no sound ${snd}; add sound(${snd}, "path") to the setup`);
  const { path, key: soundKey } = rows.get(snd) ?? {};
  if (path === null) return refuse(`sound ${snd} is null, so it cannot be the reverb's response`);
  const sound = soundKey ? sounds.get(soundKey) : undefined;
  if (!soundKey || !sound || 'error' in sound) return undefined;
  const seconds = sound.frameCount / sound.rate;
  if (seconds > LIMITS.responseSeconds) {
    const limit = `the limit of ${LIMITS.responseSeconds} s for a reverb's response`;
    return refuse(`sound ${snd} lasts ${formatSeconds(seconds)}, which passes ${limit}`);
  }
  if (sound.isSilent || seconds === 0) {
    return refuse(`sound ${snd} is silent, so it cannot be the reverb's response`);
  }
  const channels = `sound ${snd} has ${countOf(sound.channelCount, 'channel')}`;
  const speakerCount = speakers?.azimuths.length ?? 2;
  if (truestereo && sound.channelCount !== 4) {
    return reporter.error(
      line,
      'truestereo',
      `truestereo needs a response of four channels, but ${channels}`,
    );
  }
  if (truestereo && speakerCount !== 2) {
    return reporter.error(
      line,
      'truestereo',
      `truestereo needs a stereo mix, not ${countOf(speakerCount, 'speaker')}`,
    );
  }
  if (!truestereo && sound.channelCount > speakerCount) {
    const advice =
      'for a stereo mix, truestereo takes four as left to left, left to right, right to left and right to right';
    reporter.warning(
      line,
      'snd',
      `${channels}, and those after the first ${speakerCount} go unused; ${advice}`,
    );
  }
  return {
    frameCount: Math.max(1, Math.round(seconds * rate)),
    soundKey,
    isTrueStereo: truestereo,
  };
}
