import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { importScript } from '../../src/index.ts';
import { noise, signal, worstError, writeWav } from '../support/audio.js';
import { chunk, envelope, item, project, source, track } from '../support/reaper.js';
import { scratchFolder } from '../support/scratch.js';
import { ffmpeg } from '../support/soundfiles.js';
import { CORPUS, lacks } from '../support/tools.js';

const { at, mixOf, render } = scratchFolder();
const RATE = 8000;
const [A, B] = [noise(RATE, 1), noise(RATE, 2)];
writeWav(at('one.wav'), [signal(4 * RATE, () => 1)], { rate: RATE });
writeWav(at('noise.wav'), [A, B], { rate: RATE });
writeWav(at('ramp.wav'), [signal(4 * RATE, (frame) => frame / RATE)], { rate: RATE });
const [ONE, NOISE, RAMP] = ['one.wav', 'noise.wav', 'ramp.wav'].map(source);
const UNIT = item(0, 1, ONE);

function importBytes(bytes) {
  writeFileSync(at('p.rpp'), bytes);
  return importScript(at('p.rpp'));
}
const imported = (...lines) => importBytes(project(`SAMPLERATE ${RATE}`, ...lines));

/** `left` and `right` are constants, or functions of seconds and frame. */
async function expectSides(lines, left, right = left, tolerance = 3e-4) {
  const channels = await render((await imported(lines)).script);
  for (const [index, side] of [left, right].entries()) {
    const expected = (frame) => (typeof side === 'number' ? side : side(frame / RATE, frame));
    expect(worstError(channels[index], expected)).toBeLessThan(tolerance);
  }
}

describe('pan', () => {
  const angle = (1.5 * Math.PI) / 4;
  const boost = Math.SQRT2 + 1 - 1 / Math.cos(Math.PI / 8);
  test.each([
    ['PANLAWFLAGS 3', '', 0.5, 1],
    ['', 'PANLAWFLAGS 2', 0.5, 1],
    ['', '', boost * Math.cos(angle), boost * Math.sin(angle)],
    ['PANLAW 0.70710678', 'PANLAWFLAGS 3', Math.cos(angle), Math.sin(angle)],
    ['PANLAW 0.5', '', 0.25, 0.75],
  ])('under “%s” and “%s”', (ofProject, ofTrack, left, right) =>
    expectSides(
      [ofProject, 'MASTER_VOLUME 1 0 1', track('VOLPAN 1 0.5 -1', ofTrack, UNIT)],
      left,
      right,
      1e-5,
    ),
  );

  test('of a take is a balance, and its gain may invert', () =>
    expectSides(track(item(0, 1, 'VOLPAN 0.5 -0.25 -0.5 -1', ONE)), -0.25, -0.1875));

  test('envelopes run leftward, and add to the knob', () =>
    expectSides(
      track('PANLAWFLAGS 3\nVOLPAN 1 0.5 -1', envelope('PANENV2', '0 0', '1 1'), UNIT),
      (t) => Math.min(1, 0.5 + t),
      (t) => Math.min(1, 1.5 - t),
    ));
});

describe('fades', () => {
  const crossfade = (x) => 1 - (1 - x) ** 2 * (2 - Math.PI / 4 - (1 - Math.PI / 4) * (1 - x) ** 2);
  const warp = (x, m) => {
    const g = (Math.sqrt(x * (1 - 2 * m) + m * m) - m) / (1 - 2 * m);
    return (2 * m - 1) * g * g + (2 - 2 * m) * g;
  };
  test.each([
    [0, 0, (x) => x],
    [0, 0.5, (x) => (x + x ** 4) / 2],
    [1, 0, (x) => 1 - (1 - x) ** 2],
    [1, -1, (x) => Math.sqrt(1 - (1 - x) ** 8)],
    [2, 1, (x) => x * x],
    [2, 0, (x) => x],
    [3, -1, (x) => 1 - (1 - x) ** 4],
    [4, 1, (x) => x ** 4],
    [5, 1, (x) => 3 * warp(x, 0.75) ** 2 - 2 * warp(x, 0.75) ** 3],
    [5.1, 0, (x) => (x < 0.5 ? 8 * x ** 4 : 1 - 8 * (1 - x) ** 4)],
    [1.1, 0, crossfade],
    [1.1, -1, (x) => Math.sqrt(1 - (1 - x) ** 8)],
  ])('shape %s with curvature %s, of its automatic length', (shape, curvature, gain) =>
    expectSides(
      track(
        item(
          0,
          2,
          `FADEIN ${shape} 0.1 1 1 0 ${curvature}`,
          `FADEOUT ${shape} 1 0 1 0 ${-curvature}`,
          ONE,
        ),
      ),
      (t) => gain(Math.min(t, 2 - t)),
      undefined,
      1e-3,
    ),
  );

  test('of our shapes stay fades', async () => {
    const { script } = await imported(track(item(0, 2, 'FADEIN 1 0.01 0\nFADEOUT 0 0.5 0', ONE)));
    expect(script).toContain('fadein(0.01,exp), fadeout=0.5');
  });
});

describe('envelopes', () => {
  test.each([
    [0, (x) => x],
    [1, () => 0],
    [2, (x) => 3 * x * x - 2 * x ** 3],
    [3, (x) => 1 - (1 - x) ** 3],
    [4, (x) => x ** 3],
  ])('point shape %s', (shape, gain) =>
    expectSides(track(envelope('VOLENV2', `0 0 ${shape}`, '1 1'), UNIT), gain),
  );

  test('VOLTYPE 1 follows the fader', () =>
    expectSides(
      track(envelope('VOLENV2', 'VOLTYPE 1', '0 0', '1 3.98108'), UNIT),
      (t) => 1.99054 * t ** 3 * (1 + t ** 3),
    ));

  test('multiply, unless they are off, and hold their ends', () =>
    expectSides(
      [
        envelope('MASTERVOLENV2', '0.5 0.5'),
        track(
          envelope('VOLENV', '0.5 0.5'),
          envelope('VOLENV2', 'ACT 0', '0 0'),
          envelope('VOLENV3', '3 0.5'),
          UNIT,
        ),
      ],
      0.125,
    ));

  test('too long for one line come in several', () => {
    const gainAt = (frame) => (frame % 7) / 8;
    const points = Array.from(
      { length: 4 * RATE },
      (_, frame) => `PT ${frame / RATE} ${gainAt(frame)}`,
    );
    return expectSides(track(chunk('VOLENV2', points), item(0, 4, ONE)), (_t, frame) =>
      gainAt(frame),
    );
  });

  test('of a take run at its rate', async () => {
    const { script } = await imported(
      track(item(0, 1, 'PLAYRATE 2 0 0', ONE, envelope('VOLENV', '0 0', '1 1'))),
    );
    expect(script).toContain('transp=12, amp(0,0,0.5,1,1,1)');
  });
});

describe('sources', () => {
  const section = (...lines) =>
    chunk('SOURCE SECTION', 'STARTPOS 0.25\nLENGTH 0.5', ...lines, NOISE);
  test.each([
    ['a loop', ['SOFFS 0.5', NOISE], (frame) => (frame + 4000) % 8000],
    ['no loop', ['LOOP 0\nSOFFS -0.5', NOISE], (frame) => frame - 4000],
    ['a section', ['SOFFS 0.125', section()], (frame) => 2000 + ((frame + 1000) % 4000)],
    [
      'a reversed section',
      ['SOFFS 0.125', section('MODE 2')],
      (frame) => 5999 - ((frame + 1000) % 4000),
    ],
    ['a reversed file', ['LOOP 0\nSOFFS 0.125', section('MODE 3')], (frame) => 6999 - frame],
    [
      'a section past the end',
      [chunk('SOURCE SECTION', 'STARTPOS 0.5\nLENGTH 0.75', NOISE)],
      (frame) => 4000 + (frame % 6000),
    ],
  ])('%s', (_, lines, frameAt) =>
    expectSides(
      track(item(0, 2, lines)),
      (_t, frame) => A[frameAt(frame)] ?? 0,
      (_t, frame) => B[frameAt(frame)] ?? 0,
    ),
  );

  test.each([
    [1, 0, 1],
    [2, 0.5, 0.5],
    [3, 1, 1],
    [4, 0, 0],
    [67, 1, 0],
  ])('CHANMODE %s', (mode, ...shares) =>
    expectSides(
      track(item(0, 1, `CHANMODE ${mode}`, NOISE)),
      ...shares.map((share) => (_t, frame) => share * A[frame] + (1 - share) * B[frame]),
    ),
  );

  test('a rate that keeps the pitch is a stretch', async () => {
    const { script } = await imported(track(item(0, 1, 'PLAYRATE 0.5 1 12', ONE)));
    expect(script).toContain('transp=12, stretch=4');
  });

  test('stretch markers give a note for each speed', async () => {
    const { script } = await imported(track(item(0, 2, 'SOFFS 3\nSM 0.5 1 + 1 2', RAMP)));
    expect(script.match(/at=.*(?=\))/g)).toEqual([
      'at=0, skip=0.5, dur=0.5',
      'at=0.5, skip=1, dur=0.5, stretch=0.5',
      'at=1, skip=2, dur=1',
    ]);
  });

  test.skipIf(lacks('ffmpeg')).each([
    [0, '1', 1106],
    [0, '', 0],
    [1, '1', 0],
  ])(
    'an MP3 with %s Xing headers and the flag “%s” skips %s frames',
    async (xing, flag, frameCount) => {
      const name = `xing${xing}.mp3`;
      if (!existsSync(at(name))) ffmpeg('-i', at('noise.wav'), '-write_xing', xing, at(name));
      const { script } = await imported(
        track(item(0, 0.5, chunk('SOURCE MP3', `FILE ${name} ${flag}`))),
      );
      expect(Math.round(RATE * (/skip=([\d.]+)/.exec(script)?.[1] ?? 0))).toBe(frameCount);
    },
  );
});

describe('what plays', () => {
  const level = (gain, from = 0, length = 1, ...lines) =>
    item(from, length, `VOLPAN ${gain} 0 1 -1`, ...lines, ONE);
  const takes = [ONE, 'TAKE NULL', 'TAKE SEL\nTAKEVOLPAN 0 0.25 -1', ONE];
  test.each([
    ['the chosen take', track(item(0, 1, 'VOLPAN 0.5 0 3 -1', takes)), 0.125],
    ['all takes', track(item(0, 1, 'ALLTAKES 1', takes)), 1.25],
    ['no muted item', track(level(1), level(2, 0, 1, 'MUTE 1 0')), 1],
    [
      'the playing lanes',
      track('FREEMODE 2\nLANESOLO 2', level(1, 0, 1, 'YPOS 0 0.5'), level(2, 0, 1, 'YPOS 0.5 0.5')),
      2,
    ],
    [
      'folders',
      [
        track('ISBUS 1 1\nVOLPAN 0.5 0\nIPHASE 1', level(1)),
        track('ISBUS 1 1', envelope('VOLENV2', '0 0.5')),
        track('ISBUS 2 -2', level(2)),
        track(level(4)),
      ],
      3,
    ],
    [
      'no muted folder',
      [track('ISBUS 1 1\nMUTESOLO 1'), track('ISBUS 2 -1', level(2)), track(level(4))],
      4,
    ],
    [
      'a soloed folder',
      [
        track('ISBUS 1 1\nMUTESOLO 0 2'),
        track('ISBUS 2 -1', level(2)),
        track(level(4)),
        track('MUTESOLO 0 0 1', level(8)),
      ],
      10,
    ],
    ['nothing beside an empty solo', [track('MUTESOLO 0 1'), track(level(1))], 0],
    ['no track without MAINSEND', [track('MAINSEND 0 0', level(1)), track(level(2))], 2],
    [
      'an enclosed item alone',
      ['ITEMMIX 0', track(level(1, 0, 3), level(2, 1, 1))],
      (t) => (t >= 1 && t < 2 ? 2 : 1),
    ],
    [
      'both under ITEMMIX 1',
      ['ITEMMIX 1', track(level(1, 0, 3), level(2, 1, 1))],
      (t) => (t >= 1 && t < 2 ? 3 : 1),
    ],
    [
      'the later under ITEMMIX 2',
      ['ITEMMIX 2', track(level(1, 0, 2), level(2, 1, 2))],
      (t) => (t >= 1 ? 2 : 1),
    ],
  ])('%s', (_, lines, expected) => expectSides(lines, expected));
});

test('markers, regions and CD markers', async () => {
  const { script } = await imported(
    'MARKER 1 1 Verse 1\nMARKER 1 2 "" 1\nMARKER 1 0.5 \'a "b"\' 0\nMARKER 2 3 ! 0',
    'MARKER 3 5 "#Song|PERFORMER=Us|ISRC=US-ABC-25-00003" 0\nMARKER 4 9 @Album|EAN=0123456789012 0',
    track(UNIT),
  );
  const { marks, cdTracks, disc } = (await mixOf(script)).score;
  expect(marks.map(({ seconds, name }) => [seconds, name])).toEqual([
    [0.5, expect.stringMatching(/^a .b.$/)],
    [1, 'Verse'],
    [2, 'Verse end'],
  ]);
  expect(cdTracks).toMatchObject([
    { at: 5, pregap: 2, isrc: 'USABC2500003', text: { title: 'Song', performer: 'Us' } },
  ]);
  expect(disc).toMatchObject({ text: { title: 'Album' }, catalog: '0123456789012' });
});

test('every beat of a tempo ramp falls where it did', async () => {
  const { script } = await imported(
    'TEMPO 60 4 4',
    envelope('TEMPOENVEX', '0 60 0', '8 120 1 524294'),
    track(UNIT),
  );
  const { tempo } = (await mixOf(script)).score;
  // By t seconds, t + t²/16 beats have passed.
  for (let beat = 0; beat <= 12; beat++)
    expect(tempo.beatsAt(Math.sqrt(64 + 16 * beat) - 8)).toBeCloseTo(beat, 4);
  expect(tempo.sections.at(-1)).toMatchObject({ bpm: 240, beatsPerBar: 6 });
});

test('what cannot come is named by track, in the report and the script', async () => {
  const { script, report } = await imported(
    chunk('MASTERFXLIST', chunk('JS limiter ""')),
    track(
      'NAME Keys',
      chunk('FXCHAIN', chunk('VST "VST: ReaEQ (Cockos)" reaeq.dll', 'AAAA')),
      item(0, 1, 'NAME riff', chunk('SOURCE MIDI')),
      item(1, 1, 'NAME old', ONE, 'TAKE SEL', ONE, envelope('PITCHENV', '0 1')),
    ),
    track('NAME Hall\nAUXRECV 0 0 1 0'),
  );
  expect(report).toEqual([
    'Left out of the project: the plug-in limiter.',
    expect.stringMatching(
      /Keys.*send to “Hall”.*ReaEQ.*MIDI item “riff”.*take “old”.*pitch envelope/,
    ),
  ]);
  for (const sentence of report) expect(script).toContain(`// ${sentence}`);
});

test('a project reads alike however it was saved', async () => {
  const text = project(track('NAME Café', UNIT));
  const { script } = await importBytes(text);
  expect(script).toContain('Café');
  for (const bytes of [
    `\ufeff${text.replaceAll('\n', '\r\n')}\r\n`,
    text.replaceAll('\n', ' \r\t'),
    Buffer.from(text, 'latin1'),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
  ])
    expect((await importBytes(bytes)).script).toBe(script);
});

test.each([
  ['', ':1: a REAPER project starts with'],
  ['<REAPER_PROJECT\n<TRACK\nNAME a', ':3: the project is cut off inside <TRACK'],
  ['<REAPER_PROJECT\n>\n<TRACK', ':3: there is more after'],
  [project(track(item('soon', 1, ONE))), ':4: POSITION needs a number'],
  [project(track(item(0, 1, 'PLAYRATE 0', ONE))), ':6: PLAYRATE must be above 0'],
  [`<REAPER_PROJECT\n${'<A\n'.repeat(64)}`, ':65: chunks are nested past the limit of 64'],
])('damage is an error with its line (%#)', (text, message) =>
  expect(importBytes(text)).rejects.toThrow(`p.rpp${message}`),
);

// Audio items whose playing take is a recording, frozen copies aside.
test.skipIf(!CORPUS).each([
  ['podcast-episode', 38],
  ['song-crossfades', 6],
  ['album-folders', 30],
  ['song-frozen-takes', 38],
  ['song-flac-takes', 24],
  ['song-takes', 13],
  ['song-envelope', 18],
  ['song-tempo-map', 7],
  ['band-wavpack', 48],
  ['one-item-mac', 1],
])('the real project %s gives its %s audio items', async (name, itemCount) => {
  const { script } = await importScript(join(CORPUS, 'projects', `${name}.rpp`));
  expect(script.match(/playnote\(/g)).toHaveLength(itemCount);
  const { diagnostics } = await mixOf(script);
  expect(
    diagnostics.filter(
      ({ severity, message }) => severity === 'error' && !/no such file/.test(message),
    ),
  ).toEqual([]);
});

test.each([0, 0.75])('a loop that starts before the mix keeps its phase, from %f s', (offset) => {
  const looped = (samples) => (_, frame) => samples[(frame + (offset + 0.5) * RATE) % RATE];
  return expectSides(
    track('PLAYOFFS -0.5 0', item(0, 3, `LOOP 1\nSOFFS ${offset}`, NOISE)),
    looped(A),
    looped(B),
  );
});
