import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exportProject, importScript, parseMix, renderSamples } from '../../src/index.ts';
import { worstError } from '../support/audio.js';
import { everyWord, RATE, writeSounds } from '../support/every-word.js';
import { scratchFolder } from '../support/scratch.js';
import '../support/seed.js';
import { ROOT } from '../support/tools.js';

const { at, mixOf } = scratchFolder();
writeSounds(at);
const SETUP = `rate=${RATE}\nlayers=on\nsound(1, "noise.wav")\nsound(2, "tone.wav")\n`;
const withoutCeiling = (script) => script.replace(/(, *)?ceiling=[-\d.]+(dB)?/, '');

/** Exports the mix, imports that, and expects the same sound. */
async function roundTrip(mix) {
  const path = join(mkdtempSync(at('export-')), 'piece.rpp');
  const { report } = await exportProject(mix, path);
  const back = await mixOf((await importScript(path)).script);
  const [ours, theirs] = await Promise.all(
    [mix, back].map(async (each) => (await renderSamples(each, { stereo: true })).samples),
  );
  const [longer, shorter] = ours.length > theirs.length ? [ours, theirs] : [theirs, ours];
  expect(worstError(longer, (index) => shorter[index] ?? 0)).toBeLessThan(2e-4);
  return { text: readFileSync(path, 'utf8'), report, score: back.score };
}

const EXAMPLES = join(ROOT, 'examples');
test.each(readdirSync(EXAMPLES).filter((name) => name.endsWith('.qrt')))(
  'the example %s comes back the same',
  async (name) => {
    const script = withoutCeiling(readFileSync(join(EXAMPLES, name), 'utf8'));
    await roundTrip(await parseMix(script, { folder: EXAMPLES }));
  },
  120_000,
);

test('any script comes back the same', async () => {
  await fc.assert(
    fc.asyncProperty(everyWord, async (script) => {
      const mix = await mixOf(withoutCeiling(script));
      fc.pre(!mix.diagnostics.some(({ severity }) => severity === 'error'));
      await roundTrip(mix);
    }),
    { numRuns: 60, endOnFailure: true },
  );
}, 120_000);

test.each([
  [
    'playnote(snd=1, fadein=0.1, fadeout(0.2, invexp))',
    /FADEIN 0 0.1 0 0 0 0 0\s+FADEOUT 2 0.2 0 2 0 -1 0/,
  ],
  ['playnote(snd=1, fadein(0.1, trig))', /FADEIN 1 0 .*<VOLENV/s],
  ['playnote(snd=1, gain=-0.5, pan=1)', /VOLPAN 0.5 -1 -1 -1/],
  ['playnote(snd=1, pan(0,1,1,0))', /<PANENV[^>]*PT 0 1 0[^>]*PT 1 -1 0/],
  ['playnote(snd=1, ampl(0,0), ampr(0,0,1,1))', /<PANENV/],
  ['playnote(snd=1, ampl(0,0,1,1), ampr(0,0,1,0.5,2,0))', /<PANENV/],
  ['playnote(snd=1, chan(2,1))', /CHANMODE 1/],
  ['playnote(snd=1, chan=2)', /CHANMODE 4/],
  ['playnote(snd=1, rev=1, end=0.75, transp=12)', /SOFFS 0.25\s+PLAYRATE 2 0 0.*MODE 3/s],
  ['playnote(snd=1, skip=0.25, end=0.5, loop=0, dur=2)', /LOOP 1.*LENGTH 0.25\s+STARTPOS 0.25/s],
  ['track(1, left=-1, right=-0.5)\nplaynote(snd=1)', /VOLPAN 1 -0.5 .*IPHASE 1/s],
  ['track(1, left=-1)\nplaynote(snd=1)\nplaynote(snd=2, at=0)', /CHANMODE 3.*CHANMODE 4/s],
  ['output(right=-0.5)\nplaynote(snd=1)', /MASTER_VOLUME 1 -0.5/],
  ['sound(3, "tone.wav", off)\nplaynote(snd=1)\nplaynote(snd=3)', /MUTE 1/],
])('%s stays editable', async (lines, pattern) => {
  const { text, report } = await roundTrip(await mixOf(SETUP + lines));
  expect(text).toMatch(pattern);
  expect(text).toMatch(/ITEMMIX 1.*PANLAWFLAGS 3/s);
  expect(report).toEqual([]);
});

test.each([
  'playnote(snd=1, amp(0,-1,1,1))',
  'playnote(snd=1, ampl(0,-1,1,1))',
  'trackamp(1, 0,1,1,-1)\nplaynote(snd=1)',
])(
  '%s, which inverts on the way, sounds the same',
  async (lines) => void (await roundTrip(await mixOf(SETUP + lines))),
);

test('names, marks, CD tracks and tempo come back', async () => {
  const { score, text, report } = await roundTrip(
    await mixOf(`${SETUP}tempo(90, beats=3)\ntempo(140, beats=5, at=3|1)\ntrack(1, name="<it's>")
mark(0.5, "#1")\ndisc(title="A=B", catalog="0123456789012")
cdtrack(at=0.75, pregap=0.25, title="Song", performer="Us", isrc="USABC2500003")
playnote(snd=1) // "so" it's\nplaynote(snd=1) // "so" it's \`x\``),
  );
  expect(text).toContain('NAME `"so" it\'s`\n');
  expect(text).toContain("NAME `\"so\" it's 'x'`\n");
  expect(report).toEqual([expect.stringContaining('backticks')]);
  expect(score.setup.trackControls.get(1).name).toBe("<it's>");
  expect(score.marks).toMatchObject([{ seconds: 0.5, name: '#1' }]);
  expect(score.disc).toMatchObject({ text: { title: 'A=B' }, catalog: '0123456789012' });
  expect(score.cdTracks).toMatchObject([
    { at: 0.75, pregap: 0.25, isrc: 'USABC2500003', text: { title: 'Song', performer: 'Us' } },
  ]);
  expect(score.tempo.sections).toMatchObject([
    { bpm: 90, beatsPerBar: 3 },
    { seconds: 4, bpm: 140, beatsPerBar: 5 },
  ]);
});

test('nothing in the folder is replaced', async () => {
  mkdirSync(at('full/Media'), { recursive: true });
  for (const name of ['full/Media/noise.wav', 'full/old.rpp']) writeFileSync(at(name), 'mine');
  const mix = await mixOf(`${SETUP}playnote(snd=1)`);
  await expect(exportProject(mix, at('full/old.rpp'))).rejects.toThrow('is there already');
  expect(readFileSync(at('full/old.rpp'), 'utf8')).toBe('mine');
  for (const _ of [1, 2]) await exportProject(mix, at('full/old.rpp'), { replace: true });
  expect(readFileSync(at('full/Media/noise.wav'), 'utf8')).toBe('mine');
  expect(readdirSync(at('full/Media'))).toHaveLength(2);
});
