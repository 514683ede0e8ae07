// A FLAC stream whose frames change format, with no second header.
import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openSoundfile } from '../../src/soundfile/open-soundfile.ts';
import { worstError } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { byQrt, bytesOf, ffmpeg } from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';

const { at } = scratchFolder();

/** Half a second, and a whole number of cycles. From a pipe, it does not state its length. */
function piped({ rate = 32_000, format = 's16', count = 1, frames = 1000 } = {}) {
  const tones = Array(count).fill('0.5*sin(2*PI*200*t)').join('|');
  const options = `-sample_fmt ${format} -frame_size ${frames} -f flac -`.split(' ');
  return ffmpeg('-f', 'lavfi', '-i', `aevalsrc=${tones}:s=${rate}:d=0.5`, options);
}
const framesOf = (bytes) => bytes.subarray(bytes.indexOf(Buffer.of(0xff, 0xf8), 42));

describe.skipIf(lacks('ffmpeg'))('every part is given', () => {
  test.each([{ count: 2 }, { format: 's32' }, { rate: 16_000 }, { rate: 11_000, frames: 500 }])(
    'round a change to %o',
    async (change) => {
      const [usual, path] = [piped(), at(`${Object.values(change)}.flac`)];
      writeFileSync(path, bytesOf(usual, framesOf(piped(change)), framesOf(usual)));
      const channelCount = change.count ?? 1;
      const shape = { rate: 32_000, channelCount, frameCount: 48_000, warnings: [] };
      expect(await openSoundfile(path)).toMatchObject(shape);
      const samples = (await byQrt(path, at('out.raw'))).filter((_, i) => i % channelCount === 0);
      const tone = (frame) => 0.5 * Math.sin((2 * Math.PI * 200 * frame) / 32_000);
      for (const start of [0, 16_000, 32_000]) {
        expect(worstError(samples, tone, start + 500, start + 15_500)).toBeLessThan(1e-3);
      }
    },
  );
});
