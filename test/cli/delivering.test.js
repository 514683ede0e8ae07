import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { noise, readWav, signal, worstError, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { CLI } from '../support/tools.js';

const { folder, at, qrt } = scratchFolder();
const steady = (path, level) => writeWav(at(path), [signal(100, () => level)]);

test('stems have one length, and add up to the mix at its target level', () => {
  writeWav(at('noise.wav'), [noise(44_100, 1, 0.3), noise(44_100, 2, 0.3)]);
  const input = `speakers(45,-45,135,-135)\nsound(1, "noise.wav")\ntrack(4, mute)\noutput(left=0.5)
    playnote(snd=1, dur=0.3)\nplaynote(snd=1, track=3, at=0.2, stretch=1.5, azimuth(0,0,1,300))
    playnote(snd=1, track=4, at=2)\nplaynote(snd=1, track=12, at=0.1, transp=3)`;
  const flags = ['--stems', 'out/stems', '--bits', '32f', '--loudness', '-20'];
  expect(qrt(['render', '-', '-o', 'mix.raw', ...flags], { input }).status).toBe(0);
  const names = readdirSync(at('out/stems'));
  expect(names).toEqual(['track01.raw', 'track03.raw', 'track04.raw', 'track12.raw']);
  const [mix, ...stems] = ['mix.raw', ...names.map((name) => `out/stems/${name}`)].map(
    (path) => new Float32Array(new Uint8Array(readFileSync(at(path))).buffer),
  );
  expect(stems.map(({ length }) => length)).toEqual(Array(4).fill(3 * 44_100 * 4));
  expect(
    worstError(mix, (sample) => stems.reduce((sum, stem) => sum + stem[sample], 0)),
  ).toBeLessThan(2e-7);
});

test('collect makes a folder that plays the same anywhere, and replaces nothing', () => {
  for (const name of ['a', 'b', 'kit/sounds']) mkdirSync(at(name), { recursive: true });
  steady('a/take.wav', 0.5);
  steady('b/Take.wav', 0.25);
  steady('kit/sounds/take.wav', -1);
  const lines = (...paths) =>
    Buffer.from(
      `\ufeff${paths.map((path, index) => `sound( ${index + 1}, "${path}" ) // é\r\n`).join('')}sound(4, null)\r\nplaynote(snd=1)\r\nplaynote(snd=2, track=2)`,
      'utf16le',
    );
  writeFileSync(at('piece.qrt'), lines('a\\take.wav', at('b/Take.wav'), './a/take.wav'));
  for (let run = 0; run < 2; run++)
    expect(qrt(['collect', 'piece.qrt', '-o', 'kit']).status).toBe(0);
  expect(readFileSync(at('kit/piece.qrt'))).toEqual(
    lines('sounds/take 2.wav', 'sounds/Take 3.wav', 'sounds/take 2.wav'),
  );
  expect(readWav(at('kit/sounds/take.wav')).channels[0][0]).toBe(-1);
  expect(qrt(['collect', 'piece.qrt', '-o', '.'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is there already'),
  });

  for (const name of ['a', 'b']) rmSync(at(name), { recursive: true });
  renameSync(at('kit'), at('moved'));
  qrt(['render', 'moved/piece.qrt', '-o', 'moved.wav', '--bits', '16']);
  expect(readWav(at('moved.wav')).channels[0][0]).toBe(0.75 * 32768);
  expect(qrt(['collect', 'piece.qrt', '-o', 'other'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('take.wav: no such file'),
  });
});

test('--watch follows the script and its sounds, and outlasts their faults', async () => {
  const save = (text) => {
    writeFileSync(at('swap'), text);
    renameSync(at('swap'), at('live.qrt'));
  };
  steady('one.wav', 0.5);
  save('sound(1, "one.wav")\nplaynote(snd=1)');
  const child = spawn(
    process.execPath,
    [CLI, 'render', 'live.qrt', '-o', 'live.wav', '--bits', '16', '--watch'],
    { cwd: folder },
  );
  onTestFinished(() => child.kill());
  let said = '';
  child.stderr.on('data', (text) => {
    said += text;
  });
  const until = (check) => vi.waitFor(check, { timeout: 20_000 });
  const level = () => readWav(at('live.wav')).channels[0][0] / 32768;

  await until(() => expect(level()).toBe(0.5));
  steady('one.wav', 0.25);
  await until(() => expect(level()).toBe(0.25));
  save('sound(1, "two.wav")\nplaynote(snd=1, gain=2)');
  await until(() => expect(said).toContain('cannot read two.wav'));
  expect(level()).toBe(0.25);
  steady('two.wav', 0.0625);
  await until(() => expect(level()).toBe(0.125));
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('--stereo folds a ring down, and stems left from another mix are pointed out', () => {
  steady('level.wav', 0.5);
  const inputFor = (track) =>
    `speakers(45,-45,135,-135)\nsound(1, "level.wav")\nplaynote(snd=1, track=${track}, azimuth=135)`;
  const run = (track) =>
    qrt(['render', '-', '--stems', 'again', '--stereo', '--bits', '32f'], {
      input: inputFor(track),
    });
  expect(run(1).stderr).not.toContain('warning');
  expect(run(2).stderr).toContain('also has track01.wav');
  expect(readWav(at('again/track02.wav')).channels.map(([first]) => first)).toEqual([
    expect.closeTo(0.5 * Math.SQRT1_2, 6),
    0,
  ]);
});

test('a gain that looks like decibels without their unit gets a warning', () => {
  steady('level.wav', 0.5);
  const { stderr } = qrt(['check', '-'], {
    input: 'sound(1, "level.wav")\nplaynote(snd=1, gain=-6)',
  });
  expect(stderr).toContain(
    ':2:17: score warning: this inverts the note and makes it 6 times as strong',
  );
});
