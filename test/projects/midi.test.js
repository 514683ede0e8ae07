import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { importScript, QrtError } from '../../src/index.ts';
import { instrumentOf } from '../../src/projects/midi/roots.ts';
import { signal, writeWav } from '../support/audio.js';
import {
  bend,
  chunk,
  control,
  meta,
  midiFile,
  note,
  off,
  on,
  signature,
  tempo,
} from '../support/midi.js';
import { scratchFolder } from '../support/scratch.js';

const { at, mixOf, render } = scratchFolder();
for (const name of ['long', 'low_C2', 'high_C6'])
  writeWav(at(`${name}.wav`), [signal(441_000, () => 0.5)]);
writeWav(at('short.wav'), [signal(4410, () => 0.5)]);

async function imported(bytes, sounds = ['long.wav']) {
  writeFileSync(at('song.mid'), bytes);
  const { script, report } = await importScript(at('song.mid'), {
    output: at('song.qrt'),
    sounds: sounds.map((name) => at(name)),
  });
  const { score, diagnostics } = await mixOf(script);
  expect(diagnostics.filter(({ message }) => !message.includes('is null'))).toEqual([]);
  const lines = (word) => script.split('\n').filter((line) => line.startsWith(`${word}(`));
  const times = score.notes.map((each) =>
    [each.atSeconds, each.lengthSeconds].map((time) => Number(time.toFixed(4))),
  );
  return { script, report: report.join('\n'), score, lines, times };
}
const ofEvents = (events, sounds) => imported(midiFile([events]), sounds);

describe('notes', () => {
  test('a note has its place, length, key and velocity, and fades', async () => {
    const { script, lines, report } = await ofEvents([
      meta(0, 3, 'Lead'),
      on(2400, 67, 64),
      off(240, 67),
    ]);
    expect(lines('playnote')).toEqual([
      'playnote(snd=1, track=1, at=2|2, dur=0.5b, transp=7, fadeout=0.01, gain=0.254)',
    ]);
    expect(lines('track')).toEqual(['track(1, name="Lead")']);
    expect(script).toMatch(/^layers=on/);
    expect(report).toBe('');
  });

  test('running status, and a velocity of 0 as note-off', async () => {
    const { times } = await ofEvents([
      on(0, 60),
      [480, 60, 0],
      meta(0, 1, 'a'),
      [0, 62, 9],
      [960, 62, 0],
    ]);
    expect(times).toEqual([
      [0, 0.5],
      [0.5, 1],
    ]);
  });

  test('of two notes on one key, the older ends first', async () => {
    const { times } = await ofEvents([on(0, 60), on(480, 60), off(480, 60), off(960, 60)]);
    expect(times).toEqual([
      [0, 1],
      [0.5, 1.5],
    ]);
  });

  test('a pedal holds notes, from any track of their channel', async () => {
    const { times } = await imported(
      midiFile([
        [control(0, 64, 127), control(1440, 64, 0)],
        [...note(0, 60), ...note(0, 62, 1440)],
      ]),
    );
    expect(times).toEqual([
      [0, 1.5],
      [0.5, 1.5],
    ]);
  });

  test('unended notes stop at All Notes Off or with the song, and one of no length stays', async () => {
    const { times, report } = await ofEvents([
      on(0, 60),
      control(480, 123, 0),
      on(0, 62),
      ...note(960, 64, 0),
    ]);
    expect(times).toEqual([
      [0, 0.5],
      [0.5, 1],
      [1.5, 0.002],
    ]);
    expect(report).toContain('1 note with no note-off');
  });

  test('bends follow the range that the file sets', async () => {
    const range = [control(0, 101, 0), control(0, 100, 0), control(0, 6, 12)];
    const slide = [1, 2, 3, 4].map((step) => bend(24, -1024 * step));
    const { lines } = await ofEvents([
      bend(0, 4096),
      ...note(0, 60),
      ...range,
      bend(0, 0),
      on(0, 60),
      ...slide,
      bend(384, 0),
      off(480, 60),
    ]);
    expect(lines('playnote')[0]).toContain('transp=1,');
    expect(lines('playnote')[1]).toContain('gliss(0,0,0.1,-6,0.5,-6,0.5,0,1,0)');
  });

  test('a note that outlasts its sound ends with it, bent or not', async () => {
    const { times, report } = await ofEvents(
      [...note(0, 72), on(0, 60), bend(48, -8192), off(432, 60)],
      ['short.wav'],
    );
    expect(times[0]).toEqual([0, 0.05]);
    expect(times[1][1]).toBeCloseTo(0.05 + 0.05 * 2 ** (2 / 12), 3);
    expect(report).toContain('shortens 2 notes');
  });

  test('a key past 72 semitones from its root moves by octaves', async () => {
    const { lines, report } = await ofEvents(
      [on(0, 127), bend(1, 8191), off(9, 127)],
      ['low_C2.wav'],
    );
    expect(lines('playnote')[0]).toContain('transp=67');
    expect(report).toContain('±72 semitones moves 1 note');
  });
});

describe('levels', () => {
  const levelsAt = async (events, ...seconds) => {
    const sides = await render((await ofEvents(events)).script);
    return seconds.flatMap((time) => sides.map((side) => side[time * 44_100] / 0.5));
  };
  const near = (...values) => values.map((value) => expect.closeTo(value, 3));
  const half = (64 / 127) ** 2;

  test('steady volume, expression and pan', async () => {
    const events = [control(0, 7, 64), control(0, 11, 64), control(0, 10, 0), ...note(0, 60)];
    expect(await levelsAt(events, 0.25)).toEqual(near(half * half, 0));
  });

  test('volume and pan that change during a note', async () => {
    const events = [
      control(0, 7, 127),
      on(0, 60),
      control(480, 7, 64),
      control(0, 10, 127),
      off(480, 60),
    ];
    expect(await levelsAt(events, 0.25, 0.75)).toEqual(near(1, 1, 0, half));
  });
});

describe('tracks and rows', () => {
  test('type 0 splits by channel, and each drum key has a named row', async () => {
    const events = [
      ...note(0, 42, 9, 9),
      ...note(0, 60),
      ...note(0, 36, 9, 9),
      ...note(0, 60, 9, 2),
    ];
    const { lines } = await imported(midiFile([events], { format: 0 }));
    expect(lines('track').join().match(/".*?"/g)).toEqual([
      '"Channel 1"',
      '"Channel 3"',
      '"Drums"',
    ]);
    expect(lines('sound')).toEqual([
      'sound(1, "long.wav") // Channel 1',
      'sound(2, "long.wav") // Channel 3',
      'sound(3, null) // Bass Drum 1',
      'sound(4, null) // Closed Hi-Hat',
    ]);
  });

  test('each note takes the nearest root', async () => {
    const { score } = await ofEvents(
      [80, 40, 55].flatMap((key) => note(0, key)),
      ['high_C6.wav', 'long.wav', 'low_C2.wav'],
    );
    expect(score.notes.map(({ soundKey, written }) => [soundKey, written.transp])).toEqual([
      ['high_C6.wav', -4],
      ['low_C2.wav', 4],
      ['long.wav', -5],
    ]);
  });

  test.each([
    ['piano_C4', 60],
    ['A#2', 46],
    ['harp-bb3-soft', 58],
    ['PianoFs5', 78],
    ['C-1', 0],
    ['tuba2', 60],
    ['take_a12', 60],
  ])('the root of %s is %i', (name, key) => {
    expect(instrumentOf({ path: `D7/${name}.wav` }).rootNote).toBe(key);
  });

  test('a sampler chunk outranks the name', async () => {
    const wav = Buffer.concat([
      readFileSync(at('low_C2.wav')),
      Buffer.from('smpl\x24\0\0\0'),
      Buffer.alloc(36),
    ]);
    wav.writeUInt32LE(69, wav.length - 24);
    wav.writeUInt32LE(wav.length - 8, 4);
    writeFileSync(at('rooted_C2.wav'), wav);
    expect((await ofEvents(note(0, 60), ['rooted_C2.wav'])).script).toContain('transp=-9');
  });

  test('legacy text is decoded, markers get unique names, and the rest is named', async () => {
    const cyrillic = [0xcf, 0xf0, 0xe8, 0xef, 0xe5, 0xe2];
    const { score, report } = await ofEvents([
      meta(0, 6, cyrillic),
      [0, 0xc0, 5],
      control(0, 1, 9),
      ...note(0, 60),
      meta(1440, 6, cyrillic),
      meta(0, 6, '"a"\r\nb\0'),
    ]);
    expect(score.marks.map(({ name, seconds }) => [name, seconds])).toEqual([
      ['Припев', 0],
      ['Припев 2', 2],
      ['"a" b', 2],
    ]);
    expect(report).toBe('These events are left out: program changes (1) and modulation (1).');
  });
});

describe('time', () => {
  test('6/8 counts eighths, and the last tempo at a tick wins', async () => {
    const { lines, times } = await ofEvents([
      signature(0, 6, 8),
      tempo(1440, 1),
      tempo(0, 1e6),
      ...note(240, 60),
    ]);
    expect(lines('tempo')).toEqual(['tempo(240, beats=6)', 'tempo(120, at=2|1)']);
    expect(lines('playnote')[0]).toContain('at=2|2, dur=2b');
    expect(times).toEqual([[2, 1]]);
  });

  test.each([
    [960, 'tempo(120, beats=2, at=2|1)'],
    [720, 'tempo(240, beats=3, at=2|1)'],
    [160, 'tempo(360, beats=1, at=2|1)'],
  ])('a signature %i ticks into a bar cuts it short', async (ticks, line) => {
    const { lines, score } = await ofEvents([signature(1920 + ticks, 5, 4), ...note(0, 60)]);
    expect(lines('tempo').slice(1)).toEqual([line, 'tempo(120, beats=5, at=3|1)']);
    expect(lines('playnote')[0]).toContain('at=3|1,');
    expect(score.notes[0].atSeconds).toBeCloseTo(2 + ticks / 960, 9);
  });

  test('a triplet has the fewest digits that keep its frame', async () => {
    // A beat is 22,050 frames, so 0.3333 would be frame 7,349.3.
    const { lines, score } = await ofEvents(note(160, 60));
    expect(lines('playnote')[0]).toContain('at=1|1.33333,');
    expect(score.notes[0].startFrame).toBe(7350);
  });

  test.each([
    [
      'over 10,000 changes',
      Array.from({ length: 10_002 }, (_, n) => tempo(n && 1, n % 2 ? 240_000 : 720_000)),
      10.0015,
    ],
    ['outside 1 to 4,000 BPM', [tempo(0, 1000), tempo(480, 500_000)], 0.001],
  ])('a tempo map %s gives seconds', async (cause, tempos, seconds) => {
    const { lines, times, report } = await ofEvents([...tempos, ...note(0, 60)]);
    expect([lines('tempo'), times[0][0]]).toEqual([[], seconds]);
    expect(report).toContain(cause);
  });

  test('a bar of over 64 beats is left out', async () => {
    expect((await ofEvents([signature(0, 65, 4), ...note(0, 60)])).report).toContain('65/4');
  });

  test.each([
    [25, 40, 3],
    [29, 100, 1.001],
  ])('SMPTE division %i ignores tempo', async (frames, ticks, seconds) => {
    const division = ((256 - frames) << 8) | ticks;
    const { times } = await imported(
      midiFile([[tempo(0, 1e6), ...note(3000, 60, 3000)]], { division }),
    );
    expect(times).toEqual([[seconds, seconds]]);
  });

  test('the patterns of type 2 follow one another', async () => {
    const { times } = await imported(midiFile([note(0, 60), note(0, 60)], { format: 2 }));
    expect(times).toEqual([
      [0, 0.5],
      [0.5, 0.5],
    ]);
  });
});

describe('files', () => {
  // The header has 14 bytes and each track 21, so the second track's events start at byte 43.
  const plain = midiFile([note(0, 60), note(0, 62)]);
  const patched = (place, ...bytes) =>
    Buffer.from([...plain].toSpliced(place, bytes.length, ...bytes));

  test('a RIFF wrapper, a foreign chunk and trailing bytes change nothing', async () => {
    const head = Buffer.from(
      `RIFF\0\0\0\0RMIDDISP\x01\0\0\0x\0data${String.fromCharCode(plain.length)}\0\0\0`,
    );
    const { script } = await imported(plain);
    for (const parts of [
      [head, plain],
      [plain.subarray(0, 14), chunk('XFIH', [1]), plain.subarray(14), Buffer.alloc(9)],
    ]) {
      expect((await imported(Buffer.concat(parts))).script).toBe(script);
    }
  });

  test.each([
    [Buffer.from('<html>'), 'at byte 0, a MIDI file must start with "MThd"'],
    [patched(12, 0, 0), 'at byte 12, the header gives a tick no length'],
    [plain.subarray(0, 50), 'in track 2 of 2, at byte 50, the file is cut off'],
    [patched(44, 0x10), 'in track 2 of 2, at byte 44, data comes before any status byte'],
    [patched(44, 0xf4), 'in track 2 of 2, at byte 44, 0xF4 is not an event that a file may hold'],
    [patched(46, 0x90), 'in track 2 of 2, at byte 46, 0x90 stands where a value under 128 belongs'],
    [patched(42, 6), 'in track 2 of 2, at byte 47, the track ends in the middle of an event'],
    [midiFile([[]]), 'it has no notes'],
  ])('a broken file: %#', async (bytes, cause) => {
    await expect(imported(bytes)).rejects.toThrow(`cannot import ${at('song.mid')}: ${cause}`);
  });

  test('any damaged byte gives a script without errors, or an error for the user', async () => {
    const whole = midiFile([
      [
        tempo(0, 500_000),
        signature(9, 3, 4),
        on(0, 60),
        bend(99, 999),
        control(9, 7, 9),
        off(480, 60),
      ],
    ]);
    for (const place of whole.keys()) {
      for (const value of [0, 0x7f, 0xff]) {
        await imported(Buffer.from(whole).fill(value, place, place + 1)).catch((error) => {
          if (!(error instanceof QrtError)) throw error;
        });
      }
    }
  });
});
