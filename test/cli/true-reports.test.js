import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { decibels, floatsOf, noise, readWav, signal, sine, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { lacks } from '../support/tools.js';
import { startWorkstation } from '../support/workstation.js';

const { at, qrt } = scratchFolder();

test.skipIf(lacks('ffmpeg')).each(['mp3', 'ogg', 'opus'])(
  'the true peak of %s is the file’s',
  (format) => {
    writeWav(at('noise.wav'), [noise(96_000, 1), noise(96_000, 2)], { rate: 48_000 });
    writeFileSync(
      at('a.qrt'),
      'sound(1, "noise.wav")\noutput(ceiling=-6dB)\nplaynote(snd=1, lowpass=4000, gain=12dB)',
    );
    const { loudness } = JSON.parse(
      qrt(['render', 'a.qrt', '-o', `a.${format}`, '--bitrate', '96', '--measure', '--json'])
        .stdout,
    );
    const args = ['-v', 'error', '-i', at(`a.${format}`), '-ar', '384000', '-f', 'f32le', '-'];
    const samples = floatsOf(spawnSync('ffmpeg', args, { maxBuffer: 1 << 26 }).stdout);
    const peak = decibels(samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0));
    expect(peak).toBeGreaterThan(-5.7);
    expect(Math.abs(loudness.truePeak - peak)).toBeLessThan(0.15);
  },
);

test.skipIf(lacks('ffmpeg'))(
  'two sound tracks of one file are told of, and each is a sound',
  () => {
    const inputs = [0.25, 0.5].flatMap((level) => [
      '-i',
      writeWav(at(`${level}.wav`), [signal(4410, () => level)], { bits: '16' }),
    ]);
    spawnSync('ffmpeg', [...inputs, '-map', '0', '-map', '1', '-c:a', 'flac', at('two.mkv')]);
    expect(qrt(['info', 'two.mkv']).stdout).toContain('1 of 2 sound tracks');
    expect(qrt(['convert', 'two.mkv', 'one.wav']).stderr).toContain('--stream picks another');
    expect(qrt(['convert', 'two.mkv', 'one.wav', '--stream', '2']).stderr).not.toContain('warning');
    expect(readWav(at('one.wav')).channels[0][9]).toBe(16_384);
    writeFileSync(
      at('two.qrt'),
      'sound(1, "two.mkv")\nsound(2, "two.mkv", stream=2)\nplaynote(snd=1, pan=left)\nplaynote(snd=2, track=2, pan=right)',
    );
    expect(qrt(['collect', 'two.qrt', '-o', 'kept']).status).toBe(0);
    qrt(['render', 'kept/two.qrt', '-o', 'two.wav', '--bits', '32f']);
    expect(readWav(at('two.wav')).channels.map((side) => side[9])).toEqual([0.25, 0.5]);
    expect(qrt(['info', 'two.mkv', '--stream', '3']).stderr).toContain('there is no stream 3');
  },
);

test('floats past full scale have not clipped, until they become integers', () => {
  writeWav(at('hot.wav'), [sine(441, 44_100, 4410, 4)]);
  const { stderr } = qrt(['convert', 'hot.wav', 'out.wav']);
  expect(stderr).toContain('12.1 dB past full scale; the floats keep it');
  expect(stderr).not.toContain('clip');
  expect(qrt(['convert', 'hot.wav', 'out.wav', '--bits', '24']).stderr).toContain('clipping');
});

test.each([
  [1, 375],
  [400, 376],
])(
  'files that run on %d frames past a sector are joined, with the mark on sector %d',
  (extra, sector) => {
    const frameCount = 375 * 588 + extra;
    const level = (value, count = frameCount) => Array(2).fill(signal(count, () => value));
    writeWav(at('a.wav'), level(0.25), { bits: '16' });
    writeWav(at('b.wav'), level(0.5, 376 * 588));
    writeWav(at('quiet.wav'), level(0), { bits: '16' });
    const image = (...args) =>
      qrt(['cd', 'image', '--no-dither', '-o', 'disc.cue', ...args]).stderr;
    expect(image('a.wav', 'b.wav')).toMatch(
      /a.wav runs on into .*b.wav, but [\d.]+ ms of silence .*--gapless/,
    );
    expect(image('quiet.wav', 'b.wav')).not.toContain('warning');
    expect(image('a.wav', 'b.wav', '--gapless')).not.toContain('warning');
    const samples = floatsOf(readFileSync(at('disc.bin')), Int16Array);
    expect([samples.indexOf(16_384), samples.indexOf(0)]).toEqual([
      2 * frameCount,
      2 * (frameCount + 376 * 588),
    ]);
    expect(readFileSync(at('disc.cue'), 'utf8')).toContain(`INDEX 01 00:05:0${sector - 375}`);
  },
);

test('the workstation’s messages name no flag', async () => {
  writeFileSync(at('bare.raw'), Buffer.alloc(100));
  expect(qrt(['info', 'bare.raw']).stderr).toContain('--raw');
  const { errors } = await (await startWorkstation()).request('admitSounds', {
    paths: [at('bare.raw')],
  });
  expect(errors).toEqual([expect.stringMatching(/of its sound line$/)]);
});
