import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadMix, renderSamples, splitRecording } from '../../src/index.ts';
import { firstDifference, noise, readWav, signal, split, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';

const { at, qrt } = scratchFolder();
/** The fifth lies on the join of two of the blocks in which a file is read at 44.1 kHz. */
const ONSETS = [0.3, 0.4123, 1.007, 2.5, 5.9211, 6.3];
const SECONDS = 7;

const VOICES = {
  drum: (age, _, hiss) => hiss * Math.exp(-age * 30),
  pluck: (age, place) => Math.sin(2 * Math.PI * 220 * (1 + place / 3) * age) * Math.exp(-age * 6),
  bass: (age) => Math.sin(2 * Math.PI * 70 * age) * Math.exp(-age * 25),
  'gated tone': (age) => (age < 0.06 ? Math.sin(2 * Math.PI * 1000 * age) : 0),
};

function perform(voice, rate, bed = () => 0, levelOf = () => 0.3) {
  const hiss = noise(SECONDS * rate, 5, 1);
  return signal(SECONDS * rate, (frame) =>
    ONSETS.reduce((sum, onset, place) => {
      const age = frame / rate - onset;
      return age < 0 || age > 2
        ? sum
        : sum + levelOf(place) * VOICES[voice](age, place, hiss[frame]);
    }, bed(frame)),
  );
}

async function cutsOf(channels, rate, sensitivity) {
  writeWav(at('take.wav'), channels, { rate });
  const { pieces } = await splitRecording(at('take.wav'), { attacks: true, sensitivity });
  return pieces.slice(1).map(({ start }) => start);
}

const within2Ms = (times) => times.map((time) => expect.closeTo(time, -Math.log10(0.004)));

test.each([
  ['drum', 44100],
  ['drum', 8000],
  ['pluck', 44100],
  ['pluck', 96000],
  ['bass', 48000],
  ['gated tone', 44100],
])('each onset of a %s at %i Hz is found within 2 ms, and nothing else', async (voice, rate) => {
  expect(await cutsOf([perform(voice, rate)], rate)).toEqual(within2Ms(ONSETS));
});

test('attacks are found over a loud chord, and in channels that cancel', async () => {
  const left = perform(
    'drum',
    44100,
    (frame) => 0.2 * (Math.sin(frame / 30) + Math.sin(frame / 24)),
  );
  expect(await cutsOf([left, left.map((value) => -value)], 44100)).toEqual(within2Ms(ONSETS));
});

test('steady noise, vibrato and silence have no attacks', async () => {
  const vibrato = signal(
    132_300,
    (frame) => 0.5 * Math.sin(frame / 16 + 3 * Math.sin(frame / 1200)),
  );
  for (const steady of [noise(132_300, 1, 0.5), vibrato, new Float32Array(132_300)]) {
    expect(await cutsOf([steady], 44100)).toEqual([]);
  }
});

test('a higher sensitivity adds the faint ones', async () => {
  const hiss = noise(SECONDS * 44100, 9, 0.005);
  const take = [
    perform(
      'drum',
      44100,
      (frame) => hiss[frame],
      (place) => (place === 3 ? 0.025 : 0.8),
    ),
  ];
  expect(await cutsOf(take, 44100, 20)).toEqual(within2Ms(ONSETS.toSpliced(3, 1)));
  expect(await cutsOf(take, 44100, 60)).toEqual(within2Ms(ONSETS));
});

test('qrt split --attacks writes a script, or files, that add up to the recording', async () => {
  const path = writeWav(at('drums.wav'), [perform('drum', 44100)], { bits: '16' });
  const [take] = readWav(path).channels;
  qrt(['split', 'drums.wav', '--attacks', '-o', 'drums.qrt']);
  expect(readFileSync(at('drums.qrt'), 'utf8').match(/playnote/g)).toHaveLength(7);
  const { samples } = await renderSamples(await loadMix(at('drums.qrt')));
  const heard = split(samples)[0].map((value) => value * 32768);
  expect(firstDifference(heard, take)).toBe(-1);

  const { paths } = await splitRecording(at('drums.wav'), { attacks: true, output: at('hits/') });
  const joined = Float32Array.from(paths.flatMap((path) => [...readWav(path).channels[0]]));
  expect(joined).toHaveLength(take.length);
  expect(firstDifference(joined, take)).toBe(-1);
});

test.each([
  [{ sensitivity: 50 }, 'add --attacks'],
  [{ attacks: true, sensitivity: 101 }, 'from 0 to 100, not 101'],
  [{ attacks: true, delay: 2 }, 'for silences, not attacks'],
])('%o is refused', async (options, message) => {
  await expect(splitRecording(at('drums.wav'), options)).rejects.toThrow(message);
});
