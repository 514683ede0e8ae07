import { execFileSync } from 'node:child_process';
import {
  existsSync,
  linkSync,
  readdirSync,
  readFileSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { describe, expect, test } from 'vitest';
import { renderToFile } from '../../src/index.ts';
import {
  firstDifference,
  floatsOf,
  noise,
  readWav,
  signal,
  sine,
  split,
  writeWav,
} from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { lacks } from '../support/tools.js';

const { folder, at, mixOf } = scratchFolder();
const SOURCE = [noise(3001, 1), noise(3001, 2)];
writeWav(at('noise.wav'), SOURCE, { bits: '16' });
const one = (name, args = '') => mixOf(`sound(1, "${name}")\nplaynote(snd=1, ${args})`);

async function written(samples, options, args) {
  writeWav(at('in.wav'), [samples]);
  const report = await renderToFile(await one('in.wav', args), at('out.wav'), options);
  return { report, channels: readWav(at('out.wav')).channels };
}

describe.skipIf(lacks('sox', 'ffmpeg'))('other programs read back the source, bit for bit', () => {
  const readers = {
    sox: (path) => execFileSync('sox', [path, '-t', 'f64', '-']),
    ffmpeg: (path) => execFileSync('ffmpeg', ['-v', 'error', '-i', path, '-f', 'f64le', '-']),
  };
  const expectSource = (bytes, frameCount = 3001) =>
    split(floatsOf(bytes, Float64Array)).forEach((channel, index) => {
      expect(
        firstDifference(
          channel,
          signal(frameCount, (frame) => SOURCE[index][frame] ?? 0),
        ),
      ).toBe(-1);
    });

  test.each(
    ['wav', 'aiff'].flatMap((type) => ['16', '24', '32', '32f'].map((bits) => [type, bits])),
  )('%s at %s bits', async (type, bits) => {
    await renderToFile(await one('noise.wav'), at(`out.${type}`), { bits });
    for (const read of Object.values(readers)) expectSource(read(at(`out.${type}`)));
  });

  test('CDR, padded to whole sectors', async () => {
    await renderToFile(await one('noise.wav'), at('out.cdr'));
    expectSource(readers.sox(at('out.cdr')), 6 * 588);
  });
});

test('CDR is at 44.1 kHz whatever the mix is', async () => {
  writeWav(at('48k.wav'), [sine(1000, 48000, 48000, 0.5)], { rate: 48000 });
  await renderToFile(await one('48k.wav'), at('out.cdr'));
  const bytes = readFileSync(at('out.cdr'));
  expect(bytes).toHaveLength(75 * 2352);
  expect(
    Math.abs(bytes.readInt16BE(4 * 1000) - 16384 * Math.sin((2 * Math.PI * 1000 * 1000) / 44100)),
  ).toBeLessThan(2);
});

describe('integers', () => {
  test.each([16, 24, 32])('%d bits round to the nearest and clamp', async (bits) => {
    const scale = 2 ** (bits - 1);
    const { channels } = await written([124.96 / scale, -124.96 / scale, 1, -1, 1.6, -1.6], {
      bits,
      dither: false,
    });
    expect([...channels[0]]).toEqual([125, -125, scale - 1, -scale, scale - 1, -scale]);
  });

  test('clipping is reported with its first time and its cure', async () => {
    const { report } = await written(
      signal(44100, (frame) => ({ 22050: 1.25, 30000: -2 })[frame] ?? 0.5),
      { blockFrames: 256 },
    );
    expect(report.clipping).toEqual({ sampleCount: 4, firstSeconds: 0.5, cureDecibels: -6.03 });
  });

  test('dither is triangular, without bias, and apart in the two channels', async () => {
    const { channels } = await written(
      signal(200_000, () => 100.3 / 32768),
      { bits: 16 },
    );
    const [left, right] = channels.map((channel) => channel.map((value) => value - 100.3));
    const mean = (valueAt) =>
      signal(199_999, valueAt).reduce((sum, value) => sum + value) / 199_999;
    expect(mean((frame) => left[frame])).toBeCloseTo(0, 2);
    // 1/6 from the noise and 1/12 from the rounding.
    expect(mean((frame) => left[frame] ** 2)).toBeCloseTo(0.25, 2);
    expect(mean((frame) => left[frame] * right[frame])).toBeCloseTo(0, 2);
    expect(mean((frame) => left[frame] * left[frame + 1])).toBeCloseTo(0, 2);
  });

  test('dither leaves silence silent, and is the same from any start', async () => {
    const samples = sine(100, 44100, 9000, 0.5);
    const [whole] = (await written(samples, { bits: 16 }, 'at=0.1')).channels;
    const [part] = (
      await written(
        samples,
        { bits: 16, from: 5003 / 44100, threads: 3, blockFrames: 700 },
        'at=0.1',
      )
    ).channels;
    expect(new Set(whole.subarray(0, 4352))).toEqual(new Set([0]));
    expect(firstDifference(part, whole.subarray(5003))).toBe(-1);
  });
});

describe('nothing is lost', () => {
  const leftovers = () => readdirSync(folder).filter((name) => name.endsWith('.part'));

  test('a source is never written over, under any name', async () => {
    linkSync(at('noise.wav'), at('alias.wav'));
    await expect(renderToFile(await one('noise.wav'), at('alias.wav'))).rejects.toThrow(
      'one of the sources',
    );
  });

  test('cancelling keeps the old file', async () => {
    writeFileSync(at('kept.wav'), 'old');
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(
      renderToFile(await one('noise.wav', 'at=3:00:00'), at('kept.wav'), options),
    ).rejects.toThrow('aborted');
    expect([readFileSync(at('kept.wav'), 'utf8'), leftovers()]).toEqual(['old', []]);
  });

  test('a source that shrinks after loading fails the render by name', async () => {
    writeWav(at('shrinks.wav'), SOURCE);
    const mix = await one('shrinks.wav');
    truncateSync(at('shrinks.wav'), 1000);
    await expect(renderToFile(mix, at('never.wav'))).rejects.toThrow(
      /shrinks.wav: it has become shorter/,
    );
    expect([existsSync(at('never.wav')), leftovers()]).toEqual([false, []]);
  });

  test('an AIFF past 4 GiB is refused before it is begun', async () => {
    await expect(
      renderToFile(await one('noise.wav', 'at=9:00:00'), at('long.aiff')),
    ).rejects.toThrow('4 GiB');
  });
});
