import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadMix, renderSamples, renderToFile, writeDiscImage } from '../../src/index.ts';
import { decibels, floatsOf, noise, signal, sine, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { lacks, ROOT } from '../support/tools.js';

const { at, mixOf, qrt } = scratchFolder();
writeWav(at('tone.wav'), [sine(1000, 48_000, 20 * 48_000)], { rate: 48_000 });
writeWav(at('noise.wav'), [noise(10 * 44_100, 1, 0.5), noise(10 * 44_100, 2, 0.2)]);
/** Its samples miss its crests by 45°, and so by 3 dB. */
writeWav(at('between.wav'), [
  signal(44_100, (frame) => 0.5 * Math.sin((Math.PI * (frame + 0.5)) / 2)),
]);
const SETUP = 'sound(1, "tone.wav")\n';
const NOISE = 'sound(1, "noise.wav")\nplaynote(snd=1, amp(0,0,1,1,2,.1,3,.5))';
const BETWEEN = 'sound(1, "between.wav")\nplaynote(snd=1, fadein=0.1, fadeout=0.1)';

const tones = (...steps) =>
  SETUP +
  steps
    .map(([level, seconds]) => `playnote(snd=1, at=last, gain=${level}dB, dur=${seconds})`)
    .join('\n');
const measure = async (text, options) =>
  (await renderSamples(await mixOf(text), { measure: true, ...options })).loudness;
const within = (value, tolerance) => ({
  asymmetricMatch: (actual) => Math.abs(actual - value) <= tolerance,
  value,
});

describe("the EBU's test signals", () => {
  test.each([
    [-23, [[-23, 20]]],
    [-33, [[-33, 20]]],
    [
      -23,
      [
        [-72, 10],
        [-36, 10],
        [-23, 20],
        [-23, 20],
        [-23, 20],
        [-36, 10],
        [-72, 10],
      ],
    ],
  ])('Tech 3341: %d LUFS', async (lufs, steps) => {
    expect((await measure(tones(...steps))).integrated).toEqual(within(lufs, 0.1));
  });

  test.each([
    [10, [-20, -30]],
    [5, [-20, -15]],
    [15, [-50, -35, -20, -35, -50]],
  ])('Tech 3342: a range of %d LU', async (range, levels) => {
    expect((await measure(tones(...levels.map((level) => [level, 20])))).range).toEqual(
      within(range, 0.1),
    );
  });
});

test('the true peak is found between the samples', async () => {
  expect((await measure(BETWEEN)).truePeak).toEqual(within(decibels(0.5), 0.05));
});

test('the figures are the same for any threads and block size', async () => {
  const { integrated, range, truePeak } = await measure(NOISE, { threads: 1 });
  expect(await measure(NOISE, { threads: 7, blockFrames: 300 })).toEqual({
    integrated: expect.closeTo(integrated, 9),
    range: expect.closeTo(range, 9),
    truePeak: expect.closeTo(truePeak, 5),
  });
});

describe.skipIf(lacks('ffmpeg'))("beside ffmpeg's ebur128", () => {
  function byFfmpeg(path) {
    const filter = 'ebur128=peak=true:metadata=1,ametadata=print';
    const { stderr } = spawnSync('ffmpeg', ['-i', path, '-af', filter, '-f', 'null', '-'], {
      encoding: 'utf8',
      maxBuffer: 1 << 26,
    });
    const last = (name) =>
      Number([...stderr.matchAll(new RegExp(`r128\\.${name}=(\\S+)`, 'g'))].at(-1)[1]);
    return {
      integrated: last('I'),
      range: last('LRA'),
      truePeak: Number(/Peak:\s+(\S+)/.exec(stderr)[1]),
    };
  }

  test.each([
    ['lanterns', 44_100],
    ['tutorial', 96_000],
    ['compass', 48_000],
  ])('%s at %d Hz', async (name, rate) => {
    const mix = await loadMix(join(ROOT, `examples/${name}.qrt`));
    const { loudness } = await renderToFile(mix, at('mix.wav'), { measure: true, rate });
    const { integrated, range, truePeak } = byFfmpeg(at('mix.wav'));
    expect(loudness).toEqual({
      integrated: within(integrated, 0.1),
      range: within(range, 0.1),
      truePeak: within(truePeak, 0.1),
    });
  });

  test('--loudness reaches its target', () => {
    const { status, stdout } = qrt(
      ['render', '-', '-o', 'loud.wav', '--loudness', '-16', '--json'],
      { input: NOISE },
    );
    expect(status).toBe(0);
    expect(JSON.parse(stdout).loudness.integrated).toBeCloseTo(-16, 6);
    expect(byFfmpeg(at('loud.wav')).integrated).toEqual(within(-16, 0.1));
  });
});

test('--normalize sets the highest sample, and warns of a true peak past 0 dB', () => {
  const run = (level) =>
    qrt(['render', '-', '-o', 'peak.raw', '--bits', '32f', '--normalize', level], {
      input: BETWEEN,
    });
  expect(run('-4').stderr).not.toContain('warning');
  expect(run('-1').stderr).toMatch(/warning: the true peak passes full scale.* by 2\.1 dB/);
  const samples = floatsOf(readFileSync(at('peak.raw')));
  expect(decibels(samples.reduce((most, sample) => Math.max(most, sample)))).toBeCloseTo(-1, 4);
});

test('the advice for a lossy file that clipped covers what was clamped', () => {
  const input = `${SETUP}playnote(snd=1, dur=3, amp(0,.1,1,.1,1.01,1,1.02,.1))`;
  const run = (...output) =>
    qrt(['render', '-', '--loudness', '-14', '-o', ...output], { input }).stderr;
  run('over.raw', '--bits', '32f');
  const floats = floatsOf(readFileSync(at('over.raw')));
  const excess = decibels(floats.reduce((most, sample) => Math.max(most, sample)));
  expect(excess).toBeGreaterThan(4);
  const advised = Number(/lower the target by ([\d.]+) dB/.exec(run('over.mp3'))[1]);
  expect(advised).toEqual(within(excess + 0.1, 0.1));
});

test('a disc is brought to a level after its fold-down', async () => {
  const mix = await mixOf(
    `speakers(45,-45,135,-135)\n${SETUP}playnote(snd=1, azimuth=90, dur=5, gain=0.1)`,
  );
  await writeDiscImage(mix, at('disc.cue'), { normalize: -6, dither: false });
  const samples = floatsOf(readFileSync(at('disc.bin')), Int16Array);
  expect(decibels(samples.reduce((most, sample) => Math.max(most, sample)) / 32768)).toBeCloseTo(
    -6,
    2,
  );
});

test.each([
  [`${SETUP}playnote(snd=1, gain=0)`, ['--normalize', '-1'], 1, 'the mix is silent'],
  [`${SETUP}playnote(snd=1, dur=0.2)`, ['--loudness', '-16'], 1, 'too short'],
  [NOISE, ['--loudness', '16'], 2, 'from -120 to 0'],
  [NOISE, ['--loudness', '-16', '--normalize', '-1'], 2, 'cannot be used with'],
])('a target that cannot be met is refused: %#', (input, flags, status, message) => {
  expect(qrt(['render', '-', '-o', 'none.wav', ...flags], { input })).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
});
