/** Angles round the listener, in degrees counter-clockwise from the front. */
import { withinTurn } from './literals.ts';
import type { SoundFacts } from './score.ts';
import type { Setup } from './setup.ts';

/** The ring of a script that has no `speakers` line. */
export const STEREO_AZIMUTHS: readonly number[] = [30, -30];

export const speakersOf = ({ speakers }: Setup): readonly number[] =>
  speakers?.azimuths ?? STEREO_AZIMUTHS;

/** Where `chan=all` puts each channel of a sound. Nothing if that cannot be told. */
export function channelPlaces(
  { azimuths, channelCount }: SoundFacts,
  speakers: readonly number[],
): readonly (number | null)[] | undefined {
  if (!azimuths)
    return channelCount === speakers.length ? speakers : [[0], STEREO_AZIMUTHS][channelCount - 1];
  // A file holds whole degrees.
  const isRounded = (angle: number, speaker: number): boolean =>
    Number.isInteger(angle) && Math.abs(withinTurn(speaker - angle)) <= 0.5;
  return azimuths.map((angle) =>
    angle === null || speakers.includes(angle)
      ? angle
      : (speakers.find((each) => isRounded(angle, each)) ?? withinTurn(angle)),
  );
}

/** Whether this ring would lose something by playing the sound as stereo. */
export function wantsAllChannels(sound: SoundFacts, setup: Setup): boolean {
  const speakers = speakersOf(setup);
  return (
    sound.channelCount > 2 && speakers.length > 2 && channelPlaces(sound, speakers) !== undefined
  );
}

/** Clockwise from the front. */
export function evenRing(count: number): number[] {
  return Array.from({ length: count }, (_, index) =>
    Number(withinTurn((-360 * index) / count).toFixed(3)),
  );
}

/** In the order in which their channels are usually numbered. */
export const LAYOUTS: Readonly<Record<string, readonly number[]>> = {
  Stereo: STEREO_AZIMUTHS,
  Quad: [45, -45, 135, -135],
  '5.0': [30, -30, 0, 110, -110],
  'Octagon, a pair in front': [22.5, -22.5, 67.5, -67.5, 112.5, -112.5, 157.5, -157.5],
  'Octagon, one in front': evenRing(8),
};
