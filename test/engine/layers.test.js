import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { renderSamples, renderStems, ScriptBuilder } from '../../src/index.ts';
import { firstDifference, readWav, signal, worstError, writeWav } from '../support/audio.js';
import { everyWord, RATE, seconds, writeSounds } from '../support/every-word.js';
import { scratchFolder } from '../support/scratch.js';

const { at, mixOf, render, qrt } = scratchFolder();
writeSounds(at);
writeWav(at('flat.wav'), [signal(RATE, () => 0.125)], { rate: RATE, bits: '16' });
const FLAT = `rate=${RATE}\nsound(1, "flat.wav")\n`;
const PAIR = 'playnote(snd=1)\nplaynote(snd=1, at=0.5)';

test.each([
  ['', 0.125],
  ['layers=on', 0.25],
  ['LAYERS = On', 0.25],
  ['track(1, layers=on)', 0.25],
  ['layers=off\ntrack(1, layers=on)', 0.25],
  ['layers=on\ntrack(1, layers=off)', 0.125],
  ['track(2, layers=on)', 0.125],
])('under %j, two notes on a track give %d', async (setup, level) => {
  const [left] = await render(`${FLAT}${setup}\n${PAIR}`);
  expect([left[0], left[0.75 * RATE], left.length]).toEqual([0.125, level, 1.5 * RATE]);
});

test.each([
  ['layers=1', 'layers must be on or off, not 1'],
  ['track(1, layers)', 'layers is written layers=on'],
  ['layers=on\nlayers=off', 'layers is already set on line 1'],
])('%j is an error', async (text, message) => {
  expect((await mixOf(text)).diagnostics).toMatchObject([{ severity: 'error', message }]);
});

test('auto takes the lowest track that is silent for the whole note', async () => {
  const autos = [1.2, 1.5].map((start) => `playnote(snd=1, track=auto, at=${start})`);
  const { score } = await mixOf(
    `${FLAT}layers=on\n${PAIR}\nplaynote(snd=1, at=0.6, dur=0.1)\n${autos.join('\n')}`,
  );
  expect(score.notes.map(({ track }) => track)).toEqual([1, 1, 1, 2, 1]);
});

test('a layered mix is the sum of its notes, each alone', async () => {
  const layered = everyWord.map(
    (text) =>
      `layers=on\n${text
        .replace(/^(layers|duck).*/gm, '')
        .replaceAll('layers=off', 'layers=on')
        .replace('ceiling=', 'left=')}`,
  );
  const property = fc.asyncProperty(layered, async (text) => {
    const mix = await mixOf(text);
    fc.pre(mix.diagnostics.every(({ severity }) => severity !== 'error'));
    const { samples } = await renderSamples(mix);
    const rest = text.replace(/^(playnote|(add)?offset).*/gm, '');
    const sum = new Float64Array(samples.length);
    for (const { line, track, atSeconds } of mix.score.notes) {
      const alone = line.content.text
        .replace(/, (track|at|overlap)=[^,)]*/g, '')
        .replace('(', `(track=${track}, at=${atSeconds}, `);
      (await renderSamples(await mixOf(`${rest}\n${alone}`))).samples.forEach((value, index) => {
        sum[index] += value;
      });
    }
    expect(worstError(samples, (index) => sum[index])).toBeLessThan(1e-5);
  });
  await fc.assert(property, { numRuns: 25 });
});

test('any script gives the same samples on any threads, and all but the same from any place', async () => {
  const way = fc.record({
    threads: fc.integer({ min: 2, max: 5 }),
    blockFrames: fc.integer({ min: 1, max: 5000 }),
  });
  const rate = fc.constantFrom(RATE, 11_025);
  const property = fc.asyncProperty(
    everyWord,
    way,
    rate,
    seconds(0, 1),
    fc.boolean(),
    async (text, way, rate, from, binaural) => {
      const options = { ...way, binaural };
      const mix = await mixOf(text);
      fc.pre(mix.diagnostics.every(({ severity }) => severity !== 'error'));
      const { samples, channelCount } = await renderSamples(mix, { threads: 1, rate, binaural });
      expect(
        firstDifference((await renderSamples(mix, { ...options, rate })).samples, samples),
      ).toBe(-1);
      const part = await renderSamples(mix, { ...options, rate, from });
      const first = Math.round(from * rate) * channelCount;
      expect(worstError(part.samples, (index) => samples[first + index])).toBeLessThan(1e-6);
    },
  );
  await fc.assert(property, { numRuns: 60 });
});

test('twins that are stretched, filtered and compressed add up', async () => {
  expect(qrt(['convert', 'noise.wav', 'noise.flac', '--bits', '16']).status).toBe(0);
  const setup = `rate=${RATE}\nlayers=on\nsound(1, "noise.flac")\n`;
  const note = 'playnote(snd=1, stretch=2, lowpass=900)\n';
  const [[one], [two]] = [
    await render(setup + note),
    await render(setup + note + note, { threads: 3, blockFrames: 256 }),
  ];
  expect(worstError(two, (frame) => 2 * one[frame])).toBeLessThan(1e-6);
});

test('a stem has all the layers of its track', async () => {
  const builder = new ScriptBuilder({ rate: RATE, layers: false }).track(1, { layers: true });
  const snd = builder.sound('flat.wav');
  const mix = await mixOf(String(builder.playnote({ snd }).playnote({ snd, at: 0.5 })));
  const [{ path }] = await renderStems(mix, at('stems'), { bits: '32f' });
  expect(readWav(path).channels[0][0.75 * RATE]).toBe(0.25);
});

test('the note that passes the limit of notes at once is named, with its time', async () => {
  const crowd = `${FLAT}layers=on\n${'playnote(snd=1, at=61)\n'.repeat(4096)}`;
  expect((await mixOf(`${crowd}playnote(snd=1, at=62)`)).diagnostics).toEqual([]);
  writeFileSync(
    at('crowd.qrt'),
    `${crowd}playnote(snd=1, at=61.5, track=2)\nplaynote(snd=1, at=61.6)`,
  );
  expect(qrt(['render', 'crowd.qrt', '-o', 'crowd.wav'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(
      'crowd.qrt:4100:1: score error: the limit is 4,096 notes at once, and this one passes it at 1:01.500',
    ),
  });
});

test('thousands of notes are cut alike in any order', async () => {
  const starts = Array.from({ length: 3000 }, (_, index) => (index * 1237) % 3000);
  const lines = starts.map((start) => `playnote(snd=1, at=${start / 2})`);
  const { notes } = (await mixOf(FLAT + lines.join('\n'))).score;
  // By the rule, half a second at a time.
  const owners = [];
  starts.forEach((start, index) => {
    const next = owners[start + 1];
    if (next !== undefined && owners[start + 2] === next) owners[start + 2] = undefined;
    owners[start] = owners[start + 1] = index;
  });
  const halves = starts.map(() => 0);
  for (const owner of owners) if (owner !== undefined) halves[owner]++;
  expect(notes.map(({ frameCount }) => frameCount / (RATE / 2))).toEqual(halves);
});
