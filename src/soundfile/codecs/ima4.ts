/** Apple's IMA ADPCM. The package for it ignores every header but the first, so cannot seek. */

/** For each channel in turn. */
export const IMA4_PACKET_BYTES = 34;
export const IMA4_PACKET_FRAMES = 64;
/** Enough for `settle` to find the last bit, all but once in some thousands of times. */
export const IMA4_RUN_IN_PACKETS = 1024;

const STEPS = Int32Array.of(
  ...[7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66],
  ...[73, 80, 88, 97, 107, 118, 130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408],
  ...[449, 494, 544, 598, 658, 724, 796, 876, 963, 1060, 1166, 1282, 1411, 1552, 1707, 1878, 2066],
  ...[2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484, 7132, 7845, 8630],
  ...[9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794],
  32767,
);
const LAST_STEP = STEPS.length - 1;
/** A header gives the sample that went before it, without these bits. */
const LOW_BITS = 0x7f;

export class Ima4Channel {
  private sample = 0;
  private stepIndex = 0;

  /**
   * For a run-in from the middle of a stream, in place of `decode`. Each header bounds the sample,
   * and holding it within those bounds brings it to what a decoding from the start would have.
   */
  settle(bytes: Buffer, at: number): void {
    const header = bytes.readInt16BE(at);
    this.sample = Math.max(header & ~LOW_BITS, Math.min(header | LOW_BITS, this.sample));
    this.stepIndex = Math.min(LAST_STEP, header & LOW_BITS);
    this.decode(bytes, at);
  }

  /** Writes at full scale, from `outputFrame` on. */
  decode(bytes: Buffer, at: number, output?: Int32Array, outputFrame = 0): void {
    const header = bytes.readInt16BE(at);
    let { sample, stepIndex } = this;
    if (stepIndex !== (header & LOW_BITS) || Math.abs((header & ~LOW_BITS) - sample) > LOW_BITS) {
      sample = header & ~LOW_BITS;
      stepIndex = Math.min(LAST_STEP, header & LOW_BITS);
    }
    for (let frame = 0; frame < IMA4_PACKET_FRAMES; frame++) {
      const code = (bytes[at + 2 + (frame >> 1)] as number) >> (4 * (frame & 1));
      const step = STEPS[stepIndex] as number;
      const change =
        (step >> 3) +
        (code & 1 ? step >> 2 : 0) +
        (code & 2 ? step >> 1 : 0) +
        (code & 4 ? step : 0);
      sample = Math.max(-32768, Math.min(32767, code & 8 ? sample - change : sample + change));
      stepIndex = Math.max(
        0,
        Math.min(LAST_STEP, stepIndex + (code & 4 ? 2 * (code & 3) + 2 : -1)),
      );
      if (output) output[outputFrame + frame] = sample << 16;
    }
    this.sample = sample;
    this.stepIndex = stepIndex;
  }
}
