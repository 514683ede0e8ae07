import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ScriptBuilder, soundfileInfo, summarize } from '../../src/index.ts';
import { signal, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';

const { at, mixOf, qrt } = scratchFolder();
writeWav(at('a.wav'), [signal(44_100, () => 0.25)]);
const SOUND = 'sound(1, "a.wav")\n';

test('a note or a CD track starts at a mark wherever its line is, and only the mark is shifted', async () => {
  const mix = await mixOf(
    `${SOUND}offset=100\nplaynote(snd=1, at="códa")\nplaynote(snd=1, at=last)\ncdtrack(at="códa")\noffset=2\nmark(0:05, "${'códa'.normalize('NFD')}")`,
  );
  const { notes, marks } = summarize(mix);
  expect([notes.map((note) => note.at), mix.score.cdTracks[0].at, marks[0].at]).toEqual([
    [7, 8],
    7,
    7,
  ]);
});

test.each(
  [
    [
      'mark(1, "verse")\nplaynote(snd=1, at="vrese")',
      3,
      'there is no mark "vrese"; did you mean "verse"?',
    ],
    ['mark(1, "a")\nmark(2, "a")', 3, 'line 2 already has a mark "a"'],
    ['mark(1, "")', 2, 'the name is empty'],
    ['mark(1)', 2, 'the name is missing'],
    ['mark(1,5, "a")', 2, 'write 1.5'],
    ['offset=-2\nmark(1, "a")', 3, 'cannot be negative'],
    [
      Array.from({ length: 10_001 }, (_, index) => `mark(1, "${index}")`).join('\n'),
      10_002,
      '10,000 marks',
    ],
  ].map(([text, line, message]) => [message, line, text]),
)('refused: %s', async (message, line, text) => {
  expect((await mixOf(SOUND + text)).diagnostics).toMatchObject([
    { line, message: expect.stringContaining(message) },
  ]);
});

test('--from and --to take marks, the file has a cue at each, and a stem has its track’s name', async () => {
  const script = new ScriptBuilder().track(2, { name: 'Voice: lead' });
  script.playnote({ snd: script.sound('a.wav'), track: 2, at: 'in' });
  const input = script.mark(0.25, 'in').mark(0.5, 'middle').mark(1, 'out').toString();
  const args = ['render', '-', '-o', 'part.wav', '--stems', 'stems', '--from', 'in', '--to', 'out'];
  expect(qrt(args, { input }).status).toBe(0);
  expect(await soundfileInfo(at('part.wav'))).toMatchObject({
    frameCount: 33_075,
    cues: [
      { frame: 0, label: 'in' },
      { frame: 11_025, label: 'middle' },
      { frame: 33_075, label: 'out' },
    ],
  });
  expect(readdirSync(at('stems'))).toEqual(['track02 Voice_ lead.wav']);
  const { status, stderr } = qrt(['render', '-', '-o', 'part.wav', '--from', 'midle'], { input });
  expect([status, stderr]).toEqual([2, expect.stringContaining('did you mean "middle"')]);
});
