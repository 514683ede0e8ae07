import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  discInfo,
  loadMix,
  renderSamples,
  splitRecording,
  writeDiscImage,
} from '../../src/index.ts';
import { firstDifference, noise, readWav, signal, split, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';

const { at, qrt } = scratchFolder();
const RATE = 44100;
const SONGS = [
  [2, 9],
  [11.5, 20],
  [23, 30],
];

/** Three songs, the second with a rest and a quiet passage, over hiss, rumble, DC and clicks. */
function recordSide(hissDecibels, musicLevel = 0.4) {
  const hiss = noise(32 * RATE, 3, 10 ** (hissDecibels / 20) * Math.sqrt(3));
  return signal(32 * RATE, (frame) => {
    const seconds = frame / RATE;
    const isPlaying =
      SONGS.some(([from, to]) => seconds >= from && seconds < to) &&
      !(seconds > 14 && seconds < 14.5);
    const music = isPlaying
      ? (seconds > 16 && seconds < 18 ? 0.2 : 1) * musicLevel * Math.sin(frame / 9)
      : 0;
    if (hissDecibels === -Infinity) return music;
    return (
      music +
      hiss[frame] +
      0.02 * Math.sin(2 * Math.PI * 12 * seconds) +
      0.01 +
      (frame % 13007 < 6 ? 0.4 : 0)
    );
  });
}

function expectSongs(pieces) {
  expect(pieces).toHaveLength(SONGS.length);
  SONGS.forEach(([from, to], place) => {
    expect(from - pieces[place].start).toSatisfy((margin) => margin >= 0 && margin < 0.4);
    expect(pieces[place].end - to).toSatisfy((margin) => margin >= 0 && margin < 0.7);
  });
}

test.each([
  [-Infinity, 0.4],
  [-60, 0.4],
  [-42, 0.4],
  [-65, 0.03],
])('the defaults find the songs under noise at %d dB', async (hiss, level) => {
  expectSongs((await splitRecording(writeWav(at('side.wav'), [recordSide(hiss, level)]))).pieces);
});

describe('one record side', () => {
  const path = writeWav(at('one side.wav'), [recordSide(-50)], { bits: '16' });
  const [source] = readWav(path).channels;

  test('obeys the threshold, the delay and the least length', async () => {
    const countWith = async (options) => (await splitRecording(path, options)).pieces.length;
    expect(await countWith({ delay: 2.7 })).toBe(2);
    expect(await countWith({ delay: 0.3, minLength: 1 })).toBe(4);
    expect(await countWith({ delay: 0.3 })).toBe(3);
    expect(await countWith({ threshold: -20, minLength: 1 })).toBe(4);
    expect(await countWith({ threshold: -70 })).toBe(1);
  });

  test('becomes a script with a CD track a piece', async () => {
    const { stdout } = qrt(['split', 'one side.wav', '-o', 'side.qrt', '--json']);
    const { pieces } = JSON.parse(stdout);
    const mix = await loadMix(at('side.qrt'));
    expect(mix.diagnostics).toEqual([]);
    const [left] = split((await renderSamples(mix)).samples);
    const frames = (seconds) => Math.round(seconds * RATE);
    for (const { start, end } of pieces) {
      const heard = left.subarray(frames(start - pieces[0].start), frames(end - pieces[0].start));
      expect(
        firstDifference(
          heard.map((value) => value * 32768),
          source.subarray(frames(start), frames(end)),
        ),
      ).toBe(-1);
    }
    await writeDiscImage(mix, at('side.cue'));
    const { tracks } = await discInfo({ image: at('side.cue') });
    expectSongs(
      tracks.map(({ startLba, endLba }) => ({
        start: startLba / 75 + pieces[0].start,
        end: endLba / 75 + pieces[0].start,
      })),
    );
  });

  test('is listed, and cut into files', async () => {
    expect(qrt(['split', 'one side.wav', '-o', 'songs']).stdout).toMatch(
      /silence +0:00.00.*\npiece 1 +0:01\.\d\d +0:09/,
    );
    const { start, end } = (await splitRecording(path)).pieces[1];
    const [piece] = readWav(at('songs/one side.02.wav')).channels;
    expect(
      firstDifference(piece, source.subarray(Math.round(start * RATE), Math.round(end * RATE))),
    ).toBe(-1);
  });
});

test('silence alone has no pieces', async () => {
  const path = writeWav(at('blank.wav'), [signal(RATE, () => 0)]);
  await expect(splitRecording(path, { output: at('blank.qrt') })).rejects.toThrow(
    'has nothing above',
  );
  expect(() => readFileSync(at('blank.qrt'))).toThrow();
});
