/** The virtual drive's settings for reading. */

/** Each is a first sector and a last. */
export type Places = readonly (readonly [number, number])[];

export const within = (places: Places, lba: number): boolean =>
  places.some(([first, last]) => lba >= first && lba <= last);

export const READ_DEFAULTS = {
  /** In frames. */
  offset: 0,
  jitter: 0,
  /** The share of reads that lose a few frames. */
  drops: 0,
  /** In sectors. */
  cache: 0,
  /** Sectors that now and then read wrongly, that always do, and that cannot be read at all. */
  scratch: [] as Places,
  gouge: [] as Places,
  hole: [] as Places,
  /** Places where one read times out, is aborted or meets a reset, and where every read times out. */
  timeout: [] as Places,
  abort: [] as Places,
  reset: [] as Places,
  stall: [] as Places,
  /** In bytes. A longer read is aborted. */
  maxTransfer: Infinity,
  /** Times out unless a read is a multiple of 16 bytes. */
  aligned: false,
  /** Times out for good, once it is asked for the lead-out. */
  freezes: false,
  /** Refuses to read before track 1 or in the lead-out. */
  edges: false,
  noC2: false,
  /** Gives the Q subchannel's numbers in binary. */
  binaryQ: false,
  /** Flips a bit of Q in one read out of this many, and in every read of these places. */
  flipQ: 0,
  badQ: [] as Places,
  /** Gives zeros for Q's CRC; has no raw subchannel. */
  noQCrc: false,
  noRawQ: false,
  /** The table of contents comes only without sessions; it leaves out pre-emphasis. */
  noFullToc: false,
  noTocEmphasis: false,
  seed: 1,
};

export type ReadSettings = Readonly<typeof READ_DEFAULTS>;
