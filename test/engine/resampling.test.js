import { describe, expect, test } from 'vitest';
import { addon } from '../../src/system/addon.ts';
import { decibels, noise, readWav, sine, worstError, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';

const { at, render, qrt } = scratchFolder();
const RATE = 44100;
const LIMIT_DB = -96;

/** Renders a full-scale sine, starting well inside the file so that its edges play no part. */
async function renderSine({ hz, sourceRate = RATE, args, sourceSeconds, quality }) {
  const skipFrames = Math.ceil(sourceRate / 8);
  writeWav(
    at('sine.wav'),
    [sine(hz, sourceRate, Math.ceil(sourceSeconds * sourceRate) + 2 * skipFrames)],
    { rate: sourceRate },
  );
  const [left] = await render(
    `rate=${RATE}\nsound(1, "sine.wav")\nplaynote(snd=1, skip=${skipFrames / sourceRate}, ${args})`,
    { quality },
  );
  const errorDb = (sourceSecondsAt, first, end) => {
    const exact = (frame) =>
      Math.sin(2 * Math.PI * hz * (skipFrames / sourceRate + sourceSecondsAt(frame / RATE)));
    return decibels(worstError(left, exact, first, end));
  };
  return { left, errorDb };
}

const steady = (hz, transp, sourceRate) =>
  renderSine({
    hz,
    sourceRate,
    args: `dur=0.03, transp=${transp}`,
    sourceSeconds: 0.03 * 2 ** (transp / 12),
  });

// The edges of the filters' bands lie at half semitones.
const TRANSPOSITIONS = [
  // Where a filter has least to spare.
  ...[2, 4.5, 8.5, 10.5, 28.5, 29],
  -72,
  -31.7,
  -12,
  -1,
  -0.01,
  0.01,
  0.5,
  0.501,
  1,
  2.5,
  3.001,
  5,
  7,
  7.501,
  11.99,
  12,
  19.3,
  24.001,
  47,
  72,
];

describe('against an exact sine', () => {
  test.each(TRANSPOSITIONS)('the error up to 17 kHz at transp=%d', async (transp) => {
    const speed = 2 ** (transp / 12);
    for (const hz of [100, 5000, 12_000, 16_000, 16_700, 17_000]) {
      const { errorDb } = await steady(hz / Math.max(1, speed), transp);
      expect(
        errorDb((time) => time * speed),
        `${hz} Hz`,
      ).toBeLessThan(LIMIT_DB);
    }
  });

  test.each(TRANSPOSITIONS.filter((transp) => transp > 0))(
    'what would alias at transp=%d',
    async (transp) => {
      const lowest = RATE / 2 / 2 ** (transp / 12);
      for (const hz of [
        lowest * 1.0001,
        lowest * 1.004,
        lowest * 1.015,
        lowest * 1.1,
        22_040,
      ].filter((each) => each < RATE / 2)) {
        const { left } = await steady(hz, transp);
        expect(decibels(worstError(left, () => 0)), `${hz} Hz`).toBeLessThan(LIMIT_DB);
      }
    },
  );

  test.each([
    [8000, 3000],
    [22050, 8500],
    [48000, 17_000],
    [96000, 17_000],
    [192000, 17_000],
  ])('a source at %d Hz', async (rate, hz) => {
    expect((await steady(hz, 0, rate)).errorDb((time) => time)).toBeLessThan(LIMIT_DB);
  });

  test.each([
    [-12, 12, 1],
    [12, -12, 1],
    [0, 7, 0.25],
    [0, 36, 2],
  ])('a glide from %d to %d in %d s', async (from, to, seconds) => {
    const growth = (((to - from) / 12) * Math.LN2) / seconds;
    const position = (time) => (2 ** (from / 12) * Math.expm1(growth * time)) / growth;
    const hz = 17_000 / 2 ** (Math.max(from, to) / 12);
    const { errorDb } = await renderSine({
      hz,
      args: `dur=${seconds}, gliss(0,${from},1,${to})`,
      sourceSeconds: position(seconds),
    });
    expect(errorDb(position)).toBeLessThan(LIMIT_DB);
  });

  test('a glide up through Nyquist leaves nothing behind', async () => {
    // 15 kHz reaches 22.05 kHz after log2(1.47) of the octave.
    const { left } = await renderSine({
      hz: 15_000,
      args: 'dur=1, gliss(0,0,1,12)',
      sourceSeconds: 2,
    });
    const crossing = Math.ceil(Math.log2(22_050 / 15_000) * RATE);
    expect(decibels(worstError(left, () => 0, crossing))).toBeLessThan(LIMIT_DB);
  });

  test('a step in pitch keeps its place in the source', async () => {
    const { errorDb } = await renderSine({
      hz: 1000,
      args: 'dur=0.2, gliss(0,0,1,0,1,12,2,12)',
      sourceSeconds: 0.3,
    });
    expect(errorDb((time) => (time < 0.1 ? time : 0.1 + 2 * (time - 0.1)))).toBeLessThan(LIMIT_DB);
  });

  test('a reversed note is resampled as well', async () => {
    const { errorDb } = await renderSine({
      hz: 3000,
      args: 'dur=0.1, transp=12, rev=1',
      sourceSeconds: 0.2,
    });
    expect(errorDb((time) => 0.2 - 1 / RATE - 2 * time)).toBeLessThan(LIMIT_DB);
  });
});

describe('at the best quality', () => {
  const best = (hz, transp) =>
    renderSine({
      hz,
      quality: 'best',
      args: `dur=0.03, transp=${transp}`,
      sourceSeconds: 0.03 * 2 ** (transp / 12),
    });

  test.each([-24, -7, -0.01, 0.01, 0.5, 3.001, 7, 12, 24.3])(
    'error up to 20 kHz and aliasing are under -130 dB at transp=%d',
    async (transp) => {
      const speed = 2 ** (transp / 12);
      for (const hz of [100, 9000, 19_000, 20_000]) {
        const { errorDb } = await best(hz / Math.max(1, speed), transp);
        expect(
          errorDb((time) => time * speed),
          `${hz} Hz`,
        ).toBeLessThan(-130);
      }
      if (speed < 1) return;
      const { left } = await best((1.0001 * RATE) / 2 / speed, transp);
      expect(decibels(worstError(left, () => 0))).toBeLessThan(-130);
    },
  );

  test('so is the error of a glide', async () => {
    const position = (time) => Math.expm1(Math.LN2 * time) / Math.LN2;
    const args = 'dur=1, gliss(0,0,1,12)';
    const { errorDb } = await renderSine({ hz: 10_000, quality: 'best', args, sourceSeconds: 2 });
    expect(errorDb(position)).toBeLessThan(-130);
  });
});

describe('each instruction set agrees with the portable one', () => {
  for (const [name, bits, channelCount] of [
    ['a', '16', 2],
    ['b', '24', 2],
    ['c', '32f', 1],
    ['d', '32', 3],
  ]) {
    writeWav(
      at(`${name}.wav`),
      Array.from({ length: channelCount }, (_, seed) => noise(30_000, seed + 1, 0.15)),
      { bits },
    );
  }
  const input = `sound(1, "a.wav")\nsound(2, "b.wav")\nsound(3, "c.wav")\nsound(4, "d.wav")
    playnote(snd=1, track=1, at=0.0013, amp(0,0,1,1))
    playnote(snd=2, track=2, gliss(0,-5,1,19), pan(0,0,1,1))
    playnote(snd=3, track=3, transp=-3.3, rev=1)
    playnote(snd=4, track=4, transp=7, chan(3,1))`;
  const renderWith = (name, bits) => {
    expect(
      qrt(['render', '-', '-o', 'k.wav', '--bits', bits], { input, env: { QRT_KERNELS: name } })
        .status,
    ).toBe(0);
    return readWav(at('k.wav')).channels;
  };
  test.each(
    addon()
      .kernelNames()
      .available.filter((name) => name !== 'portable'),
  )('%s', (name) => {
    for (const [bits, tolerance] of [
      ['32f', 5e-7],
      ['16', 1],
      ['24', 4],
      ['32', 1024],
    ]) {
      const portable = renderWith('portable', bits);
      renderWith(name, bits).forEach((channel, index) => {
        expect(
          worstError(channel, (frame) => portable[index][frame]),
          bits,
        ).toBeLessThanOrEqual(tolerance);
      });
    }
  });
});
