/** Which of the input's channels go where. */
import { countOf } from '../../score/literals.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { flagAdvice, QrtError, UsageError } from '../../system/errors.ts';

export interface ChannelOptions {
  /** The channels to keep, from 1, in their new order. */
  readonly channels?: readonly number[];
  /** Writes each channel to a file of its own. */
  readonly splitChannels?: boolean;
  readonly swapChannels?: boolean;
  /** Puts the mean of all channels on both of two. */
  readonly monoStereo?: boolean;
}

/** The channels of one output file. */
export interface ChannelMap {
  /** For each, a weight for each of the input's channels. */
  readonly weights: readonly (readonly number[])[];
  /** For each, the input's channel from 0, where they are plain copies. */
  readonly picks?: readonly number[];
  readonly suffix?: string;
}

export function channelMapsOf(
  sound: Soundfile,
  name: string,
  options: ChannelOptions,
  requiredCount: number | undefined,
  warnings: string[],
): ChannelMap[] {
  const all = Array.from({ length: sound.channelCount }, (_, channel) => channel);
  const picking = (picks: readonly number[]): ChannelMap => ({
    picks,
    weights: picks.map((pick) => all.map((channel) => Number(channel === pick))),
  });
  let picks = options.channels?.map((number) => number - 1) ?? all;
  const absent = picks.find((pick) => !all.includes(pick));
  if (absent !== undefined) {
    throw new QrtError(`${name} has ${countOf(all.length, 'channel')}, so none is ${absent + 1}`);
  }
  if (picks.length < 1 || picks.length > 64) throw new UsageError('choose 1 to 64 channels');
  if (options.swapChannels) picks = [...picks.slice(0, 2).reverse(), ...picks.slice(2)];

  if (options.monoStereo) {
    if (options.splitChannels) throw new UsageError('choose --monostereo or --split, not both');
    const mean = all.map(
      (channel) => picks.filter((pick) => pick === channel).length / picks.length,
    );
    return [{ weights: [mean, mean] }];
  }
  const fitted = (chosen: readonly number[]): ChannelMap => {
    if (!requiredCount || chosen.length === requiredCount) return picking(chosen);
    if (chosen.length === 1) return picking([...chosen, ...chosen]);
    const { foldDown } = sound;
    if (foldDown && picks === all) {
      warnings.push(`${name}: its ${all.length} channels are folded down to stereo`);
      return { weights: [foldDown.left, foldDown.right] };
    }
    warnings.push(
      `only the first two of ${chosen.length} channels fit${flagAdvice('; --channels picks others')}`,
    );
    return picking(chosen.slice(0, 2));
  };
  if (!options.splitChannels) return [fitted(picks)];
  return [...new Set(picks)].map((pick) => ({ ...fitted([pick]), suffix: `ch${pick + 1}` }));
}
