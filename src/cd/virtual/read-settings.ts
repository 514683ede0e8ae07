/** The virtual drive's settings for reading. */
export const READ_DEFAULTS = {
  /** In frames. */
  offset: 0,
  jitter: 0,
  /** The share of reads that lose a few frames. */
  drops: 0,
  /** In sectors. */
  cache: 0,
  /** Sectors that now and then read wrongly, that always do, and that cannot be read at all. */
  scratch: [] as (readonly [number, number])[],
  gouge: [] as (readonly [number, number])[],
  hole: [] as (readonly [number, number])[],
  /** Refuses to read before track 1 or in the lead-out. */
  edges: false,
  noC2: false,
  /** Gives the Q subchannel's numbers in binary. */
  binaryQ: false,
  seed: 1,
};
