import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { statedTempos } from '../../src/engine/sounds/stated-tempo.ts';
import { ScriptBuilder, soundfileInfo } from '../../src/index.ts';
import { EDITS } from '../../src/score/edit/carry-out.ts';
import { bpmOfBars } from '../../src/score/edit/tempo.ts';
import { firstDifference, noise, readWav, signal, writeWav } from '../support/audio.js';
import { afterEdit, carriedOut, versionOf } from '../support/edits.js';
import { scratchFolder } from '../support/scratch.js';

const { at, render, qrt } = scratchFolder();
const SOUNDS = new Map([
  ['a', { rate: 44_100, frameCount: 441_000, channelCount: 1, cues: [], warnings: [] }],
]);
const ROW = 'layers=on\nsound(1, "a")\n';
const scoreOf = (text) => versionOf(ROW + text, SOUNDS).score;
const edited = (text, edit) => afterEdit(ROW + text, SOUNDS, edit).slice(ROW.length);
const CHANGES = 'tempo(60, at=3|3)\ntempo(240, beats=3, at=4|1)\ntempo(120)\n';

test.each([
  ['at=1|1, dur=2b', 0, 1],
  ['at=2|3.5, dur=0.5b', 3.25, 0.25],
  ['at = 2 | 3 , dur=1 B', 3, 0.5],
  ['at=3|2, dur=4b', 4.5, 0.5 + 2 + 0.25],
  ['at=5|2, dur=1', 7 + 4 * 0.25, 1],
  ['at=1, dur=1b', 11, 0.25],
])('%s starts at %d s and lasts %d', (rest, atSeconds, lengthSeconds) => {
  const { notes, diagnostics } = scoreOf(`${CHANGES}offset=10\nplaynote(snd=1, ${rest})`);
  expect(diagnostics).toEqual([]);
  expect(notes[0]).toMatchObject({ atSeconds, lengthSeconds });
});

test('fades and overlaps count beats where they lie, and other lines take places', () => {
  const { notes, marks, cdTracks, trackCurves } = scoreOf(
    `${CHANGES}playnote(snd=1, at=3|1, dur=4b, fadein=1b, fadeout(1b, trig))
    playnote(snd=1, overlap=3b)\noffset=1\nmark(2|1, "m")\ncdtrack(at=2|1, index(3|1, 5))\ntrackamp(1, 0,1, 4|1,0)`,
  );
  expect(notes[0].written).toMatchObject({ fadein: { seconds: 0.5 }, fadeout: { seconds: 1 } });
  expect([notes[1].atSeconds, marks[0].seconds, cdTracks[0].at, cdTracks[0].index]).toEqual([
    4.5,
    2,
    2,
    [4, 6],
  ]);
  expect(trackCurves[0].points.map(({ time }) => time)).toEqual([1, 7]);
});

test.each([
  ['playnote(snd=1, at=2|1)', 'the place 2|1 needs a tempo'],
  ['playnote(snd=1, dur=2b)', 'a length in beats needs a tempo'],
  ['playnote(snd=1, fadein=2b)', 'a length in beats needs a tempo'],
  ['sound(2, "a", bpm=90)', 'bpm needs a tempo'],
  ['tempo(90, beats=3)\nmark(2|4, "m")', 'there is no 2|4: bar 2 has 3 beats'],
  ['tempo(90)\nplaynote(snd=1, at=0|1)', 'both counted from 1'],
  ['tempo(90)\nplaynote(snd=1, at=2b)', 'a bar and a beat'],
  ['tempo(90)\nplaynote(snd=1, at=2|1,5)', 'write 2|1.5'],
  ['tempo(92,5)', 'write 92.5'],
  ['tempo(90)\ntempo(80, beats=3, at=2|2)', 'only where a bar starts'],
  ['tempo(90)\ntempo(80, at=1|1)', 'already set on line 3'],
  ['tempo(90, at=2|1)', 'the start, before this change, needs a tempo'],
  ['playnote(snd=1, amp(0,0, 1,1 | 0,1, 2,0))', 'missing "," before "|"'],
  ['tempo(4001)', '4,000'],
  ['tempo(90)\ntrackamp(1, 3|1,1, 2,0)', 'must not fall'],
  ['tempo(600)\nsound(2, "a", bpm=100)\nplaynote(snd=2)', 'would stretch this note by 0.167'],
  [
    'tempo(90)\ntempo(80, at=2|1)\nsound(2, "a", bpm=90)\nplaynote(snd=2)',
    'across the change at 2|1',
  ],
  [
    'tempo(90)\nsound(2, "a", bpm=120)\nplaynote(snd=2, end=2, loop=0.1, dur=9)',
    'runs ahead of the beat',
  ],
])('%j is told: %s', (text, message) => {
  expect(scoreOf(text).diagnostics).toMatchObject([{ message: expect.stringContaining(message) }]);
});

test('a chain of beats does not drift', () => {
  const { notes } = scoreOf(`tempo(133)\n${'playnote(snd=1, at=last, dur=1b)\n'.repeat(1001)}`);
  expect(notes[1000].startFrame).toBe(Math.round((1000 * 60 * 44_100) / 133));
});

describe('a sound with bpm', () => {
  const LOOP = noise(77_321, 1, 0.3);
  writeWav(at('loop.wav'), [LOOP]);
  const bpm = bpmOfBars({}, 0, 1, 77_321 / 44_100);

  test.each(['', ', transp=7', ', transp=-12'])('lasts its beats%s', (rest) => {
    const { notes } = scoreOf(
      `tempo(100)\nsound(2, "a", bpm=150)\nplaynote(snd=2, stretch=2${rest})`,
    );
    expect(notes[0].lengthSeconds).toBeCloseTo(30, 9);
  });

  test('is not stretched at its own tempo', async () => {
    const [left] = await render(
      `tempo(${bpm})\nsound(1, "loop.wav", bpm=${bpm})\nplaynote(snd=1, loop=0, dur=8b)`,
    );
    expect(firstDifference(left, [...LOOP, ...LOOP])).toBe(-1);
  });

  test('that is a hair too long for its round tempo does not drift', async () => {
    writeWav(at('hair.wav'), [signal(60_828, (frame) => 0.5 * Number(frame === 0))]);
    const text = `tempo(174)\nsound(1, "hair.wav", bpm=${bpmOfBars({}, 0, 1, 60_828 / 44_100)})\nplaynote(snd=1, loop=0, dur=1200b)`;
    const [left] = await render(text, { from: '298|4', to: '299|2' });
    expect(Math.abs(left.indexOf(Math.max(...left)) - (60 * 44_100) / 174)).toBeLessThan(1.5);
  });

  test('is on the beat after a hundred bars, from a compressed file, at another rate', async () => {
    writeWav(at('tick.wav'), [signal(77_321, (frame) => 0.5 * Number(frame === 0))]);
    expect(qrt(['convert', 'tick.wav', 'tick.flac']).status).toBe(0);
    const text = `rate=48000\ntempo(111)\nsound(1, "tick.flac", bpm=${bpm})\nplaynote(snd=1, loop=0, dur=404b)`;
    const [left] = await render(text, { from: '100|4', to: '101|2' });
    expect(Math.abs(left.indexOf(Math.max(...left)) - (60 * 48_000) / 111)).toBeLessThan(2);
  });
});

describe('edits', () => {
  const first = (edit) => (script, score) => edit(score.notes[0], script, score);

  test('the thousandth copy of a copy is on its frame', () => {
    let text = 'tempo(133)\nplaynote(snd=1, track=1, at=1|1.333333)';
    for (let copy = 0; copy < 1000; copy++) {
      const move = { seconds: 240 / 133, beats: 4, tracks: 0 };
      const lines = edited(text, (script, score) =>
        EDITS.copyNotes(script, score, score.notes, move),
      );
      text = `tempo(133)\n${lines.split('\n').at(-1)}`;
    }
    expect(text).toContain('at=1001|1.333333)');
    expect(scoreOf(text).notes[0].startFrame).toBe(
      Math.round(((4000 + 1 / 3) * 60 * 44_100) / 133),
    );
  });

  test.each([
    ['at=1|2', { seconds: 0.1 }, 'at=1|2.2'],
    ['at=0.4', { seconds: 0.1 }, 'at=0.5'],
    ['at=0.4', { seconds: 0.1, beats: 0.2 }, 'at=1|2'],
    ['at=3|1', { seconds: 2, beats: 4 }, 'at=4|1'],
  ])('%s, moved by %j, is %s', (before, move, after) => {
    const edit = first((note, _, score) => EDITS.moveNotes(score, [note], { ...move, tracks: 0 }));
    expect(edited(`${CHANGES}playnote(snd=1, ${before})`, edit)).toBe(
      `${CHANGES}playnote(snd=1, ${after})`,
    );
  });

  test('a split keeps bars and beats', () => {
    const edit = first((note, script, score) => EDITS.splitNotes(script, score, [note], 2.5));
    expect(edited('tempo(120)\nplaynote(snd=1, at=2|1, dur=4b)', edit)).toBe(
      'tempo(120)\nplaynote(snd=1, at=2|1, dur=1b)\nplaynote(snd=1, at=2|2, dur=3b, skip=0.5)',
    );
  });

  test('a fitted loop that is split at a change of tempo stays on the beat', () => {
    const setup = 'tempo(120)\ntempo(90, at=2|3)\nsound(2, "a", bpm=96)\n';
    const edit = first((note, script, score) => EDITS.splitNotes(script, score, [note], 3));
    const { notes, tempo } = scoreOf(
      edited(`${setup}playnote(snd=2, at=1|1, end=2.5, loop=0, dur=16b)`, edit),
    );
    const beatsOf = ({ atSeconds, lengthSeconds }) => [
      tempo.beatsAt(atSeconds),
      tempo.beatsAt(atSeconds + lengthSeconds),
    ];
    expect(notes.map(beatsOf)).toEqual([
      [0, 6],
      [6, 8],
      [8, 16],
    ]);
  });

  test('a transposed note is cut on the beat, and a follower is pinned in bars', () => {
    const text =
      'tempo(97)\nplaynote(snd=1, at=1|1, dur=8b, transp=3)\nplaynote(snd=1, at=last)\nplaynote(snd=1, at=2|1.1)';
    const inserted = edited(text, (script, score) =>
      EDITS.insertTime(script, score, 240 / 97, 240 / 97),
    );
    expect(inserted.match(/at=[^,)]*/g)).toEqual(['at=1|1', 'at=3|1', 'at=4|1', 'at=3|1.1']);
    const split = edited(
      text,
      first((note, script, score) => EDITS.splitNotes(script, score, [note], 240 / 97)),
    );
    expect(split).toMatch(/at=1\|1, dur=4b.*\n.*at=2\|1, /);
    expect(
      edited(
        text,
        first((note) => EDITS.deleteNotes([note])),
      ),
    ).toContain('at=3|1)');
  });

  test('inserted and removed bars take along what is in bars, and changes of tempo', () => {
    const piece = (bar) =>
      `tempo(133)\ntempo(90, beats=3, at=${bar}|1)\nplaynote(snd=1, at=${bar}|2.5)\nmark(${bar + 1}|1, "m")\ntrackamp(1, ${bar}|1,1, ${bar}|3,0)`;
    const [from, length] = [240 / 133, 480 / 133];
    expect(edited(piece(5), (script, score) => EDITS.insertTime(script, score, from, length))).toBe(
      piece(7),
    );
    expect(edited(piece(7), (script, score) => EDITS.removeTime(script, score, from, length))).toBe(
      piece(5),
    );
    expect(() =>
      edited(piece(5), (script, score) => EDITS.insertTime(script, score, from, 1)),
    ).toThrow('within a bar');
  });

  test('a new tempo moves bars and not seconds, and a new meter moves nothing', () => {
    const text = `${ROW}tempo(120)\nplaynote(snd=1, at=2|4)\nplaynote(snd=1, at=3)\nmark(3|1, "m")`;
    const before = versionOf(text, SOUNDS);
    const changed = (change) =>
      carriedOut(before, EDITS.setTempo(before.script, before.score, 0, change));
    expect(changed({ bpm: 60 }).score.notes.map(({ atSeconds }) => atSeconds)).toEqual([7, 3]);
    expect(changed({ beatsPerBar: 3 }).script.text).toBe(
      text.replace('120', '120, beats=3').replace('2|4', '3|2').replace('3|1', '3|3'),
    );
    expect(() => EDITS.removeTempo(before.script, before.score, 0)).toThrow(
      'Line 4 needs the tempo',
    );
  });

  test('Quantize writes places', () => {
    expect(
      edited('tempo(120)\nplaynote(snd=1, at=2.19)', (_, score) =>
        EDITS.quantizeNotes(score, score.notes, 1 / 3),
      ),
    ).toContain('at=2|1.333333)');
  });
});

test('the builder, check and --from know the words', () => {
  const builder = new ScriptBuilder().tempo(120).tempo(60, { beats: 3, at: '2|1' });
  writeWav(at('ramp.wav'), [signal(441_000, (frame) => frame / 2 ** 19)]);
  const snd = builder.sound('ramp.wav');
  writeFileSync(
    at('built.qrt'),
    String(
      builder.playnote({ snd, at: '1|3', dur: '5b', fadeout: ['1b', 'trig'] }).mark('3|1', 'end'),
    ),
  );
  expect(JSON.parse(qrt(['check', 'built.qrt', '--json']).stdout)).toMatchObject({
    notes: [{ at: 1, dur: 4, place: '1|3' }],
    marks: [{ at: 5 }],
    tempos: [
      { bpm: 120, beats: 4 },
      { at: 2, place: '2|1', bpm: 60, beats: 3 },
    ],
  });
  qrt(['render', 'built.qrt', '-o', 'part.wav', '--bits', '32f', '--from', '2|1', '--to', '2|2']);
  const [left] = readWav(at('part.wav')).channels;
  expect([left.length, left[0]]).toEqual([44_100, 44_100 / 2 ** 19]);
  expect(qrt(['render', 'built.qrt', '-o', 'x.wav', '--from', '2|4']).stderr).toContain(
    'bar 2 has 3 beats',
  );
});

test.each([
  ['drums_128bpm.wav', 128],
  ['BPM 92.5 keys 07.wav', 92.5],
  ['909_loop_140_Am.wav', 140],
  ['take 12.wav', undefined],
])('the name %s offers %s', (path, bpm) => {
  expect(statedTempos({ path, metadata: { tags: {} } })[0]?.bpm).toBe(bpm);
});

test('an ACID chunk and a tag offer their tempos', async () => {
  const wav = readFileSync(at('loop.wav'));
  const acid = Buffer.alloc(32);
  acid.write('acid');
  acid.writeUInt32LE(24, 4);
  acid.writeFloatLE(97.3, 28);
  wav.writeUInt32LE(wav.length + 24, 4);
  writeFileSync(at('acid.wav'), Buffer.concat([wav, acid]));
  const { bpm } = await soundfileInfo(at('acid.wav'));
  expect(statedTempos({ path: 'a.wav', metadata: { bpm, tags: { bpm: '98' } } })).toEqual([
    { bpm: 97.3, source: 'ACID chunk' },
    { bpm: 98, source: 'tag' },
  ]);
});
