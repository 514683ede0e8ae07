/** What a file's channels are for, and how they fold down to two. */
import type { FoldDown, Metadata, Speaker } from './metadata.ts';

type Sides = readonly [left: number, right: number];

const MINUS_3_DB = Math.SQRT1_2;
const SILENT: Sides = [0, 0];

/** The bits of a WAVE-EX channel mask, from the lowest, each with its azimuth. */
const MASK_SPEAKERS: readonly (readonly [name: string, azimuth: number | undefined])[] = [
  ['L', 30],
  ['R', -30],
  ['C', 0],
  ['LFE', undefined],
  ['Lb', 135],
  ['Rb', -135],
  ['Lc', 15],
  ['Rc', -15],
  ['Cb', 180],
  ['Ls', 90],
  ['Rs', -90],
  ['Top', 0],
  ['TopL', 90],
  ['TopC', 0],
  ['TopR', -90],
  ['TopLb', 135],
  ['TopCb', 180],
  ['TopRb', -135],
];

/** The layouts that FLAC, Vorbis, Opus and AAC imply, by channel count. */
const USUAL_MASKS: Readonly<Record<number, number>> = {
  3: 0x7,
  4: 0x33,
  5: 0x37,
  6: 0x3f,
  7: 0x70f,
  8: 0x63f,
};

export function usualMask(channelCount: number): number | undefined {
  return USUAL_MASKS[channelCount];
}

/** The place in the mask of each channel that has one. */
export function maskBits(mask: number): number[] {
  return MASK_SPEAKERS.flatMap((_, bit) => (mask & (1 << bit) ? bit : []));
}

export function maskNames(mask: number): string[] {
  return maskBits(mask).map((bit) => MASK_SPEAKERS[bit]?.[0] ?? '');
}

/** 0 for a name that no speaker of a mask has. */
export function maskOfName(name: string): number {
  const bit = MASK_SPEAKERS.findIndex(([own]) => own === name);
  return bit < 0 ? 0 : 1 << bit;
}

/** The mask whose speakers lie nearest to these, or 0 if no mask has them in this order. */
export function maskOfAzimuths(azimuths: readonly number[]): number {
  const level = maskBits(0x737);
  const bits = azimuths.map((azimuth) => {
    const distance = (bit: number): number =>
      Math.abs(((azimuth - (MASK_SPEAKERS[bit]?.[1] ?? 0) + 540) % 360) - 180);
    return level.reduce((best, bit) => (distance(bit) < distance(best) ? bit : best));
  });
  const isInOrder = bits.every((bit, at) => bit > (bits[at - 1] ?? -1));
  return isInOrder ? bits.reduce((mask, bit) => mask | (1 << bit), 0) : 0;
}

function sidesAt(azimuth: number | null): Sides {
  if (azimuth === null) return SILENT;
  const turn = ((azimuth % 360) + 360) % 360;
  if (turn === 0) return [MINUS_3_DB, MINUS_3_DB];
  if (turn === 180) return [0.5, 0.5];
  const gain = Math.min(turn, 360 - turn) <= 60 ? 1 : MINUS_3_DB;
  return turn < 180 ? [gain, 0] : [0, gain];
}

/** LaserBoy's audio signals, with their azimuths. All else is for the laser. */
const LASER_AZIMUTHS: Readonly<Record<string, number>> = {
  'audio mono': 0,
  'audio left': 30,
  'audio right': -30,
  'audio centre': 0,
  'audio side left': 90,
  'audio side right': -90,
  'audio rear left': 135,
  'audio rear right': -135,
};

function weightsOf(sides: readonly Sides[]): FoldDown {
  return { left: sides.map(([left]) => left), right: sides.map(([, right]) => right) };
}

export function foldSpeakers(speakers: readonly Pick<Speaker, 'azimuth'>[]): FoldDown {
  return weightsOf(speakers.map(({ azimuth }) => sidesAt(azimuth)));
}

/** Where a file says that its channels stand. `null` is for one that no speaker plays. */
export function azimuthsOf(
  channelCount: number,
  metadata: Metadata,
): (number | null)[] | undefined {
  const { laserBoy, speakers, channelMask = 0 } = metadata;
  if (laserBoy) return laserBoy.signals.map((signal) => LASER_AZIMUTHS[signal] ?? null);
  const masked = maskBits(channelMask).map((bit) => MASK_SPEAKERS[bit]);
  if (!speakers && (channelCount <= 2 || masked.length === 0)) return undefined;
  return Array.from({ length: channelCount }, (_, channel) => {
    const [name, azimuth] = masked[channel] ?? [];
    const speaker = speakers?.[channel];
    // SPOS lets the LFE channel be borrowed for a raised speaker.
    const isLfe = name === 'LFE' && !speaker?.elevation;
    return isLfe ? null : (speaker?.azimuth ?? azimuth ?? null);
  });
}

/** `undefined` where the file does not say what its channels are, or has no need to. */
export function foldDownOf(channelCount: number, metadata: Metadata): FoldDown | undefined {
  const { laserBoy } = metadata;
  const azimuths = laserBoy || channelCount > 2 ? azimuthsOf(channelCount, metadata) : undefined;
  const sides = azimuths?.map(
    (azimuth, channel): Sides =>
      laserBoy?.signals[channel] === 'audio mono' ? [1, 1] : sidesAt(azimuth),
  );
  return sides && weightsOf(sides);
}
