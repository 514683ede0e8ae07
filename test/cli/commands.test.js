import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { noise, readWav, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { startShell } from '../support/shell.js';
import { ROOT } from '../support/tools.js';

const { folder, at, qrt } = scratchFolder();
const SOURCE = noise(44100);
writeWav(at('a.wav'), [SOURCE], { bits: '16' });
writeFileSync(at('notes.txt'), 'This is no soundfile.');
writeFileSync(
  at('piece.qrt'),
  'sound(1, "a.wav")\nplaynote(snd=1)\nplaynote(snd=1, at=last, dur=0.5) // echo\n',
);
writeFileSync(at('bad.qrt'), 'sound(1, "b.wav")\nplaynote(snd=1, gian=2)\n');

describe('render', () => {
  test('writes 24 bits by default, and keeps standard output clear', () => {
    expect(qrt(['render', 'piece.qrt', '-o', 'out.wav'])).toMatchObject({ status: 0, stdout: '' });
    const { bits, rate, channels } = readWav(at('out.wav'));
    expect([bits, rate, channels[1].length, channels[1][44107]]).toEqual([
      24,
      44100,
      66150,
      SOURCE[7] * 2 ** 23,
    ]);
  });

  test('takes a range, a rate and a script on standard input', () => {
    const args = [
      'render',
      '-',
      '-o',
      'out.wav',
      '--from',
      '0:00.25',
      '--to',
      '0.75',
      '--rate',
      '8000',
      '--bits',
      '16',
    ];
    qrt(args, { input: 'sound(1, "a.wav")\nplaynote(snd=1)' });
    const { bits, rate, channels } = readWav(at('out.wav'));
    expect([bits, rate, channels[0].length]).toEqual([16, 8000, 4000]);
  });

  test('warns of clipping', () => {
    const { status, stderr } = qrt(['render', '-', '-o', 'out.wav'], {
      input: 'sound(1, "a.wav")\nplaynote(snd=1, gain=4)',
    });
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/clipping: .* a gain of -12.0\ddB would cure it/),
    ]);
  });

  test('lists every error, and writes nothing', () => {
    const { status, stderr } = qrt(['render', 'bad.qrt', '-o', 'none.wav']);
    expect([status, existsSync(at('none.wav'))]).toEqual([1, false]);
    expect(stderr.split('\n')).toEqual([
      'bad.qrt:1:10: soundfile error: cannot read b.wav: no such file or folder',
      'bad.qrt:2:17: score error: playnote has no argument "gian"; did you mean "gain"?',
      '',
    ]);
  });
});

test('check gives the resolved times, as a table and as JSON', () => {
  expect(qrt(['check', 'piece.qrt']).stdout).toMatch(
    /3 +1 +1 +1.0000 +0.5000 +echo\n2 notes, 0:01.500 at 44100 Hz/,
  );
  expect(JSON.parse(qrt(['check', 'piece.qrt', '--json']).stdout)).toMatchObject({
    ok: true,
    seconds: 1.5,
    errors: [],
    notes: [
      { line: 2, at: 0, dur: 1 },
      { line: 3, at: 1, dur: 0.5, startFrame: 44100 },
    ],
  });
  const { status, stdout } = qrt(['check', 'bad.qrt', '--json']);
  expect([status, JSON.parse(stdout).errors[1]]).toMatchObject([
    1,
    { line: 2, column: 17, class: 'score' },
  ]);
});

test('info describes a soundfile', () => {
  expect(qrt(['info', 'a.wav']).stdout).toMatch(
    /WAV, 16-bit PCM.*44100 Hz.*0:01.000 \(44,100 frames\)/s,
  );
  expect(JSON.parse(qrt(['info', 'a.wav', '--json']).stdout)).toMatchObject({
    rate: 44100,
    channelCount: 1,
    frameCount: 44100,
  });
});

test.each([
  ['render piece.qrt', 2, '--output'],
  ['render piece.qrt -o x.mp9', 2, '.wav, .aiff'],
  ['render piece.qrt -o x.wav --bits 12', 2, '16, 24, 32, 32f'],
  ['render piece.qrt -o x.cdr --bits 24', 2, 'always has 16 bits'],
  ['render piece.qrt -o x.wav --from 1,5', 2, 'decimal comma'],
  ['render piece.qrt -o x.wav --from 1 --to 1', 2, 'not after the start'],
  ['rendr piece.qrt', 2, 'did you mean "render"?'],
  ['render piece.qrt -o x.wav --from 9', 1, 'piece.qrt ends at 0:01.500'],
  ['render piece.qrt -o nowhere/x.wav', 1, 'cannot write nowhere/x.wav: no such file or folder'],
  ['render lost.qrt -o x.wav', 1, 'cannot read lost.qrt: no such file'],
  ['check .', 1, 'it is a folder'],
  ['info notes.txt', 1, 'cannot read notes.txt'],
  ['lost.qrt --browser', 1, 'cannot read lost.qrt'],
])('qrt %s exits with %d and no stack trace', (call, code, message) => {
  const { status, stderr } = qrt(call.split(' '));
  expect([status, stderr]).toEqual([code, expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test.each(readdirSync(join(ROOT, 'examples')).filter((name) => name.endsWith('.qrt')))(
  'the example %s renders without a warning',
  (name) => {
    const { status, stderr } = qrt(['render', join(ROOT, 'examples', name), '-o', 'example.wav']);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^wrote .* peak -[\d.]+ dB\n$/)]);
  },
);

describe('opening the workstation', () => {
  function program(name, body) {
    writeFileSync(at(name), `#!${process.execPath}\n${body}`);
    chmodSync(at(name), 0o755);
    return at(name);
  }

  test('Electron is given the package and the script', () => {
    const electron = program(
      'electron',
      `console.log('qrt: the workstation is open');
      require('fs').writeFileSync('args.json', JSON.stringify(process.argv.slice(2)))`,
    );
    expect(qrt(['piece.qrt'], { env: { QRT_ELECTRON: electron } })).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(JSON.parse(execFileSync('cat', [at('args.json')]))).toEqual([
      ROOT.replace(/\/$/, ''),
      at('piece.qrt'),
    ]);
  });

  test('where Electron cannot start, one line says so and a browser is opened', async () => {
    const electron = program('broken', 'console.error("no libgtk"); process.exit(127)');
    for (const name of ['xdg-open', 'open'])
      program(name, 'require("fs").writeFileSync("opened", process.argv[2])');
    const shell = await startShell(['piece.qrt'], {
      cwd: folder,
      env: { QRT_ELECTRON: electron, PATH: folder },
    });
    await expect.poll(() => existsSync(at('opened')), { timeout: 20_000 }).toBe(true);
    expect(await shell.stop()).toEqual([0, null]);
    expect(shell.errors()).toBe(
      'qrt: Electron cannot start (no libgtk), so the workstation opens in a browser\n',
    );
  });
});
