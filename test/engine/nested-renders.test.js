// What a nested script passes up, and when and how it is rendered.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { loadMix, renderSamples } from '../../src/index.ts';
import { noise, signal, split, worstError, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { CLI, commandEnv } from '../support/tools.js';
import { startWorkstation } from '../support/workstation.js';

const { at, mixOf, render, qrt } = scratchFolder();
const SOURCE = noise(4410, 1, 0.5);
const PATIENCE = { timeout: 30_000, interval: 5 };
const namesIn = (folder) => (existsSync(at('home', folder)) ? readdirSync(at('home', folder)) : []);
const playing = (path, words = '') => `sound(1, "${path}")\nplaynote(snd=1${words})\n`;
function put(name, text) {
  writeFileSync(at(name), text);
  return at(name);
}
/** An hour of the vocoder: slow to mix, and slow to fill a disk. */
const ENDLESS = playing('a.wav', ', loop=0, dur=3600, stretch=2');

beforeEach(() => {
  writeWav(at('a.wav'), [SOURCE]);
  rmSync(at('home/cache'), { recursive: true, force: true });
});

describe('the outer script is told', () => {
  put('middle.qrt', playing('inner.qrt'));
  put('top.qrt', playing('middle.qrt'));
  const renderTop = () => qrt(['render', 'top.qrt', '-o', 'top.wav']).stderr;

  test('of warnings, solos and mutes two deep, also from the cache', () => {
    writeFileSync(at('cut.wav'), readFileSync(at('a.wav')).subarray(0, 1000));
    const notes = 'playnote(snd=1, track=2)\nplaynote(snd=1, track=3)';
    put('inner.qrt', `${playing('cut.wav')}track(2, solo)\ntrack(3, mute)\n${notes}`);
    for (const _ of ['rendered', 'cached']) {
      expect(renderTop().match(/(?<=middle.qrt: line 1: inner.qrt: ).*/g)).toEqual([
        expect.stringMatching(/^line 1: cut.wav: /),
        'track 2 is soloed, so track 1 is left out',
        'track 3 is muted, and left out',
      ]);
    }
  });

  test('of damage that only decoding finds, whatever the cache has kept', () => {
    writeWav(at('long.wav'), [noise(5 * 2 ** 17, 1, 0.5)], { bits: '16' });
    qrt(['convert', 'long.wav', 'long.flac']);
    const bytes = readFileSync(at('long.flac'));
    put('long.flac', bytes.fill(0x55, bytes.length >> 1, (bytes.length >> 1) + 100));
    put('inner.qrt', playing('long.flac'));
    const expectWarning = () =>
      expect(renderTop().match(/long.flac: a part of it is damaged/g)).toHaveLength(1);
    for (const _ of ['found', 'known', 'cached']) expectWarning();
    for (const name of namesIn('cache/decoded'))
      if (name.includes('.')) rmSync(at('home/cache/decoded', name));
    expectWarning();
  });

  test('once of what it reaches in many ways', async () => {
    put('d0.qrt', `${playing('a.wav')}track(1, mute)`);
    for (let level = 1; level < 5; level++)
      put(`d${level}.qrt`, `${playing(`d${level - 1}.qrt`)}sound(2, "./d${level - 1}.qrt")`);
    expect((await mixOf(playing('d4.qrt'))).diagnostics).toHaveLength(1);
  });
});

test.each(['30,-30', '-30,30', '-110,110', '30,60', '-60,0', '-30,0,30', '-135,135,-45,45'])(
  'with speakers(%s), left stays left',
  async (angles) => {
    writeWav(at('left.wav'), [SOURCE, signal(4410, () => 0)]);
    put('sided.qrt', `speakers(${angles})\n${playing('left.wav')}`);
    const [left, right] = await render(playing('sided.qrt'));
    expect([worstError(left, (frame) => SOURCE[frame]), worstError(right, () => 0)]).toEqual([
      0, 0,
    ]);
  },
);

test('a script that no note uses is not rendered, at any depth', async () => {
  put('spare.qrt', playing('a.wav', ', gain=0.5'));
  put('used.qrt', `${playing('a.wav')}sound(2, "spare.qrt")`);
  const [left] = await render(`${playing('used.qrt')}sound(2, "spare.qrt")`);
  expect(worstError(left, (frame) => SOURCE[frame])).toBe(0);
  expect(namesIn('cache/decoded')).toHaveLength(1);
});

describe('in the library', () => {
  test('progress rises to 1 through every depth', async () => {
    put('inner.qrt', playing('a.wav'));
    const [shares, stages] = [[], []];
    await loadMix(at('top.qrt'), {
      onProgress: (share) => shares.push(share),
      onStage: (stage) => stages.push(stage),
    });
    expect(stages).toEqual(['mixing middle.qrt']);
    expect(shares).toEqual(shares.toSorted());
    // The two scripts are equally long.
    expect([shares.includes(0.5), shares.at(-1)]).toEqual([true, 1]);
  });

  test('cancelling one load leaves another of the same script to finish', async () => {
    put('inner.qrt', playing('a.wav'));
    const controller = new AbortController();
    let other;
    const cancelled = loadMix(at('top.qrt'), {
      signal: controller.signal,
      onStage: () => {
        other = loadMix(at('top.qrt'));
      },
      onProgress: () => controller.abort(),
    });
    await expect(cancelled).rejects.toMatchObject({ name: 'AbortError' });
    const [left] = split((await renderSamples(await other)).samples);
    expect(worstError(left, (frame) => SOURCE[frame])).toBe(0);
  });
});

test.skipIf(process.platform === 'win32')('Ctrl+C cancels it, and leaves nothing', async () => {
  put('inner.qrt', ENDLESS);
  const child = spawn(process.execPath, [CLI, 'render', at('middle.qrt'), '-o', at('no.wav')], {
    env: commandEnv(),
  });
  onTestFinished(() => child.kill());
  const loans = () => namesIn('state/in-use').filter((name) => name.includes(`-${child.pid}-`));
  await vi.waitFor(() => expect(loans()).toHaveLength(1), PATIENCE);
  child.kill('SIGINT');
  const [[said], [status]] = await Promise.all([once(child.stderr, 'data'), once(child, 'exit')]);
  expect([String(said), status, loans(), namesIn('cache/decoded')]).toEqual([
    'qrt: cancelled\n',
    1,
    [],
    [],
  ]);
});

describe('the workstation', () => {
  test('starts before the render ends, shows it, and can cancel it', async () => {
    put('inner.qrt', ENDLESS);
    const { hub, request, sounding } = await startWorkstation(at('middle.qrt'));
    await vi.waitFor(() => expect(hub.state.job?.share).toBeGreaterThan(0), PATIENCE);
    expect(hub.state.job.label).toBe('Mixing inner.qrt');
    await request('cancelJob');
    await sounding();
    expect([hub.state.job, hub.state.sounds[0][1].error]).toEqual([
      null,
      'mixing inner.qrt was cancelled; Load Everything starts it again',
    ]);
  });

  test('renders a script only when a note or a view first needs it', async () => {
    put('one.qrt', playing('a.wav', ', gain=0.5'));
    put('two.qrt', playing('a.wav', ', gain=0.25'));
    const text = 'sound(1, "one.qrt")\nsound(2, "two.qrt")\n';
    const { edit, request, sounding } = await startWorkstation(put('table.qrt', text));
    await sounding();
    expect(namesIn('cache/decoded')).toEqual([]);
    await edit({ from: text.length, insert: 'playnote(snd=1)' });
    const [left] = split((await renderSamples(await sounding())).samples);
    expect(worstError(left, (frame) => 0.5 * SOURCE[frame])).toBe(0);
    expect(namesIn('cache/decoded')).toHaveLength(1);
    const tile = await request('peaks', { sound: 'two.qrt', framesPerBin: 8192, tile: 0 });
    const high = Buffer.from(tile.base64, 'base64').readInt16LE(2) / 32767;
    expect(high).toBeCloseTo(0.25 * Math.max(...SOURCE), 3);
  });
});
