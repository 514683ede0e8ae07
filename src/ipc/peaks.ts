/** Waveforms travel in tiles of this many bins. */
export const BINS_PER_TILE = 4096;
