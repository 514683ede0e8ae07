// What each system renders, to be compared with this one.
import { join } from 'node:path';
import { expect } from 'vitest';
import { decibels, worstError } from '../support/audio.js';
import { bySox } from '../support/soundfiles.js';
import { ROOT } from '../support/tools.js';

export const example = (name) => join(ROOT, 'examples', name);

/** Maths libraries and instruction sets round a float's last bit differently. */
export const ROUNDING_PEAK_DB = -120;
/** That bit can move the edge of a vocoder's peak by a bin, and so its phase until the next attack. */
export const STRETCH_RMS_DB = -80;

export const STRETCHED = `sound(1, "${example('sounds/talk.wav')}")
playnote(snd=1, stretch=1.5, transp=3)
`;

/** The difference between two renders of one length, in dB of full scale. */
export function differenceOf(path, expectedPath) {
  const [samples, expected] = [bySox(path), bySox(expectedPath)];
  expect(samples.length).toBe(expected.length);
  expect(worstError(expected, () => 0)).toBeGreaterThan(0.05);
  const energy = samples.reduce((sum, sample, at) => sum + (sample - expected[at]) ** 2, 0);
  return {
    peak: decibels(worstError(samples, (at) => expected[at])),
    rms: decibels(Math.sqrt(energy / samples.length)),
  };
}
