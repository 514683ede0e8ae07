import { channelPlaces } from '../../score/ring.ts';
import type { ChannelWeights, SoundFacts } from '../../score/score.ts';
import type { Playnote } from '../../score/statements.ts';

/** Weights that play two of a source's channels, counted from 1. */
export function pickChannels(channelCount: number, left: number, right: number): ChannelWeights {
  const only = (channel: number): number[] =>
    Array.from({ length: channelCount }, (_, index) => Number(index === channel - 1));
  return { left: only(left), right: only(right) };
}

export function weightsOf(sound: SoundFacts, chan?: readonly [number, number]): ChannelWeights {
  if (chan) return pickChannels(sound.channelCount, ...chan);
  return sound.foldDown ?? pickChannels(sound.channelCount, 1, Math.min(2, sound.channelCount));
}

/** What the mixer plays as one note. A note with `chan=all` has one for each channel. */
export interface Voice {
  readonly weights: ChannelWeights;
  readonly ringChannel?: number;
  readonly azimuth?: number;
  /** How much the gains of each side count. */
  readonly sides: readonly [left: number, right: number];
}

export function voicesOf(
  sound: SoundFacts,
  chan: Playnote['chan'],
  speakers: readonly number[],
): Voice[] {
  if (chan !== 'all') return [{ weights: weightsOf(sound, chan), sides: [1, 1] }];
  return (channelPlaces(sound, speakers) ?? []).flatMap((azimuth, ringChannel) => {
    if (azimuth === null) return [];
    const left = azimuth % 180 === 0 ? 0.5 : Number(azimuth > 0);
    const weights = pickChannels(sound.channelCount, ringChannel + 1, ringChannel + 1);
    return { weights, ringChannel, azimuth, sides: [left, 1 - left] as const };
  });
}
