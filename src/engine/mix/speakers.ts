/** Where a ring of loudspeakers puts stereo. Azimuths are from −180 to 180, with left above 0. */
import { foldSpeakers } from '../../soundfile/base/channels.ts';
import type { NativeSpeaker } from '../../system/addon-types.ts';

export interface FrontPair {
  /** Of the left and the right. They are the same where there is only one speaker. */
  readonly channels: readonly [number, number];
  readonly widthDegrees: number;
}

/** The foremost speaker on each side or, if a side has none, the foremost two. */
export function frontPairOf(azimuths: readonly number[]): FrontPair {
  const fromFront = azimuths.toSorted((a, b) => Math.abs(a) - Math.abs(b));
  const sides = [
    fromFront.find((azimuth) => azimuth > 0 && azimuth < 180),
    fromFront.find((azimuth) => azimuth < 0),
  ].filter((azimuth) => azimuth !== undefined);
  const pair = sides.length === 2 ? sides : fromFront.slice(0, 2);
  const [left, right] = [Math.max(...pair), Math.min(...pair)];
  return {
    channels: [azimuths.indexOf(left), azimuths.indexOf(right)],
    widthDegrees: left - right,
  };
}

export function nativeSpeakersOf(azimuths: readonly number[]): NativeSpeaker[] {
  const { left, right } = foldSpeakers(azimuths.map((azimuth) => ({ azimuth })));
  return azimuths.map((azimuth, at) => ({ azimuth, left: left[at] ?? 0, right: right[at] ?? 0 }));
}
