import { expect, test } from 'vitest';
import { measurePeaks } from '../../src/engine/sounds/peaks.ts';
import { openSoundfile } from '../../src/soundfile/open-soundfile.ts';
import { noise, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';

const { at } = scratchFolder();
const CHANNELS = [noise(20_001, 1), noise(20_001, 2, 0.5), noise(20_001, 3, 0.9)];

test.each([
  [1, 19_990],
  [7, 0],
  [1000, 3],
  [16_384, 0],
])('bins of %i frames, from bin %i, span the samples of all channels', async (size, firstBin) => {
  const sound = await openSoundfile(writeWav(at('three.wav'), CHANNELS, { bits: '16' }));
  const peaks = await measurePeaks(sound, size, firstBin, 32);
  const binCount = Math.min(32, Math.ceil(20_001 / size) - firstBin);
  expect(peaks).toHaveLength(2 * binCount);
  for (let bin = 0; bin < binCount; bin++) {
    const first = (firstBin + bin) * size;
    const samples = CHANNELS.flatMap((channel) => [...channel.subarray(first, first + size)]);
    [Math.min(...samples), Math.max(...samples)].forEach((value, side) => {
      expect(Math.abs(peaks[2 * bin + side] - value * 32_767)).toBeLessThan(0.51);
    });
  }
});
