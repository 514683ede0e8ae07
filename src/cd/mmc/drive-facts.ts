/** What is known of a drive, and of the disc in it. */

export interface Capabilities {
  readonly model: string;
  readonly canWrite: boolean;
  readonly discAtOnce: boolean;
  readonly cdText: boolean;
  readonly testWrite: boolean;
  readonly underrunProtection: boolean;
  readonly c2Pointers: boolean;
  /** In multiples of real time; 0 where the drive does not say. */
  readonly maxWriteSpeed: number;
  /** Set where the system's own program does the writing, with limits of its own. */
  readonly burnsThrough?: 'drutil';
}

export interface Medium {
  readonly kind: 'CD-ROM' | 'CD-R' | 'CD-RW' | 'not a CD';
  readonly state: 'blank' | 'unfinished' | 'complete';
  /** Both are known only for a recordable disc. */
  readonly capacitySectors?: number;
  readonly leadInLba?: number;
}
