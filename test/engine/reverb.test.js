import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { renderStems, ScriptBuilder } from '../../src/index.ts';
import {
  decibels,
  firstDifference,
  noise,
  readWav,
  signal,
  sine,
  worstError,
  writeWav,
} from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';

const { at, mixOf, render, qrt } = scratchFolder();
const RATE = 44_100;
const DRY = noise(6000, 2, 0.25);
const RESPONSE = [7, 8].map((seed) =>
  noise(40_000, seed).map((sample, frame) => (seed - 6) * sample * Math.exp(-frame / 9000)),
);
writeWav(at('dry.wav'), [DRY]);
writeWav(at('response.wav'), RESPONSE);
writeWav(at('impulse.wav'), [[1]]);
writeWav(at('silence.wav'), [signal(1000, () => 0)]);
writeWav(at('long.wav'), [signal(61_000, () => 0.1)], { rate: 1000 });
const SOUNDS = ['dry', 'response', 'impulse']
  .map((name, index) => `sound(${index + 1}, "${name}.wav")\n`)
  .join('');

const energyOf = (samples) => samples.reduce((sum, sample) => sum + sample * sample, 0);

test('convolution equals the direct sum, after faders and pan, until the tail ends', async () => {
  const channels = await render(
    `${SOUNDS}reverb(snd=2)\ntrack(1, left=0.5, reverb=1)\noutput(right=2)\nplaynote(snd=1, reverb=0.25)`,
  );
  const scale = 0.25 / Math.sqrt((energyOf(RESPONSE[0]) + energyOf(RESPONSE[1])) / 2);
  channels.forEach((samples, side) => {
    expect(samples.length).toBe(6000 + 40_000 - 1);
    const expected = signal(samples.length, (frame) => DRY[frame] ?? 0);
    for (let from = 0; from < DRY.length; from++) {
      const [sample, response] = [DRY[from] * scale, RESPONSE[side]];
      for (let lag = 0; lag < response.length; lag++)
        expected[from + lag] += sample * response[lag];
    }
    expect(decibels(worstError(samples, (frame) => expected[frame] * [0.5, 2][side]))).toBeLessThan(
      -110,
    );
  });
});

test.each(['decay=1', 'decay=1, damping=0', 'snd=2'])(
  'reverb(%s) is as loud at every rate',
  async (words) => {
    // A room answers each frequency differently, so the level is that of a band of them.
    const tones = Array.from({ length: 300 }, (_, index) =>
      sine(300 + 9.1 * index, RATE, RATE / 2, 0.002),
    );
    writeWav(at('band.wav'), [
      signal(RATE / 2, (frame) => tones.reduce((sum, tone) => sum + tone[frame], 0)),
    ]);
    const mix = await mixOf(
      `${SOUNDS}sound(4, "band.wav")\nreverb(${words})\nplaynote(snd=4, reverb=1)`,
    );
    const levelAt = async (rate) => {
      const stems = await renderStems(mix, at('rates'), { rate, bits: '32f' });
      const { channels } = readWav(stems.at(-1).path);
      return decibels((energyOf(channels[0]) + energyOf(channels[1])) / rate) / 2;
    };
    const usual = await levelAt(RATE);
    for (const rate of [16_000, 48_000, 96_000]) {
      expect(Math.abs((await levelAt(rate)) - usual)).toBeLessThan(words === 'snd=2' ? 0.02 : 0.5);
    }
  },
);

test.each(['', 'speakers(-30, 30)'])(
  'a true-stereo response takes each side to both, under %j',
  async (speakers) => {
    writeWav(
      at('four.wav'),
      [100, 200, 300, 400].map((tap) => signal(480, (frame) => (frame === tap ? 0.25 : 0))),
    );
    const text = `${SOUNDS}${speakers}\nsound(4, "four.wav")\nreverb(snd=4, truestereo)\nplaynote(snd=3, pan=right, reverb=1)`;
    const channels = await render(text);
    const [left, right] = speakers ? channels.toReversed() : channels;
    // Four equal taps whose energy, halved, is 1.
    expect(worstError(left, (frame) => (frame === 300 ? Math.SQRT1_2 : 0))).toBeLessThan(1e-6);
    expect(worstError(right, (frame) => ({ 0: 1, 400: Math.SQRT1_2 })[frame] ?? 0)).toBeLessThan(
      1e-6,
    );
    const { diagnostics } = await mixOf(text.replace(', truestereo', ''));
    expect(diagnostics).toMatchObject([
      { severity: 'warning', message: expect.stringMatching(/go unused.*truestereo/) },
    ]);
  },
);

test('a compressed response sounds as its samples do', async () => {
  writeWav(at('whole.wav'), [noise(30 * RATE, 4)], { bits: '16' });
  expect(qrt(['convert', 'whole.wav', 'whole.flac']).status).toBe(0);
  const through = async (name) =>
    (await render(`${SOUNDS}sound(4, "${name}")\nreverb(snd=4)\nplaynote(snd=3, reverb=1)`))[1];
  expect(firstDifference(await through('whole.flac'), await through('whole.wav'))).toBe(-1);
});

const roomOf = async (words) =>
  (await render(`${SOUNDS}reverb(${words})\nplaynote(snd=3, reverb=1)`)).map((samples) =>
    samples.map((sample, frame) => sample - Number(frame === 0)),
  );

test.each([
  [0.3, 0.5],
  [2, 0],
  [2, 0.5],
  [2, 1],
  [8, 0.5],
])('a room of %d s, damped by %d, decays in that time', async (decay, damping) => {
  const [left] = await roomOf(`decay=${decay}, damping=${damping}`);
  let remaining = energyOf(left);
  const levels = left.map((sample) => {
    remaining -= sample * sample;
    return remaining;
  });
  const secondsAt = (fall) =>
    levels.findIndex((level) => level < levels[0] * 10 ** (-fall / 10)) / RATE;
  for (const fall of [20, 30]) {
    expect(Math.abs(((secondsAt(5 + fall) - secondsAt(5)) * 60) / fall / decay - 1)).toBeLessThan(
      0.1,
    );
  }
});

test('the room waits, has unit energy, loses its treble first, and has unrelated channels and no pitch', async () => {
  const [left, right] = await roomOf('predelay=0.05');
  expect(worstError(left, () => 0, 0, 2205)).toBeLessThan(1e-6);
  expect((energyOf(left) + energyOf(right)) / 2).toBeCloseTo(1, 4);
  const correlation = (a, b, lag) => {
    let sum = 0;
    for (let frame = lag; frame < 30_000; frame++) sum += a[frame] * b[frame - lag];
    return Math.abs(sum);
  };
  for (let lag = 0; lag < 50; lag++) expect(correlation(left, right, lag)).toBeLessThan(0.06);
  // A pitch from 20 Hz to 2 kHz would show as a likeness at its period.
  expect(
    Math.max(...Array.from({ length: 2200 }, (_, lag) => correlation(left, left, lag + 22))),
  ).toBeLessThan(0.1);
  const brightness = (part) =>
    energyOf(part.map((sample, frame) => sample - (part[frame - 1] ?? sample))) / energyOf(part);
  expect(brightness(left.slice(RATE, 1.2 * RATE))).toBeLessThan(
    brightness(left.slice(2205, 6000)) / 2,
  );
});

test('threads and blocks change no sample, and the start changes none by −120 dB', async () => {
  const text = `${SOUNDS}reverb(decay=1.5)\noutput(ceiling=-12dB)\nplaynote(snd=1, loop=0, dur=2, reverb=0.5, lowpass=3000)\nplaynote(snd=1, at=3, gain=3, reverb=1)`;
  const [whole] = await render(text, { threads: 1 });
  for (const options of [
    { threads: 3, blockFrames: 256 },
    { threads: 2, blockFrames: 50_000 },
  ]) {
    expect(firstDifference((await render(text, options))[0], whole)).toBe(-1);
  }
  for (const from of [0.5, 2.5, 3.2]) {
    const [late] = await render(text, { from });
    expect(
      decibels(worstError(late, (frame) => whole[frame + Math.round(from * RATE)])),
    ).toBeLessThan(-120);
  }
});

test('each speaker takes the next channel of the response, counting round', async () => {
  const speakers = await render(
    `${SOUNDS}speakers(0,90,180)\nreverb(snd=2)\n${[0, 90, 180].map((azimuth) => `playnote(snd=3, track=auto, azimuth=${azimuth}, reverb=1)`).join('\n')}`,
  );
  expect(worstError(speakers[2], (frame) => speakers[0][frame])).toBeLessThan(1e-6);
  expect(speakers[1][500] / speakers[0][500]).toBeCloseTo(RESPONSE[1][500] / RESPONSE[0][500], 3);
});

test('the stems are dry and unlimited, and with the reverb they add up to the mix', async () => {
  const script = new ScriptBuilder()
    .reverb({ decay: 0.2 })
    .track(2, { reverb: '-6dB', eq: [300, '3dB', 1] });
  const snd = script.sound('dry.wav');
  script
    .playnote({ snd, lowpass: [0, 500, 1, 5000], reverb: 1 })
    .playnote({ snd, track: 2, loop: 0.01, dur: 0.5 });
  const [mix] = await render(script);
  await renderStems(await mixOf(script.output({ ceiling: '-30dB' })), at('stems'), {
    bits: '32f',
  });
  const names = readdirSync(at('stems'));
  expect(names).toEqual(['reverb.wav', 'track01.wav', 'track02.wav']);
  const stems = names.map((name) => readWav(at('stems', name)).channels[0]);
  expect(
    worstError(mix, (frame) => stems[0][frame] + stems[1][frame] + stems[2][frame]),
  ).toBeLessThan(1e-6);
  expect(worstError(stems[1], () => 0, DRY.length)).toBe(0);
});

test('a note can opt out of its track’s send, and then there is no tail', async () => {
  const [left] = await render(`${SOUNDS}track(1, reverb=1)\nplaynote(snd=1, reverb=0)`);
  expect(firstDifference(left, DRY)).toBe(-1);
});

test.each([
  ['reverb(snd=4)\nsound(4, "silence.wav")', 'sound 4 is silent'],
  ['reverb(snd=4)\nsound(4, "long.wav")', 'lasts 61 s, which passes the limit of 60 s'],
  ['reverb(snd=4)\nsound(4, null)', 'sound 4 is null'],
  ['reverb(snd=2, truestereo)', 'four channels, but sound 2 has 2'],
  ['reverb(truestereo)', 'truestereo needs snd=N'],
  ['reverb(snd=4)', 'there is no sound 4'],
  ['reverb(snd=2, decay=1)', 'either a room or a sound'],
  ['reverb(decay=61)', 'limit of 60 s'],
  ['reverb(decay=0)', 'decay must be more than zero'],
  ['reverb(damping=2)', 'from 0 to 1'],
])('refused: %s', async (lines, message) => {
  expect((await mixOf(SOUNDS + lines)).diagnostics).toMatchObject([
    { line: 4, severity: 'error', message: expect.stringContaining(message) },
  ]);
});

test('the room answers a tone alike at every rate', async () => {
  writeWav(at('tone.wav'), [sine(220, RATE, RATE, 0.1)]);
  const script = 'sound(1, "tone.wav")\nreverb(decay=1)\nplaynote(snd=1, reverb=1)';
  // A linear system has one gain at 220 Hz, however finely it is sampled.
  const levelsAt = async (rate) =>
    (await render(script, { rate })).map((side) => 10 * Math.log10(energyOf(side) / rate));
  const usual = await levelsAt(RATE);
  for (const rate of [16_000, 48_000, 96_000])
    expect(await levelsAt(rate)).toEqual(usual.map((level) => expect.closeTo(level, 1)));
});
