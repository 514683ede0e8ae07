/** Waveforms travel in tiles of this many bins. */
export const BINS_PER_TILE = 4096;

export interface PeakTile {
  /** Little-endian 16-bit pairs: the lowest and highest sample of each bin. */
  readonly base64: string;
  /** False while parts of it are still being decoded; asking again gives more. */
  readonly isWhole: boolean;
}
