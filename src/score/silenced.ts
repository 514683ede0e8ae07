/** What switches keep out of a mix. They are easily forgotten, so whatever writes one says so. */
import { listOf } from './literals.ts';
import type { Note } from './score.ts';
import type { Setup } from './setup.ts';

/** By number. But for the solos, only what has notes is listed. */
export interface Silenced {
  readonly soloedTracks: readonly number[];
  /** Those that are silent only because others are soloed. */
  readonly unsoloedTracks: readonly number[];
  readonly mutedTracks: readonly number[];
  readonly offSounds: readonly number[];
}

const inOrder = (numbers: Iterable<number>): number[] =>
  [...new Set(numbers)].sort((a, b) => a - b);

/** `undefined` if no switch is set that matters. */
export function silencedIn(notes: readonly Note[], setup: Setup): Silenced | undefined {
  const controls = setup.trackControls;
  const hasSwitch =
    [...controls.values()].some(({ mute, solo }) => mute || solo) ||
    [...setup.sounds.values()].some(({ off }) => off);
  if (!hasSwitch) return undefined;
  const heard = notes.filter(({ frameCount }) => frameCount > 0);
  const tracks = inOrder(heard.map(({ track }) => track));
  const soloedTracks = inOrder(controls.keys()).filter((track) => controls.get(track)?.solo);
  const isPassedOver = (track: number): boolean =>
    soloedTracks.length > 0 && !controls.get(track)?.solo && !controls.get(track)?.mute;
  const silenced = {
    soloedTracks,
    unsoloedTracks: tracks.filter(isPassedOver),
    mutedTracks: tracks.filter((track) => controls.get(track)?.mute),
    offSounds: inOrder(heard.map(({ written }) => written.snd)).filter(
      (number) => setup.sounds.get(number)?.off,
    ),
  };
  return Object.values(silenced).some((list) => list.length > 0) ? silenced : undefined;
}

/** A sentence for each kind of switch. */
export function describeSilenced(silenced: Silenced | undefined): string[] {
  if (!silenced) return [];
  const { soloedTracks, unsoloedTracks, mutedTracks, offSounds } = silenced;
  const say = (noun: string, numbers: readonly number[], state: string): string =>
    numbers.length === 1
      ? `${noun} ${numbers[0]} is ${state}`
      : `${noun}s ${listOf(numbers, 32)} are ${state}`;
  const effect =
    unsoloedTracks.length > 0 ? `, so ${say('track', unsoloedTracks, 'left out')}` : '';
  return [
    soloedTracks.length > 0 && say('track', soloedTracks, 'soloed') + effect,
    mutedTracks.length > 0 && say('track', mutedTracks, 'muted, and left out'),
    offSounds.length > 0 && say('sound', offSounds, 'off, and left out'),
  ].filter((sentence) => sentence !== false);
}
