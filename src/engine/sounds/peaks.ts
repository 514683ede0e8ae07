import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { addon, nativeResult } from '../../system/addon.ts';

/**
 * The lowest and highest sample, over all channels, of each bin from `firstBin` on: pairs of
 * 16-bit values. Bins past the end are left out. It is measured off the JavaScript thread.
 */
export async function measurePeaks(
  { layout }: Soundfile,
  framesPerBin: number,
  firstBin: number,
  maxBinCount: number,
): Promise<Int16Array> {
  const binsLeft = Math.ceil(layout.frameCount / framesPerBin) - firstBin;
  const peaks = new Int16Array(2 * Math.max(0, Math.min(maxBinCount, binsLeft)));
  const firstFrame = firstBin * framesPerBin;
  await nativeResult(addon().measurePeaks({ layout, firstFrame, framesPerBin }, peaks));
  return peaks;
}
