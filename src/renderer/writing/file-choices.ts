/** The choices of Write Mix, and how a format narrows them. */

import type { Params } from '../../ipc/contract.ts';
import type { FormatOffer } from '../../ipc/tools.ts';
import { FILE_FORMATS, type FileFormat } from '../actions/mix-file.ts';

export interface Choices extends Omit<Params<'writeMix'>, 'path'> {
  readonly format: FileFormat;
  readonly files: 'mix' | 'stems' | 'tracks';
}

export type Offers = Readonly<Record<string, FormatOffer>>;

export interface Menu extends Omit<FormatOffer, 'rates'> {
  readonly defaultRate?: number;
  readonly otherRates: readonly number[];
  readonly bitrates: readonly number[];
  /** The choices, less those that the format lacks. */
  readonly fitted: Choices;
}

export function menuFor(choices: Choices, offers: Offers): Menu {
  const { rates, depths, isStereoAtMost } = offers[FILE_FORMATS[choices.format][0]] as FormatOffer;
  const [usual, ...others] = rates;
  const chosen = others.find(({ rate }) => rate === choices.rate);
  const bitrates = (chosen ?? usual)?.bitrates ?? [];
  const bits = depths.find((each) => each === choices.bits) ?? depths.at(-1);
  const bitrate = bitrates.find((each) => each === choices.bitrate);
  return {
    defaultRate: usual?.rate,
    otherRates: others.map(({ rate }) => rate),
    depths,
    bitrates,
    isStereoAtMost,
    fitted: { ...choices, rate: chosen?.rate, bits, bitrate },
  };
}
