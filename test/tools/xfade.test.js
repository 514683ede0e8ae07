import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { beforeEach, describe, expect, test } from 'vitest';
import { crossfade, discInfo, parseMix, renderSamples, summarize } from '../../src/index.ts';
import { readWav, split, worstError } from '../support/audio.js';
import { filesIn } from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';
import { bytesOf, chunk, fmtChunk, le16, le32, riff } from '../support/soundfiles.js';

const { at, qrt } = scratchFolder();
const put = filesIn(at);
const RATE = 44100;

/** 20 s of a half, on one side only, with cues of [seconds, label, note]. */
function song(name, side, { cues = [], keywords } = {}) {
  const frames = Buffer.alloc(20 * RATE * 4, side === 'left' ? le16(0x4000, 0) : le16(0, 0x4000));
  const points = cues.map(([seconds], id) =>
    bytesOf(le32(id, 0), 'data', le32(0, 0, seconds * RATE)),
  );
  const labels = cues.flatMap(([, label, note = ''], id) => [
    chunk('labl', le32(id), `${label}\0`),
    chunk('note', le32(id), `${note}\0`),
  ]);
  const lists = [
    chunk('cue ', le32(cues.length), ...points),
    chunk('LIST', 'adtl', ...labels),
    chunk('LIST', 'INFO', chunk('IKEY', keywords ?? '')),
  ];
  return put(`set/${name}`, riff(fmtChunk(2), ...lists, chunk('data', frames)));
}

const arrange = async (options) => parseMix((await crossfade([at('set')], options)).script);
const timesOf = (mix) =>
  summarize(mix).notes.map(({ track, at: start, skip, end }) => [track, start, skip, end]);

beforeEach(() => {
  for (const folder of ['set', 'hints']) rmSync(at(folder), { recursive: true, force: true });
  for (const folder of ['set', 'hints']) mkdirSync(at(folder));
});

test.each(
  Object.entries({
    linear: (x) => x,
    trig: (x) => Math.sin((Math.PI * x) / 2),
    invtrig: (x) => 1 - Math.cos((Math.PI * x) / 2),
    exp: (x) => 1 - (1 - x) ** 2,
    invexp: (x) => x * x,
  }),
)('unmarked songs cross with the %s shape', async (fadeShape, shape) => {
  song('a.wav', 'left');
  song('b.wav', 'right');
  const [left, right] = split(
    (await renderSamples(await arrange({ fadeTime: 4, fadeShape }))).samples,
  );
  const gain = (seconds) => 0.5 * shape(Math.max(0, Math.min(1, seconds / 4)));
  expect(left).toHaveLength(36 * RATE);
  expect(worstError(left, (frame) => gain(20 - frame / RATE))).toBeLessThan(1e-6);
  expect(worstError(right, (frame) => gain(frame / RATE - 16))).toBeLessThan(1e-6);
});

test('songs go by tempo and then by number, on alternate tracks, with a CD track at each change', async () => {
  song('10.wav', 'left');
  song('9.wav', 'left');
  song('fast.wav', 'left', { keywords: 'house; BPM: 128' });
  song('slow.wav', 'left', { keywords: 'bpm:92.5' });
  const mix = await arrange();
  expect(mix.diagnostics).toEqual([]);
  expect(timesOf(mix)).toEqual([
    [1, 0, 0, 20],
    [2, 10, 0, 20],
    [1, 20, 0, 20],
    [2, 30, 0, 20],
  ]);
  expect(mix.score.cdTracks.map(({ at: start, text }) => [start, text.title])).toEqual([
    [0, 'slow'],
    [15, 'fast'],
    [25, '9'],
    [35, '10'],
  ]);
});

describe('marks', () => {
  const FIRST = [
    [1, 'start'],
    [12, 'fade_out', 'trig'],
    [15, 'sig', 'last'],
    [19, 'End'],
    [3, 'Verse 1'],
  ];
  const SECOND = [
    [2, 'start'],
    [3, 'sig', 'first'],
    [7, 'fade_in', 'exp'],
  ];
  const HINTS = 'start\t88200\nsig\t176400\tfirst\nfade_in\t308700\texp\n';
  const withHints = (...parts) => {
    put('set/b.hint', ...parts);
    return arrange();
  };
  beforeEach(() => {
    song('a.wav', 'left', { cues: FIRST });
    song('b.wav', 'right', { cues: SECOND });
  });

  test('line up the significant points', async () => {
    const mix = await arrange();
    expect(timesOf(mix)).toEqual([
      [1, 0, 1, 19],
      [2, 13, 2, 20],
    ]);
    expect(mix.score.notes.map(({ written }) => written.fadeout ?? written.fadein)).toEqual([
      { seconds: 7, shape: 'trig' },
      { seconds: 5, shape: 'exp' },
    ]);
    expect(mix.score.cdTracks[1].at).toBe(14);
  });

  test('in a hint file win, and those in the hint folder win over them', async () => {
    expect(timesOf(await withHints(HINTS))[1]).toEqual([2, 12, 2, 20]);
    put('hints/b.hint', 'sig\t0\tfirst');
    expect(timesOf(await arrange({ hints: at('hints') }))[1]).toEqual([2, 14, 0, 20]);
  });

  test('can be written as hints, which give the same set and are never written over', async () => {
    song('c.wav', 'left');
    put('set/b.hint', '# mine\n', HINTS);
    const { script } = await crossfade([at('set')], { writeHints: true });
    expect(readFileSync(at('set/a.hint'), 'utf8')).toMatch(
      'sig\t661500\tlast\nfade_out\t529200\ttrig\nend\t837900\n',
    );
    expect(readFileSync(at('set/b.hint'), 'utf8')).toMatch('# mine');
    expect((await crossfade([at('set')])).script).toBe(script);
  });

  test.each([
    Buffer.from(`\ufeff${HINTS.replaceAll('\n', '\r\n')}`, 'utf16le'),
    HINTS.replaceAll('\n', '\r').replaceAll('\t', '  ').toUpperCase(),
    '"start","88,200",\n"sig","176,400","first"\n"fade_in","308,700","exp"',
    '88200;start;\n176400;sig;first\n308700;Fade In;exp // a comment',
    'start 2s\nsig first 0:04\nfade-in exp 7.0s\n\n\x1a',
  ])('in hint file %# read the same', async (text) => {
    const expected = (await withHints(HINTS)).script.text;
    expect((await withHints(text)).script.text).toBe(expected);
  });

  test.each([
    ['start\t1\nfadin\t5', 'b.hint:2: "fadin" is not a mark'],
    ['sig\t5', 'b.hint:1: sig takes one of first, last'],
    ['fade_in\t5\tsmooth', 'fade_in takes one of linear'],
    ['end', 'end needs a place'],
    ['end\t12.5', 'write whole frames'],
    ['end\t12,5s', 'not a comma'],
    ['end\t999999999', 'past the end of the sound'],
    ['start\t50\nend\t40', 'b.hint:2: end must be after start'],
    ['start\t50\nstart\t60', 'start is already set at'],
    ['start\t50\nfade_in\t40', 'b.hint:2: fade_in is outside'],
  ])('that are bad are named: %j', (text, message) =>
    expect(withHints(text)).rejects.toThrow(message),
  );

  test('that are bad in a cue name the file and the cue', async () => {
    song('a.wav', 'left', { cues: [[1, 'sig', 'middle']] });
    await expect(arrange()).rejects.toThrow(
      'a.wav: cue 1: sig takes one of first, last, not "middle"',
    );
  });
});

test('the command writes the mix with its cue sheet', async () => {
  song('a.wav', 'left');
  song('b.wav', 'right');
  expect(qrt('xfade set -o set.wav --fade-time 4'.split(' ')).status).toBe(0);
  expect(readWav(at('set.wav'))).toMatchObject({ bits: 16, channels: [{ length: 36 * RATE }, {}] });
  expect((await discInfo({ image: at('set.cue') })).tracks).toMatchObject([
    { startLba: 0, title: 'a' },
    { startLba: 18 * 75, title: 'b' },
  ]);
});
