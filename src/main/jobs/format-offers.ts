/** What Write Mix offers for each format. */
import type { FormatOffer } from '../../ipc/tools.ts';
import {
  BIT_DEPTHS,
  FORMAT_NAMES,
  isStereoAtMost,
  OUTPUT_FORMATS,
  type OutputFormat,
  rateFor,
} from '../../soundfile/output-format.ts';

const RATES = [22_050, 32_000, 44_100, 48_000, 88_200, 96_000, 176_400, 192_000];
const BITRATES = [64, 96, 128, 160, 192, 256, 320];

function depthsOf({ only, codec }: OutputFormat): FormatOffer['depths'] {
  if (only) return BIT_DEPTHS.filter((depth) => depth === String(only.bits));
  if (!codec) return BIT_DEPTHS;
  return codec.bitrates ? [] : ['16', '24'];
}

function offerOf(output: OutputFormat, mixRate: number): FormatOffer {
  const nearest = (rate: number): number => rateFor(output, undefined, rate);
  const rates = new Set([nearest(mixRate), ...RATES.filter((rate) => nearest(rate) === rate)]);
  return {
    rates: [...rates].map((rate) => {
      const known = output.codec?.bitrates?.(rate) ?? [];
      return { rate, bitrates: BITRATES.filter((each) => 'min' in known || known.includes(each)) };
    }),
    depths: depthsOf(output),
    isStereoAtMost: isStereoAtMost(output),
  };
}

export function formatOffers(mixRate: number): Record<string, FormatOffer> {
  return Object.fromEntries(
    FORMAT_NAMES.map((name) => [name, offerOf(OUTPUT_FORMATS[name], mixRate)]),
  );
}
