// Mixes beside sox, ffmpeg, csound and Ardour: whole process, 16-bit stereo in and out.
import { join } from 'node:path';
import { addon } from '../../src/system/addon.ts';
import { decibels, noise, sine, writeWav } from '../support/audio.js';
import { lacks } from '../support/tools.js';
import {
  leftChannelOf,
  printTable,
  RATE,
  randomNumbers,
  timeOf,
  timeOnce,
  writeNoise,
} from './measure.js';
import { ardour, csound, csoundGrains, ffmpeg, qrt, qrtGrains, sox } from './mixers.js';

/** ffmpeg needs a whole number of hertz, so every mixer gets such a speed. */
const speedOf = (semitones) => Math.round(RATE * 2 ** (semitones / 12)) / RATE;

const MIXERS = {
  QRt: (job) => (job.isCloud ? qrtGrains : qrt)(job),
  'QRt, AVX2': (job) => ['env', 'QRT_KERNELS=avx2', ...MIXERS.QRt(job)],
  'ardour7-export': ardour,
  'csound, table3': csoundGrains,
  'QRt, layered': (job) => qrt({ ...job, isLayered: true }),
  'QRt, best': (job) => qrt(job, '--quality', 'best'),
  sox,
  'ffmpeg, soxr': ffmpeg,
  ffmpeg,
  csound: (job) => csound(job, 1),
  'csound, 64-point sinc': (job) => csound(job, 64),
  'csound, cubic': (job) => csound(job, 4),
};

function effectsIn(folder) {
  const channels = [1, 2].map((seed) => {
    const decaying = noise(4 * RATE, seed).map(
      (sample, frame) => sample * 1000 ** (-frame / (4 * RATE)),
    );
    const scale = decaying.reduce((sum, sample) => sum + sample * sample, 0) ** -0.5;
    return decaying.map((sample) => sample * scale);
  });
  const response = writeWav(join(folder, 'response.wav'), channels);
  return {
    highpass: 80,
    lowpass: 8000,
    send: 0.5,
    response,
    tailFrames: 4 * RATE - 1,
    ceiling: 0.25,
  };
}

function workloads(paths, folder) {
  const random = randomNumbers();
  const whole = (dur, speedAt) =>
    paths.map((path, index) => {
      const speeds = [speedAt(index), speedAt(index)];
      return { path, track: index + 1, at: 0, skip: 0, dur, gain: 1 / 16, speeds };
    });
  const collage = Array.from({ length: 1600 }, (_, index) => ({
    path: paths[Math.floor(random() * paths.length)],
    track: (index % 32) + 1,
    at: Math.floor(index / 32) * 1.5 + (index % 32) * 0.04,
    skip: Math.floor(random() * 23_000) / 100,
    dur: 1.5,
    gain: 1 / 16,
    speeds: [speedOf(24 * random() - 12), speedOf(24 * random() - 12)],
  }));
  const short = writeNoise(join(folder, 'short.wav'), 30);
  const grains = Array.from({ length: 100_000 }, (_, index) => {
    const speed = 2 ** (2 * random() - 1);
    const skip = Math.floor(random() * 29_000) / 1000;
    return {
      path: short,
      at: (index * 12) / 1e4,
      skip,
      dur: 0.05,
      gain: 0.05,
      speeds: [speed, speed],
    };
  });
  return [
    ['stems', whole(240, () => 1), ['QRt, layered', 'csound', 'ffmpeg', 'sox', 'ardour7-export']],
    ['grains', grains, ['csound, table3']],
    [
      'shifted',
      whole(120, (index) => speedOf((14 * index) / 15 - 7)),
      ['QRt, best', 'ffmpeg, soxr', 'sox', 'csound, 64-point sinc'],
    ],
    ['collage', collage, ['csound, 64-point sinc', 'csound, cubic']],
    ['shaped', whole(120, () => 1), ['csound', 'ffmpeg'], effectsIn(folder)],
  ];
}

/** The worst difference in level, second by second. Filters that differ near Nyquist show here. */
function levelDifference(ours, theirs, tailFrames = 0) {
  const frameCount = ours.length - tailFrames;
  if (Math.abs(ours.length - theirs.length) > 128) throw new Error('the lengths differ');
  const power = (samples, start) =>
    samples.subarray(start, start + RATE).reduce((sum, sample) => sum + sample * sample, 0);
  let worst = 0;
  // A reverb's tail is left out, since it sinks under the dither.
  for (let start = 0; start + RATE <= frameCount; start += RATE) {
    worst = Math.max(worst, Math.abs(decibels(power(ours, start) / power(theirs, start)) / 2));
  }
  if (!(worst < 2)) throw new Error(`the levels differ by ${worst} dB`);
  return worst;
}

/** The RMS distance from a sine of this level and frequency, at whatever phase fits best. */
function distanceFromSine(samples, level, hz) {
  const angle = (frame) => (2 * Math.PI * hz * frame) / RATE;
  const sumOf = (term) => samples.reduce((sum, value, frame) => sum + term(value, frame), 0);
  // The window keeps a part of a cycle at the end from biasing the phase.
  const hann = (frame) => Math.sin((Math.PI * frame) / samples.length) ** 2;
  const along = (wave) => sumOf((value, frame) => value * hann(frame) * wave(angle(frame)));
  const phase = Math.atan2(along(Math.cos), along(Math.sin));
  const power = sumOf((value, frame) => (value - level * Math.sin(angle(frame) + phase)) ** 2);
  return Math.sqrt((2 * power) / samples.length);
}

/** The worst error, over tones up to 17 kHz at ±7 semitones and one that must not alias. */
function resamplingError(mixer, folder) {
  const cases = [
    [1000, 7],
    [11_300, 7],
    [17_000, -7],
    [16_000, 7],
  ];
  const errors = cases.map(([hz, semitones]) => {
    const speed = speedOf(semitones);
    const tone = sine(hz, RATE, 4 * RATE, 0.5);
    const path = writeWav(join(folder, 'tone.wav'), [tone, tone]);
    const notes = [{ path, track: 1, at: 0, skip: 0, dur: 2, gain: 1, speeds: [speed, speed] }];
    const output = join(folder, 'tone-out.wav');
    timeOnce(mixer({ notes, output, fadeShare: 0, isFloat: true }));
    const middle = leftChannelOf(output).subarray(RATE / 2, (3 * RATE) / 2);
    return distanceFromSine(middle, hz * speed < RATE / 2 ? 0.5 : 0, hz * speed) / 0.5;
  });
  return decibels(Math.max(...errors));
}

export default function compareWithPeers(folder) {
  const paths = Array.from({ length: 16 }, (_, index) =>
    writeNoise(join(folder, `${index}.wav`), 240),
  );
  const all = workloads(paths, folder);
  // The system would otherwise write these files to disk while the first mixers are timed.
  timeOnce(['sync']);
  const rows = all.flatMap(([workload, notes, peers, effects]) => {
    const job = {
      notes,
      output: join(folder, 'mix.wav'),
      fadeShare: 0.25,
      effects,
      isCloud: workload === 'grains',
    };
    let ours;
    const present = peers.filter((name) => name.startsWith('QRt') || !lacks(name.split(',')[0]));
    const forced = addon().kernelNames().inUse === 'avx512' ? ['QRt, AVX2'] : [];
    return ['QRt', ...forced, ...present].map((name) => {
      const seconds = timeOf(MIXERS[name](job));
      const samples = leftChannelOf(job.output);
      ours ??= { seconds, samples };
      const error =
        !job.isCloud && notes[1].speeds[0] !== 1 && resamplingError(MIXERS[name], folder);
      return [
        workload,
        name,
        `${seconds.toFixed(seconds < 1 ? 3 : 2)} s`,
        `${(seconds / ours.seconds).toFixed(1)}×`,
        error ? `${error.toFixed(0)} dB` : '',
        `${levelDifference(ours.samples, samples, effects?.tailFrames).toFixed(2)} dB`,
      ];
    });
  });
  printTable(['workload', 'mixer', 'time', 'ratio', 'resampling error', 'level difference'], rows);
}
