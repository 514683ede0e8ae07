export interface BurnChoices {
  /** In multiples of real time; `CDR_SPEED`, or else the drive's fastest, by default. */
  readonly speed?: number;
  /** Leaves two seconds between tracks. A disc with a data track is always written so. */
  readonly trackAtOnce?: boolean;
  /** Goes through the motions with the laser off. */
  readonly testWrite?: boolean;
  /** Erases a CD-RW that is not blank. */
  readonly erase?: boolean;
  readonly eject?: boolean;
  /** These two are on by default. */
  readonly underrunProtection?: boolean;
  readonly verify?: boolean;
}
