/** What each codec can hold. Light, so that the commands can list its choices. */

export const CODEC_NAMES = ['flac', 'mp3', 'ogg', 'opus'] as const;
export type CodecName = (typeof CODEC_NAMES)[number];

export interface Codec {
  readonly id: CodecName;
  readonly maxChannels: number;
  /** The rate itself, if the codec has it. */
  nearestRate(rate: number): number;
  /** In kbit/s, for all channels together: a list, or a range. A lossless codec has none. */
  bitrates?(rate: number): readonly number[] | { readonly min: number; readonly max: number };
}

export const OPUS_RATE = 48_000;
const MP3_RATES = [8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000];
export const MPEG1_BITRATES = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
export const MPEG2_BITRATES = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];

function mp3Bitrates(rate: number): number[] {
  const most = rate < 16_000 ? 64 : 320;
  // The encoder's package refuses two that MPEG has.
  return (rate < 32_000 ? MPEG2_BITRATES : MPEG1_BITRATES).filter(
    (bitrate) => bitrate <= most && bitrate !== 56 && bitrate !== 144,
  );
}

export const CODECS: Readonly<Record<CodecName, Codec>> = {
  flac: {
    id: 'flac',
    maxChannels: 8,
    // A frame's header counts a high rate in tens.
    nearestRate: (rate) => (rate < 65_536 ? rate : Math.min(655_350, Math.round(rate / 10) * 10)),
  },
  mp3: {
    id: 'mp3',
    maxChannels: 2,
    nearestRate: (rate) =>
      MP3_RATES.find((known) => known >= rate) ?? (rate % 44_100 === 0 ? 44_100 : 48_000),
    bitrates: mp3Bitrates,
  },
  ogg: {
    id: 'ogg',
    maxChannels: 2,
    nearestRate: (rate) => Math.max(8000, Math.min(192_000, rate)),
    bitrates: () => ({ min: 45, max: 500 }),
  },
  opus: {
    id: 'opus',
    maxChannels: 2,
    nearestRate: () => OPUS_RATE,
    bitrates: () => ({ min: 6, max: 510 }),
  },
};
