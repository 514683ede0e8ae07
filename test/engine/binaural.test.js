import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Fourier from 'fft.js';
import { describe, expect, test } from 'vitest';
import { renderSamples, renderStems } from '../../src/index.ts';
import {
  decibels,
  floatsOf,
  noise,
  readWav,
  signal,
  split,
  worstError,
  writeWav,
} from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { lacks, ROOT } from '../support/tools.js';

const { at, mixOf, render, qrt } = scratchFolder();
const SOFA = '/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa';
const SAMPLES = '/usr/share/sonic-pi/samples';
const SIZE = 8192;
const OCTAGON = 'speakers(0, 45, 90, 135, 180, -135, -90, -45)';
const binaural = true;
writeWav(at('noise.wav'), [noise(44_100, 1, 0.5)]);
const NOISE = `${OCTAGON}\nsound(1, "noise.wav")\nplaynote(snd=1, azimuth(0,0,1,360))\n`;

/** Both ears' responses to a speaker. */
function responsesAt(azimuth, rate) {
  writeWav(at('pulse.wav'), [signal(SIZE, (frame) => Number(frame === 100))], { rate });
  const setup = `rate=${rate}\nspeakers(${azimuth}, ${azimuth > 0 ? azimuth - 180 : azimuth + 180})`;
  return render(`${setup}\nsound(1, "pulse.wav")\nplaynote(snd=1, azimuth=${azimuth})`, {
    binaural,
  });
}

/** In third octaves from 200 Hz, as far as the rate allows. */
function bandLevels(samples, rate) {
  const fourier = new Fourier(SIZE);
  const spectrum = fourier.createComplexArray();
  fourier.realTransform(
    spectrum,
    signal(SIZE, (frame) => samples[frame] ?? 0),
  );
  const centres = Array.from({ length: 20 }, (_, band) => 200 * 2 ** (band / 3));
  return centres
    .filter((hertz) => hertz < rate / 2.7)
    .map((hertz) => {
      const [first, end] = [-1, 1].map((edge) =>
        Math.round((hertz * 2 ** (edge / 6) * SIZE) / rate),
      );
      return decibels(Math.hypot(...spectrum.slice(2 * first, 2 * end)) / Math.sqrt(end - first));
    });
}

function levelsBetween(ears, rate) {
  const [left, right] = ears.map((ear) => bandLevels(ear, rate));
  return left.map((level, band) => level - right[band]);
}

/** In frames, by cross-correlation below about 1.5 kHz, where the ear goes by it. */
function delayBetween(ears, rate) {
  const smooth = (samples) => {
    let level = 0;
    return samples.map((sample) => {
      level += (sample - level) * (1 - Math.exp((-2 * Math.PI * 1500) / rate));
      return level;
    });
  };
  const [left, right] = ears.map((ear) => smooth(smooth(ear.slice(0, 2048))));
  const reach = Math.round(rate / 1000);
  const sums = Array.from({ length: 2 * reach + 1 }, (_, lag) =>
    left.reduce((sum, sample, frame) => sum + sample * (right[frame + lag - reach] ?? 0), 0),
  );
  return sums.indexOf(Math.max(...sums)) - reach;
}

describe.skipIf(lacks('ffmpeg', SOFA))('beside sofalizer', () => {
  test.each([
    ...[0, 30, 45, 67, 90, 110, 135, 180, -22, -90, -150].map((azimuth) => [azimuth, 44_100]),
    [60, 8000],
    [-110, 22_050],
    [45, 48_000],
    [-135, 96_000],
  ])('the ears differ alike in level and time, at %d° and %d Hz', async (azimuth, rate) => {
    const ours = await responsesAt(azimuth, rate);
    const filter = `aresample=44100,sofalizer=sofa=${SOFA}:type=time:rotation=${azimuth},aresample=${rate}`;
    const args = [
      '-v',
      'error',
      '-i',
      at('pulse.wav'),
      '-af',
      `aformat=cl=mono,${filter}`,
      '-f',
      'f32le',
      '-',
    ];
    const theirs = split(floatsOf(execFileSync('ffmpeg', args)));
    const expected = levelsBetween(theirs, rate);
    expect(worstError(levelsBetween(ours, rate), (band) => expected[band])).toBeLessThan(1.5);
    expect(Math.abs(delayBetween(ours, rate) - delayBetween(theirs, rate))).toBeLessThanOrEqual(2);
  });
});

test.skipIf(lacks('mysofa2json', SOFA))(
  'the table is what its script derives',
  () => {
    const derived = execFileSync(process.execPath, [join(ROOT, 'scripts/derive-kemar.js')], {
      encoding: 'utf8',
    });
    expect(derived === readFileSync(join(ROOT, 'native/effects/kemar.inc'), 'utf8')).toBe(true);
  },
  60_000,
);

test('sound from all round keeps its colour, up to 14 kHz', async () => {
  const ears = [];
  for (let azimuth = -165; azimuth < 180; azimuth += 30)
    ears.push(...(await responsesAt(azimuth, 44_100)));
  const each = ears.map((ear) => bandLevels(ear, 44_100).slice(0, -1));
  const means = each[0].map((_, band) =>
    decibels(Math.hypot(...each.map((levels) => 10 ** (levels[band] / 20)))),
  );
  expect(Math.max(...means) - Math.min(...means)).toBeLessThan(6);
});

describe.skipIf(lacks(SAMPLES))('the loudness is within 2 LU of the fold-down', () => {
  test.each(['loop_amen', 'guit_em9', 'ambi_choir', 'loop_tabla', 'bass_hit_c'])(
    'of %s',
    async (name) => {
      const note = `sound(1, "${SAMPLES}/${name}.flac")\nplaynote(snd=1, dur=2`;
      const places = ['0', '45', '90', '180'].map((azimuth) => `azimuth=${azimuth}`);
      const rings = [...places, 'azimuth(0,0,1,360)'].map(
        (place) => `${OCTAGON}\n${note}, ${place})`,
      );
      for (const text of [`${note})`, ...rings]) {
        const mix = await mixOf(text);
        const folded = await renderSamples(mix, { stereo: true, measure: true });
        const heard = await renderSamples(mix, { binaural, measure: true });
        expect(heard.frameCount).toBe(folded.frameCount);
        expect
          .soft(Math.abs(heard.loudness.integrated - folded.loudness.integrated), text)
          .toBeLessThan(2);
      }
    },
  );
});

test('the ceiling acts on the ears', async () => {
  const { peak } = await renderSamples(await mixOf(`${NOISE}output(ceiling=-20dB)`), { binaural });
  expect(peak).toBeLessThanOrEqual(0.1);
  expect(peak).toBeGreaterThan(0.08);
});

test.skipIf(lacks('ffmpeg'))('--loudness acts on the ears', () => {
  writeFileSync(at('ring.qrt'), NOISE);
  const { stderr } = qrt([
    'render',
    'ring.qrt',
    '-o',
    'ears.wav',
    '--binaural',
    '--loudness',
    '-20',
  ]);
  expect(stderr).toContain('binaural');
  const meter = 'ebur128=metadata=1,ametadata=print:key=lavfi.r128.I:file=-';
  const log = execFileSync('ffmpeg', [
    '-v',
    'error',
    '-i',
    at('ears.wav'),
    '-af',
    meter,
    '-f',
    'null',
    '-',
  ]);
  expect(Math.abs(Number(String(log).trim().split('=').at(-1)) + 20)).toBeLessThan(0.2);
  expect(qrt(['render', 'ring.qrt', '-o', 'both.wav', '--binaural', '--stereo']).status).not.toBe(
    0,
  );
});

test('stems add up to the mix', async () => {
  const text = `${NOISE}reverb(decay=0.2)\nplaynote(snd=1, track=2, azimuth=100, reverb=0.5)`;
  const reports = await renderStems(await mixOf(text), at('stems'), { binaural, bits: '32f' });
  const rights = reports.map(({ path }) => readWav(path).channels[1]);
  const [, right] = await render(text, { binaural });
  expect(
    worstError(right, (frame) => rights.reduce((sum, stem) => sum + stem[frame], 0)),
  ).toBeLessThan(1e-5);
});
