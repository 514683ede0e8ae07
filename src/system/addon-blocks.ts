/** The part of the addon's contract that serves decoding, a block at a time. */

/** Floats from -1 to 1, or whole numbers in the top bits. */
export type Plane = Float32Array | Int32Array;

export interface BlocksAddon {
  /** `ask` is called for each block that a thread is waiting for, and must lead to `deliver`. */
  supplyBlocks(ask: (ticket: number, path: string, block: number) => void): {
    /** `failure` is empty if the block is there. */
    deliver(ticket: number, failure: string): void;
    close(): void;
  };
  /**
   * Puts the sound frames among `bytes` where their numbers say, and gives how much of the planes
   * that filled. `usualFrames` is what a frame's number is multiplied by, or 0 if it counts samples.
   */
  decodeFlac(request: {
    bytes: Uint8Array;
    bits: number;
    usualFrames: number;
    firstFrame: number;
    planes: readonly Int32Array[];
  }): number;
  interleave(request: { planes: readonly Plane[]; target: Plane | Int16Array }): void;
  /** Raises the rate. Each array starts at its own frame of a stream that is silent beyond `input`. */
  resample(request: {
    input: Float32Array;
    inputFrame: number;
    output: Float32Array;
    outputFrame: number;
    speed: number;
  }): void;
}
