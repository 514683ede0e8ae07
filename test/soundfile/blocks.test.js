// Compressed files are decoded a block at a time, and only where they are read.
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { Outline } from '../../src/engine/sounds/outline.ts';
import { measurePeaks } from '../../src/engine/sounds/peaks.ts';
import { soundfileInfo } from '../../src/index.ts';
import { openSoundfile } from '../../src/soundfile/open-soundfile.ts';
import { firstDifference, sine, split, worstError, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { byFfmpeg, byQrt, ffmpeg } from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';

const { at, render, qrt } = scratchFolder();
const CACHE = at('home/cache/decoded');
const BLOCK_FRAMES = 2 ** 17;
const blocks = () =>
  readdirSync(CACHE)
    .flatMap((name) => /\.(\d+)$/.exec(name)?.[1] ?? [])
    .map(Number)
    .sort((a, b) => a - b);
const noiseFor = (seconds) => [
  '-f',
  'lavfi',
  '-i',
  `anoisesrc=d=${seconds}:r=44100:a=0.3:seed=1`,
  '-ac',
  2,
  '-sample_fmt',
  's16',
];

describe.skipIf(lacks('ffmpeg'))('a long FLAC', () => {
  let whole;
  beforeAll(() => {
    ffmpeg(noiseFor(120), at('long.wav'));
    ffmpeg('-i', at('long.wav'), at('long.flac'));
    whole = split(byFfmpeg(at('long.flac')))[0];
  });
  beforeEach(() => {
    vi.unstubAllEnvs();
    rmSync(CACHE, { recursive: true, force: true });
  });

  test('is opened unread, and a note decodes only its own blocks', async () => {
    expect((await soundfileInfo(at('long.flac'))).frameCount).toBe(120 * 44_100);
    expect(blocks()).toEqual([]);
    const [left] = await render('sound(1, "long.flac")\nplaynote(snd=1, skip=60, dur=5)');
    expect(firstDifference(left, whole.subarray(60 * 44_100, 65 * 44_100))).toBe(-1);
    expect(blocks()).toEqual(
      [60, 65].map((seconds) => Math.floor((seconds * 44_100) / BLOCK_FRAMES)),
    );
  });

  test('sounds as its WAV does, reversed, gliding and stretched, in a cache that is too small', async () => {
    vi.stubEnv('QRT_CACHE_MB', '4');
    const notes = [
      'rev=1, skip=50, end=100, transp=12',
      'track=2, gliss(0,0,1,24), dur=30',
      'track=3, skip=8, end=10, stretch=2',
    ];
    const of = (name) =>
      render(
        [`sound(1, "${name}")`, ...notes.map((note) => `playnote(snd=1, ${note})`)].join('\n'),
      );
    expect(firstDifference((await of('long.flac'))[0], (await of('long.wav'))[0])).toBe(-1);
    const bytes = readdirSync(CACHE).reduce(
      (sum, name) => sum + (statSync(`${CACHE}/${name}`, { throwIfNoEntry: false })?.size ?? 0),
      0,
    );
    expect(bytes).toBeLessThan(9 * 2 ** 20);
  });

  test('has damage in its middle reported by the render that meets it, and keeps its time', async () => {
    const bytes = readFileSync(at('long.flac'));
    writeFileSync(
      at('marred.flac'),
      bytes.fill(0x55, bytes.length >> 1, (bytes.length >> 1) + 100),
    );
    const input = 'sound(1, "marred.flac")\nplaynote(snd=1, skip=55, end=65)';
    for (const _ of ['decoded', 'cached']) {
      expect(
        qrt(['render', '-', '-o', 'marred.wav'], { input }).stderr.match(
          /a part of it is damaged/g,
        ),
      ).toHaveLength(1);
    }
    const [left] = split(byFfmpeg(at('marred.wav')));
    const wrong = left.filter((value, frame) => value !== whole[55 * 44_100 + frame]);
    expect([wrong.length > 0, wrong.length <= 2 * 4608, wrong.some(Boolean)]).toEqual([
      true,
      true,
      false,
    ]);
  });

  test.each([1, 120])('joined to another of %i s has them both', async (seconds) => {
    ffmpeg(noiseFor(seconds), at('other.flac'));
    const pair = ['long.flac', 'other.flac'].map((name) => readFileSync(at(name)));
    for (const files of [pair, pair.toReversed()]) {
      writeFileSync(at('joined.flac'), Buffer.concat(files));
      expect(await soundfileInfo(at('joined.flac'))).toMatchObject({
        frameCount: (120 + seconds) * 44_100,
        warnings: [],
      });
    }
  });

  test('has a waveform that fills in, and keeps no samples for it', async () => {
    const outline = Outline.of(await openSoundfile(at('long.flac')));
    expect(outline.peaks(4096, 0, 4096).isWhole).toBe(false);
    await expect.poll(() => outline.peaks(4096, 0, 4096).isWhole, { timeout: 30_000 }).toBe(true);
    const plain = await measurePeaks(await openSoundfile(at('long.wav')), 4096, 0, 4096);
    expect(outline.peaks(4096, 0, 4096).peaks).toEqual(plain);
    expect(blocks()).toEqual([]);
  });
});

test.skipIf(lacks('ffmpeg'))(
  'parts at other rates keep their pitch, across blocks, and mono plays on both sides',
  async () => {
    const parts = [
      [32_000, 1],
      [48_000, 2],
    ].map(([rate, channelCount]) => {
      writeWav(at('part.wav'), Array(channelCount).fill(sine(1000, rate, 4 * rate, 0.5)), { rate });
      ffmpeg('-i', at('part.wav'), at('part.flac'));
      return readFileSync(at('part.flac'));
    });
    writeFileSync(at('rates.flac'), Buffer.concat(parts));
    const [, right] = split(await byQrt(at('rates.flac'), at('rates.raw')));
    expect(right).toHaveLength(8 * 48_000);
    const tone = (frame) => 0.5 * Math.sin((2 * Math.PI * frame) / 48);
    expect(worstError(right.subarray(480, 4 * 48_000 - 480), tone)).toBeLessThan(1e-5);
    expect(worstError(right.subarray(4 * 48_000), tone)).toBeLessThan(1e-5);
  },
);

test.skipIf(lacks('ffmpeg'))('a FLAC that states its speakers is believed', async () => {
  ffmpeg('-f', 'lavfi', '-i', 'anullsrc=cl=3.1:d=0.1', at('speakers.flac'));
  expect((await soundfileInfo(at('speakers.flac'))).channelMask).toBe(0b1111);
});
