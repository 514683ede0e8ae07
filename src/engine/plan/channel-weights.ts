import type { ChannelWeights, SoundFacts } from '../../score/score.ts';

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
