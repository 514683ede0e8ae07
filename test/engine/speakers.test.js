import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { renderToFile, ScriptBuilder } from '../../src/index.ts';
import { floatsOf, signal, worstError, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { tool } from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';

const { at, mixOf, render, qrt } = scratchFolder();
writeWav(at('mono.wav'), [signal(44_100, () => 0.5)]);
writeWav(at('stereo.wav'), [signal(44_100, () => 0.5), signal(44_100, () => 0.25)]);
const QUAD = 'speakers(45,-45,135,-135)';
const script = (setup, args) =>
  `${setup}\nsound(1, "mono.wav")\nsound(2, "stereo.wav")\nplaynote(${args})`;
const [H, cos, sin] = [
  Math.SQRT1_2,
  (degrees) => Math.cos((degrees * Math.PI) / 180),
  (degrees) => cos(degrees - 90),
];

test.each([
  [QUAD, 'snd=2', [0.5, 0.25, 0, 0]],
  [QUAD, 'snd=1', [0.5, 0.5, 0, 0]],
  [QUAD, 'snd=1, azimuth=135', [0, 0, 0.5, 0]],
  [QUAD, 'snd=1, azimuth=-405', [0, 0.5, 0, 0]],
  [QUAD, 'snd=1, azimuth=180', [0, 0, H / 2, H / 2]],
  [QUAD, 'snd=1, azimuth=75', [cos(30) / 2, 0, sin(30) / 2, 0]],
  [QUAD, 'snd=2, azimuth=0', [0.5, 0.25, 0, 0]],
  [QUAD, 'snd=2, azimuth=90', [0.25, 0, 0.5, 0]],
  [QUAD, 'snd=2, azimuth=45', [0.75 * H, 0.25 * H, 0.5 * H, 0]],
  [`${QUAD}\noutput(left=2, right=0.5)`, 'snd=1, azimuth=180', [0, 0, H, H / 4]],
  [`${QUAD}\ntrack(1, left=0)`, 'snd=2, azimuth=90', [0.25, 0, 0, 0]],
  ['speakers(180, 330, 0, 30)', 'snd=2', [0, 0.25, 0, 0.5]],
  ['speakers(0)', 'snd=2', [0.375]],
  ['speakers(0)', 'snd=2, azimuth=70', [0.375]],
  ['', 'snd=1, azimuth=10', [sin(60) / 2, cos(60) / 2]],
])('%s with %s', async (setup, args, levels) => {
  const channels = await render(script(setup, `${args}, dur=0.01`));
  expect(channels.map((samples) => samples[100])).toEqual(
    levels.map((level) => expect.closeTo(level, 6)),
  );
});

test.each([720, -36_000])(
  'a turn of %d degrees follows the law at every frame',
  async (degrees) => {
    const channels = await render(script(QUAD, `snd=1, at=0.01, azimuth(0,0,1,${degrees})`));
    [45, -45, 135, -135].forEach((speaker, channel) => {
      // Speakers that are 90° apart each have the cosine of the angle to the note.
      const expected = (frame) =>
        0.5 * Math.max(0, cos((degrees * (frame - 441)) / 44_100 - speaker));
      expect(worstError(channels[channel], expected, 441)).toBeLessThan(1e-6);
    });
  },
);

test.each([
  ['speakers()', "a speaker's angle is missing"],
  ['speakers(45, 405)', 'speakers 1 and 2 are in the same place'],
  ['speakers(left)', 'must be a number of degrees'],
  [`speakers(${Array.from({ length: 65 }, (_, angle) => angle)})`, 'the limit is 64 speakers'],
  [`${QUAD}\n${QUAD}`, 'speakers is already set on line 1'],
])('%s is an error', async (setup, message) => {
  const { diagnostics } = await mixOf(script(setup, 'snd=1'));
  expect(diagnostics).toMatchObject([
    { class: 'setup', message: expect.stringContaining(message) },
  ]);
});

describe('files', () => {
  const text = script(QUAD, 'snd=2, azimuth=90');

  test('a WAV is WAVE-EX, with the angles in its SPOS chunk', async () => {
    const builder = new ScriptBuilder().speakers(30, -30);
    builder.playnote({ snd: builder.sound('mono.wav'), azimuth: [0, 0, 1, 9], stretch: 2 });
    for (const [source, angles] of [
      [text, [45, -45, 135, -135]],
      [builder, [30, -30]],
    ]) {
      await renderToFile(await mixOf(source), at('ring.wav'), { bits: 16 });
      const bytes = readFileSync(at('ring.wav'));
      expect([bytes.readUInt16LE(20), bytes.readUInt16LE(22)]).toEqual([0xfffe, angles.length]);
      const body = bytes.subarray(bytes.indexOf('SPOS') + 12).subarray(0, 8 * angles.length);
      expect([...floatsOf(body, Int32Array)]).toEqual([...angles, ...angles.map(() => 0)]);
    }
  });

  test.skipIf(lacks('ffprobe')).each([
    [QUAD, 'quad'],
    ['speakers(30,-30,0,110,-110)', '5.0(side)'],
    ['speakers(45,135,-135,-45)', 'unknown'],
  ])('ffprobe takes %s for %s', async (setup, layout) => {
    await renderToFile(await mixOf(script(setup, 'snd=1')), at('ring.wav'));
    const asked = ['-v', 'error', '-show_entries', 'stream=channel_layout', '-of', 'csv=p=0'];
    expect(String(tool('ffprobe', ...asked, at('ring.wav'))).trim()).toBe(layout);
  });

  test('render and convert each say once that an MP3 is folded down', () => {
    expect(qrt(['render', '-', '-o', 'four.wav'], { input: text }).stderr).not.toContain('folded');
    for (const args of [
      ['render', '-', '-o', 'rendered.mp3'],
      ['convert', 'four.wav', 'converted.mp3'],
    ])
      expect(qrt(args, { input: text }).stderr.match(/folded down to stereo/g)).toHaveLength(1);
  });

  test('CDR is folded down, with the rear 3 dB lower', async () => {
    const report = await renderToFile(await mixOf(text), at('ring.cdr'), { dither: false });
    expect(report).toMatchObject({ channelCount: 2, isFoldedDown: true });
    const bytes = readFileSync(at('ring.cdr'));
    expect([bytes.length, bytes.readInt16BE(400), bytes.readInt16BE(402)]).toEqual([
      176_400,
      Math.round((0.25 + 0.5 * H) * 32768),
      0,
    ]);
  });
});
