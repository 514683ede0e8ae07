/** What the source view draws from, besides peaks. Both kinds of tile travel as base64. */

/** A tile of samples has this many pairs of left and right, as 32-bit floats. */
export const FRAMES_PER_TILE = 4096;

/** A tile of a spectrogram has a byte for each band of each column, from the lowest band up. */
export const SPECTROGRAM = {
  columnsPerTile: 64,
  bandCount: 256,
  /** The bands rise from here to half the rate, in equal musical steps. */
  lowestHertz: 40,
  /** A byte of 255 is full scale, and 0 is this far below. */
  rangeDecibels: 100,
} as const;
