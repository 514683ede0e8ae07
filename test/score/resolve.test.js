import { describe, expect, test } from 'vitest';
import { ScriptBuilder } from '../../src/score/builder.ts';
import { fitCurve } from '../../src/score/curve.ts';
import { parseScript } from '../../src/score/script.ts';
import { levelsOf } from '../../src/score/setup.ts';
import { faultsOf, SETUP, scoreOf, scoreOfLines } from '../support/scores.js';

const starts = ({ notes }) => notes.map((note) => note.atSeconds);
const lengthOf = (args) => scoreOfLines(`playnote(snd=1, ${args})`).notes[0].lengthSeconds;

describe('curves', () => {
  const fitted = (values, seconds) =>
    fitCurve(scoreOfLines(`playnote(snd=1, amp(${values}))`).notes[0].written.amp, seconds).flatMap(
      ({ time, value }) => [time, value],
    );

  test.each([
    ['stretch over the note', '0,.2,2,.5,9,1,10,0', 20, [0, 0.2, 4, 0.5, 18, 1, 20, 0]],
    [
      'keep their ends with a stickpoint',
      '0,.2,2,.5,|,9,1,10,0',
      20,
      [0, 0.2, 2, 0.5, 19, 1, 20, 0],
    ],
    [
      'shrink in proportion on a short note',
      '0,.2,2,.5,|,9,1,10,0',
      1.5,
      [0, 0.2, 1, 0.5, 1, 1, 1.5, 0],
    ],
    ['need not start at time 0', '5,0,6,1,7,0', 4, [0, 0, 2, 1, 4, 0]],
    ['may have only a tail', '|,3,1,4,0', 10, [9, 1, 10, 0]],
    [
      'may restart their clock after the stickpoint',
      '0,0,2,1,|,0,1,1,0',
      10,
      [0, 0, 2, 1, 9, 1, 10, 0],
    ],
  ])('%s', (_, values, seconds, points) => expect(fitted(values, seconds)).toEqual(points));
});

describe('lengths', () => {
  test.each([
    ['skip=2, end=5', 3],
    ['skip=2, end=5, dur=1', 1],
    ['skip=2, end=5, dur=9', 3],
    ['transp=12', 5],
    ['transp=-12, dur=15', 15],
    ['skip="verse", end="cafe\u0301"', 5.5],
    // The mean of 2^x from 0 to 1 is 1 / ln 2.
    ['gliss(0,0,1,12)', 10 * Math.LN2],
    ['transp=-12, gliss(0,12)', 10],
    // The first 2 s read 2 / ln 2, and the rest runs at twice the speed.
    ['gliss(0,0,2,12,|,0,12)', 2 + (10 - 2 / Math.LN2) / 2],
    ['end=1, gliss(0,0,2,12,|,0,12)', Math.LN2],
  ])('%s', (args, seconds) => expect(lengthOf(args)).toBeCloseTo(seconds, 10));

  test.each(['dur=11', 'end=11'])('%s is cut short, with a warning', (args) => {
    const { notes, diagnostics } = scoreOfLines(`playnote(snd=1, ${args})`);
    expect(notes[0].lengthSeconds).toBe(10);
    expect(diagnostics).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('past the end') },
    ]);
  });
});

describe('starts', () => {
  test('offsets shift at, but not last or overlap', () => {
    const score = scoreOfLines(
      'offset=10',
      'playnote(snd=2, at=1)',
      'addoffset=5',
      'playnote(snd=2, at=last)',
      'playnote(snd=2, track=2, overlap=0.5)',
      'playnote(snd=2, overlap=-1)',
      'playnote(snd=2, at=-14)',
      'offset=30',
      'playnote(snd=2)',
      'cdtrack(at=1, index(2))',
    );
    expect(starts(score)).toEqual([11, 13, 14.5, 17.5, 1, 30]);
    expect(score.cdTracks).toMatchObject([{ at: 31, index: [32] }]);
    expect(score.diagnostics).toEqual([]);
  });

  test('a chain of last has no gap and no overlap, whatever the lengths', () => {
    const { notes, diagnostics } = scoreOfLines(
      ...Array(500).fill('playnote(snd=2, at=last, transp=1.3)'),
    );
    const frames = Math.round((2 / 2 ** (1.3 / 12)) * 44100);
    expect(notes.map((note) => note.startFrame)).toEqual(notes.map((_, index) => index * frames));
    expect(diagnostics).toEqual([]);
  });

  test('notes that touch on paper do not cut each other through rounding', () => {
    const lines = Array.from(
      { length: 300 },
      (_, index) => `playnote(snd=2, at=${(index * 0.125).toFixed(3)}, dur=0.125)`,
    );
    for (const order of [lines, lines.toReversed()]) {
      const { notes, diagnostics } = scoreOfLines(...order);
      expect(diagnostics).toEqual([]);
      const ends = new Set(notes.map((note) => note.startFrame + note.frameCount - 1));
      expect(notes.filter((note) => ends.has(note.startFrame))).toEqual([]);
    }
  });
});

describe('a track plays one note at a time', () => {
  const fates = ({ notes }) => notes.map(({ fate, frameCount }) => [fate, frameCount / 44100]);

  test('a later line cuts a sounding note for good, and the mix ends sooner', () => {
    const score = scoreOfLines('playnote(snd=1)', 'playnote(snd=2, at=3)');
    expect(fates(score)).toEqual([
      ['cut', 3],
      ['whole', 2],
    ]);
    expect(score.frameCount).toBe(5 * 44100);
    expect(faultsOf(score)).toEqual(['1:1 the note on line 1 is cut at 3 s: line 2 takes track 1']);
  });

  test('a later line drops the notes that start during it', () => {
    const score = scoreOfLines(
      'playnote(snd=1, at=1)',
      'playnote(snd=2, at=11)',
      'playnote(snd=2)',
    );
    expect(fates(score)).toEqual([
      ['dropped', 0],
      ['whole', 2],
      ['whole', 2],
    ]);
    expect(faultsOf(score)).toEqual(['1:1 the note on line 1 is dropped: line 3 takes track 1']);
  });

  test('auto takes the lowest track that is free for the whole note', () => {
    const { notes } = scoreOfLines(
      'playnote(snd=2, at=1)',
      'playnote(snd=2, track=auto)',
      'playnote(snd=1, track=auto)',
      'playnote(snd=2, track=auto, at=3)',
    );
    expect(notes.map((note) => note.track)).toEqual([1, 2, 3, 1]);
    expect(
      faultsOf(scoreOfLines('tracks=1', 'playnote(snd=1)', 'playnote(snd=1, track=auto)'))[0],
    ).toContain('none of the 1 tracks');
  });

  test('chosen lines keep their places, and are not cut by the others', () => {
    const text = `playnote(snd=2)\nplaynote(snd=1, at=last)\nplaynote(snd=2, at=3)\noops\n${SETUP}`;
    const score = scoreOf(text, { lines: [{ first: 2, last: 2 }] });
    expect([starts(score), fates(score), score.diagnostics]).toEqual([[2], [['whole', 10]], []]);
  });
});

describe('setup', () => {
  test('there are 16 tracks, or as many as are used, or as many as are stated', () => {
    expect(scoreOfLines('').trackCount).toBe(16);
    expect(scoreOfLines('playnote(snd=1, track=40)').trackCount).toBe(40);
    expect(faultsOf(scoreOfLines('tracks=2', 'playnote(snd=1, track=3)'))).toEqual([
      '2:17 there is no track 3: line 1 says tracks=2',
    ]);
  });

  test('a note on a null sound is skipped with a warning', () => {
    const score = scoreOfLines('playnote(snd=3)', 'sound(3, null)');
    expect([score.notes, faultsOf(score)]).toEqual([
      [],
      ['1:10 sound 3 is null, so this note is skipped'],
    ]);
  });

  test('unlabelled channels past two get one warning', () => {
    const score = scoreOfLines(
      'playnote(snd=3)',
      'playnote(snd=3, at=last)',
      'sound(3, "quad.wav")',
    );
    expect(faultsOf(score)).toEqual([expect.stringContaining('the first two play')]);
  });

  test('solo silences the others, and mute beats solo', () => {
    const { setup } = scoreOfLines(
      'track(1, solo, left=0.5)',
      'track(2, solo, mute)',
      'sound(3, null, off)',
    );
    const { tracks, sounds } = levelsOf(setup, 3);
    expect(tracks.map(({ left, right }) => [left, right])).toEqual([
      [0.5, 1],
      [0, 0],
      [0, 0],
    ]);
    expect(sounds).toEqual([1, 1, 0]);
  });
});

describe('the script builder', () => {
  test('writes what a composer would type', () => {
    const builder = new ScriptBuilder({ rate: 48000 });
    const snd = builder.sound('my "best".wav', { gain: '-6dB' });
    builder.track(2, { left: 0.5, mute: true }).offset(3);
    builder.playnote(
      { snd, at: 'last', skip: 'verse', amp: [0, 1, '|', 1, 0], rev: true, fadein: [1, 'trig'] },
      'two\nlines',
    );
    expect(String(builder).split('\n')).toEqual([
      'rate=48000',
      'sound(1, "my ""best"".wav", gain=-6dB)',
      'track(2, left=0.5, mute)',
      '',
      'offset=3',
      'playnote(snd=1, at=last, skip="verse", amp(0,1,|,1,0), rev=1, fadein(1,trig)) // two lines',
      '',
    ]);
  });

  test('lets no value add to the statement', () => {
    const text = String(new ScriptBuilder().playnote({ snd: 1, at: '1, gain=9' }));
    expect(parseScript(text).lines[1].content.statement.gain).toBe(1);
  });
});
