/** Where each of WAV's channels lies among those of Vorbis and Opus, by channel count. */
const ORDERS: Readonly<Record<number, readonly number[]>> = {
  3: [0, 2, 1],
  5: [0, 2, 1, 3, 4],
  6: [0, 2, 1, 5, 3, 4],
  7: [0, 2, 1, 6, 5, 3, 4],
  8: [0, 2, 1, 7, 5, 6, 3, 4],
};

export function inWavOrder<T>(channels: readonly T[]): readonly T[] {
  return ORDERS[channels.length]?.map((place) => channels[place] as T) ?? channels;
}
