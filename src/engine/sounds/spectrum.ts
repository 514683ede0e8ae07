import FFT from 'fft.js';

/** The power in bands of equal musical width, under a Hann window. A full-scale sine has 1. */
export class BandAnalyser {
  private readonly fft: FFT;
  private readonly window: Float64Array;
  private readonly input: Float64Array;
  private readonly output: Float64Array;
  /** The first bin of each band, and the end of the last. */
  private readonly edges: number[];

  /** The bands run from `lowestHertz` to half the rate. Low ones may share a bin. */
  constructor(
    readonly windowFrames: number,
    rate: number,
    lowestHertz: number,
    bandCount: number,
  ) {
    this.fft = new FFT(windowFrames);
    this.window = Float64Array.from(
      { length: windowFrames },
      (_, frame) => (4 / windowFrames) * Math.sin((Math.PI * frame) / windowFrames) ** 2,
    );
    this.input = new Float64Array(2 * windowFrames);
    this.output = new Float64Array(2 * windowFrames);
    this.edges = Array.from({ length: bandCount + 1 }, (_, band) => {
      const hertz = lowestHertz * (rate / 2 / lowestHertz) ** (band / bandCount);
      return Math.max(1, Math.round((hertz * windowFrames) / rate));
    });
  }

  /** Sets `powers` to that of each band's strongest bin, over both sides of stereo `samples`. */
  measure(samples: Float32Array, firstFrame: number, powers: Float32Array): void {
    const { windowFrames, window, input, output, edges } = this;
    // Left and right are the real and imaginary parts of one transform.
    for (let at = 0; at < input.length; at++) {
      input[at] = (samples[2 * firstFrame + at] as number) * (window[at >> 1] as number);
    }
    this.fft.transform(output, input);
    const powerAt = (bin: number): number =>
      (output[2 * bin] as number) ** 2 + (output[2 * bin + 1] as number) ** 2;
    for (let band = 0; band < powers.length; band++) {
      let bin = edges[band] as number;
      let power = 0;
      do power = Math.max(power, powerAt(bin) + powerAt(windowFrames - bin));
      while (++bin < (edges[band + 1] as number));
      powers[band] = power / 4;
    }
  }
}

/** The power of two that is nearest to this long. */
export function windowFramesFor(seconds: number, rate: number): number {
  return 2 ** Math.max(7, Math.round(Math.log2(seconds * rate)));
}
