import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matchLoudness, ScriptBuilder } from '../../src/index.ts';
import { EDITS } from '../../src/score/edit/carry-out.ts';
import { nestOf } from '../../src/score/edit/nesting.ts';
import { spellPart } from '../../src/score/edit/spelling.ts';
import { signal, sine, worstError, writeWav } from '../support/audio.js';
import { afterEdit, carriedOut, versionOf } from '../support/edits.js';
import { everyWord, writeSounds } from '../support/every-word.js';
import { scratchFolder } from '../support/scratch.js';
import { lacks } from '../support/tools.js';

const { at, mixOf, render, qrt } = scratchFolder();
writeSounds(at);
writeWav(at('flat.wav'), [signal(20_000, () => 0.5)], { rate: 1000 });
const SOUND = { rate: 44_100, frameCount: 441_000, channelCount: 1, cues: [], warnings: [] };
const ROW = 'layers=on\nsound(1, "a")\n';
const edited = (text, edit) =>
  afterEdit(ROW + text, new Map([['a', SOUND]]), edit).slice(ROW.length);

test('a track ducks before, during and after the notes of another, even a muted one', async () => {
  const builder = new ScriptBuilder({ rate: 1000 })
    .track(2, { mute: true })
    .track(3, { mute: true });
  const snd = builder.sound('flat.wav');
  builder.playnote({ snd }).trackamp(1, [0, 0.5]).playnote({ snd, track: 3, at: 10.5, dur: 3 });
  for (const start of [2, 4, 9]) builder.playnote({ snd, track: 2, at: start, dur: 1 });
  builder
    .duck(1, { under: 2, by: 0.2, attack: 0.5, release: 1 })
    .duck(1, { under: 3, by: 0.6, attack: 0, release: 0 });
  const [left] = await render(String(builder));
  const ramp = (time, start, end) =>
    1 - 0.8 * Math.max(0, Math.min(1, (time - start + 0.5) / 0.5, end + 1 - time));
  const gainAt = (time) =>
    Math.min(ramp(time, 2, 5), ramp(time, 9, 10), time >= 10.5 && time < 13.5 ? 0.6 : 1);
  expect(worstError(left, (frame) => 0.25 * gainAt(frame / 1000))).toBeLessThan(1e-6);
});

test.each([
  ['duck(1)', 'needs under=M'],
  ['duck(1, under=1)', 'under itself'],
  ['duck(1, under=2, by=-12)', 'add dB'],
  ['tracks=2\nduck(1, under=3)', 'there is no track 3'],
  ['duck(1, under=2)\n'.repeat(1001), 'the limit is 1,000 duck lines'],
])('a wrong duck line %# is told: %s', (text, message) => {
  expect(versionOf(text).score.diagnostics).toMatchObject([
    { message: expect.stringContaining(message) },
  ]);
});

test('a duck line goes with both its tracks', () => {
  expect(edited('duck(1, under=2)', (script, score) => EDITS.moveTrack(script, score, 1, 3))).toBe(
    'duck(3, under=1)',
  );
  expect(edited('duck(1, under=2)', (script, score) => EDITS.removeTrack(script, score, 2))).toBe(
    '// duck(1, under=2)',
  );
});

test.each([
  [0.5, 'at=1, dur=2)', 'at=3.5, dur=1)', 'at=5)'],
  [
    -0.25,
    'at=1, dur=2, fadeout(0.25, trig))',
    'at=2.75, dur=1, fadein(0.25, trig), fadeout(0.25, trig))',
    'at=3.5, fadein(0.25, trig))',
  ],
])('notes close up with a gap of %d', (gap, ...rests) => {
  const lines = (each) => each.map((rest) => `playnote(snd=1, ${rest}`).join('\n');
  const text = lines(['at=1, dur=2)', 'at=7, dur=1)', 'at=20)']);
  expect(edited(text, (_, score) => EDITS.putEndToEnd(score, score.notes, gap))).toBe(lines(rests));
});

test('notes in beats close up on the grid, across a change of tempo', () => {
  const piece = (places) =>
    `tempo(133)\ntempo(60, at=3|1)\n${places.map((at) => `playnote(snd=1, at=${at}, dur=2b)`).join('\n')}`;
  expect(
    edited(piece(['1|1', '3|1', '5|1', '7|1']), (_, score) =>
      EDITS.putEndToEnd(score, score.notes, 0),
    ),
  ).toBe(piece(['1|1', '1|3', '2|1', '2|3']));
});

test.each([
  ['playnote(snd=1)', 'a // b\nc', 'playnote(snd=1) // a // b c'],
  ['playnote(snd=1);  // old', '', 'playnote(snd=1);'],
])('%s, named %j', (line, name, result) => {
  expect(edited(line, (_, { notes }) => EDITS.nameNote(notes[0], name))).toBe(result);
});

test('a part is written in the fewest digits, without what goes without saying', () => {
  expect(spellPart(SOUND, 0, 10, 44_100)).toEqual({ skip: null, end: null });
  expect(spellPart(SOUND, 54_419 / 44_100, 110_691 / 44_100, 44_100)).toEqual({
    skip: '1.234',
    end: '2.51',
  });
  const trimmed = (edge, length) =>
    edited('playnote(snd=1, at=2, skip=1, end=4)', (_, { notes }) =>
      EDITS.trimNote(notes[0], edge, length),
    );
  expect(trimmed('start', 9)).toBe('playnote(snd=1, at=1, end=4)');
  expect(trimmed('end', 99)).toBe('playnote(snd=1, at=2, skip=1)');
});

test('nesting leaves the mix as it was, or says why it cannot', async () => {
  let nestedCount = 0;
  const property = fc.asyncProperty(
    everyWord,
    fc.array(fc.nat(), { minLength: 1, maxLength: 3 }),
    async (text, picks) => {
      const before = await mixOf(text);
      fc.pre(before.diagnostics.every(({ severity }) => severity !== 'error'));
      const all = before.score.notes;
      const notes = all.filter((_, index) => picks.some((pick) => pick % all.length === index));
      let nest;
      try {
        nest = nestOf(before, notes);
      } catch (error) {
        return void expect(error.message).toMatch(/^Nesting would change the mix: \w/);
      }
      const name = `part${++nestedCount}.qrt`;
      writeFileSync(at(name), nest.text);
      const { sounds } = await mixOf(`${text}\nsound(99, "${name}")`);
      const after = carriedOut({ ...before, sounds }, EDITS.nestNotes(before, notes, nest, name));
      const [was, is] = [await render(text), await render(after.script.text)];
      for (const [channel, samples] of was.entries()) {
        expect(worstError(samples, (frame) => is[channel][frame] ?? 0)).toBeLessThan(5e-4);
      }
    },
  );
  await fc.assert(property, { numRuns: Number(process.env.QRT_RUNS ?? 40) });
  expect(nestedCount).toBeGreaterThan(10);
});

test.skipIf(lacks('ffmpeg'))(
  'matched notes have the loudness that ffmpeg measures, and a short one its peak',
  async () => {
    const amen = '/usr/share/sonic-pi/samples/loop_amen.flac';
    writeWav(at('blip.wav'), [sine(441, 44_100, 4410, 0.1)]);
    const text = `sound(1, "${amen}", gain=0.3)\r\nsound(2, "blip.wav")\r\nplaynote(snd=1, gain=2, transp=-5) // one\r\nplaynote(snd=2, at=5)\r\nplaynote(snd=2, at=6, track=2)\r\n`;
    writeFileSync(at('piece.qrt'), text);
    expect(qrt(['match', 'piece.qrt', '--track', '1', '--loudness', '-20']).stderr).toContain(
      '2 notes',
    );
    expect(readFileSync(at('piece.qrt'), 'utf8')).toBe(
      text
        .replace('at=5', 'at=5, gain=12dB')
        .replace(/gain=2,/, /gain=[\d.]+,/.exec(readFileSync(at('piece.qrt'), 'utf8'))[0]),
    );
    qrt(['render', 'piece.qrt', '-o', 'one.wav', '--to', '2.34', '--bits', '32f']);
    const { stderr } = spawnSync(
      'ffmpeg',
      ['-nostats', '-i', at('one.wav'), '-af', 'ebur128', '-f', 'null', '-'],
      { encoding: 'utf8' },
    );
    expect(Number(/I: +(\S+) LUFS\n +Threshold/.exec(stderr)[1])).toBeCloseTo(-20, 0);
    expect(await matchLoudness(at('piece.qrt'), { lines: [5] })).toMatchObject([
      { line: 5, isByPeak: true },
    ]);
  },
);
