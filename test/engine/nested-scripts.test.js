import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { collectSounds, loadMix, renderSamples, renderToFile } from '../../src/index.ts';
import { receiveFile } from '../../src/main/browser/upload.ts';
import { Workstation } from '../../src/main/workstation.ts';
import { userFolder } from '../../src/system/user-folders.ts';
import { noise, readWav, signal, split, worstError, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { CLI, commandEnv } from '../support/tools.js';
import { startWorkstation } from '../support/workstation.js';

const { at, mixOf, render, qrt } = scratchFolder();
const SOURCE = noise(4410, 1, 0.5);
const PATIENCE = { timeout: 30_000 };
const cache = () => join(userFolder('cache'), 'decoded');

function put(name, text) {
  mkdirSync(dirname(at(name)), { recursive: true });
  writeFileSync(at(name), text);
  return at(name);
}
const playing = (path, gain = 1) => `sound(1, "${path}")\nplaynote(snd=1, gain=${gain})\n`;
const errorsOf = async (name) =>
  (await loadMix(at(name))).diagnostics.map(({ line, message }) => `${line}: ${message}`);
const leftOf = async (mix) => split((await renderSamples(mix)).samples)[0];
function expectSourceTimes(gain, samples) {
  expect(samples).toHaveLength(SOURCE.length);
  expect(worstError(samples, (frame) => gain * SOURCE[frame])).toBe(0);
}
/** `name/outer.qrt` plays `name/parts/inner.qrt`, which plays `name/takes/a.wav`, each at half. */
function piece(name) {
  mkdirSync(at(name, 'takes'), { recursive: true });
  writeWav(at(name, 'takes/a.wav'), [SOURCE]);
  put(`${name}/parts/inner.qrt`, playing('../takes/a.wav', 0.5));
  return put(`${name}/outer.qrt`, playing('parts/inner.qrt', 0.5));
}

beforeEach(() => {
  writeWav(at('a.wav'), [SOURCE]);
  rmSync(cache(), { recursive: true, force: true });
});

describe('a script as a sound', () => {
  test('is its mix in floats, which do not clip', async () => {
    put('loud.RT', playing('a.wav', 16));
    expectSourceTimes(2, (await render(playing('loud.RT', 0.125)))[0]);
  });

  test('has its marks as cues and its speakers as channels', async () => {
    put(
      'ring.qrt',
      'speakers(45,-45,135,-135)\nsound(1,"a.wav")\nplaynote(snd=1, azimuth=135)\nmark(0.05,"half")',
    );
    const [left] = await render('sound(1,"ring.qrt")\nplaynote(snd=1, skip="half", chan=3)');
    expect(left).toHaveLength(2205);
    expect(worstError(left, (frame) => SOURCE[frame + 2205])).toBeLessThan(1e-6);
  });

  test('is described and checked, at its own rate, without a render', () => {
    put('slow.qrt', `rate=8000\n${playing('a.wav')}mark(0.05,"half")`);
    expect(JSON.parse(qrt(['info', 'slow.qrt', '--json']).stdout)).toMatchObject({
      rate: 8000,
      frameCount: 800,
      channelCount: 2,
      cues: [{ frame: 400, label: 'half' }],
    });
    expect(qrt(['check', put('checked.qrt', playing('slow.qrt'))]).stdout).toContain('0:00.100');
    expect(existsSync(cache())).toBe(false);
    expect(qrt(['convert', 'slow.qrt', 'slow.wav']).stderr).toContain('it is a script');
  });

  test("can be a reverb's response", async () => {
    writeWav(at('echo.wav'), [signal(200, (frame) => (frame === 100 ? 0.25 : 0))]);
    put('room.qrt', playing('echo.wav'));
    const [left] = await render(
      'sound(1,"a.wav")\nsound(2,"room.qrt")\nreverb(snd=2)\nplaynote(snd=1, reverb=0.5)',
    );
    const expected = (frame) => (SOURCE[frame] ?? 0) + 0.5 * (SOURCE[frame - 100] ?? 0);
    expect(worstError(left, expected)).toBeLessThan(1e-5);
  });

  test('is empty, with a warning, if it has no notes', async () => {
    put('empty.qrt', '// nothing yet');
    put('beside.qrt', `sound(2,"empty.qrt")\n${playing('a.wav')}`);
    expect(await errorsOf('beside.qrt')).toEqual(['1: empty.qrt: it has no notes, so it is empty']);
    expectSourceTimes(1, (await render(playing('beside.qrt')))[0]);
  });

  test('is never written over, nor are its sounds', async () => {
    const mix = await loadMix(piece('kept'));
    symlinkSync(at('kept/parts/inner.qrt'), at('kept/link.wav'));
    for (const name of ['takes/a.wav', 'link.wav']) {
      await expect(renderToFile(mix, at('kept', name))).rejects.toThrow('one of the sources');
    }
  });
});

describe('its render', () => {
  test('is made once, however many ways lead to it', async () => {
    put('d0.qrt', playing('a.wav'));
    for (let level = 1; level < 16; level++) {
      const inner = `d${level - 1}.qrt`;
      put(
        `d${level}.qrt`,
        `${playing(inner, 0.5)}sound(2,"./${inner}")\nplaynote(snd=2, track=2, gain=0.5)`,
      );
    }
    expectSourceTimes(1, (await render(playing('d15.qrt')))[0]);
    expect(readdirSync(cache())).toHaveLength(16);
  });

  test('outlasts the clearing of the cache', async () => {
    const mix = await loadMix(piece('cleared'));
    rmSync(cache(), { recursive: true });
    expectSourceTimes(0.25, await leftOf(mix));
  });

  test('is shared by processes, and made again if it is cut short', async () => {
    const outer = piece('shared');
    const run = async (name) => {
      await once(
        spawn(process.execPath, [CLI, 'render', outer, '-o', at(name), '--bits', '32f'], {
          env: commandEnv(),
          stdio: 'ignore',
        }),
        'exit',
      );
      expectSourceTimes(0.25, readWav(at(name)).channels[0]);
    };
    await Promise.all([run('one.wav'), run('two.wav')]);
    const entries = readdirSync(cache());
    expect(entries).toHaveLength(1);
    truncateSync(join(cache(), entries[0]), 100);
    await run('three.wav');
  });
});

describe('an error', () => {
  test('names the outer line, and the inner file, line and cause', async () => {
    put('faulty.qrt', 'sound(1,"a.wav")\n\nplaynote(snd=1, gian=2)');
    put('above.qrt', `\n${playing('faulty.qrt')}`);
    expect(await errorsOf('above.qrt')).toEqual([
      '2: faulty.qrt:3:17: playnote has no argument "gian"; did you mean "gain"?',
    ]);
    const { diagnostics } = await mixOf(playing('gone.qrt'));
    expect(diagnostics[0].message).toBe('cannot read gone.qrt: no such file or folder');
  });

  test('names a circle, even through a link', async () => {
    put('x.qrt', playing('./y.qrt'));
    put('y.qrt', playing('alias.qrt'));
    symlinkSync(at('x.qrt'), at('alias.qrt'));
    expect((await errorsOf('x.qrt')).join()).toContain('circle: x.qrt → ./y.qrt → alias.qrt');
  });

  test('comes at a depth of 17', async () => {
    for (let level = 0; level <= 17; level++) {
      put(`n${level}.qrt`, playing(level ? `n${level - 1}.qrt` : 'a.wav'));
    }
    expect(await errorsOf('n16.qrt')).toEqual([]);
    expect((await errorsOf('n17.qrt')).join()).toContain('deeper than the limit of 16');
  });
});

describe('it is followed by', () => {
  test('collect, which keeps sounds of one name apart', async () => {
    const outer = piece('gathered');
    writeWav(at('gathered/a.wav'), [noise(100, 2)]);
    writeFileSync(outer, `sound(2,"a.wav")\n${readFileSync(outer)}`);
    await collectSounds(outer, at('box'));
    await collectSounds(outer, at('box'));
    rmSync(at('gathered'), { recursive: true });
    expect(readdirSync(at('box/sounds')).sort()).toEqual(['a 2.wav', 'a.wav', 'inner.qrt']);
    expectSourceTimes(0.25, await leftOf(await loadMix(at('box/outer.qrt'))));
  });

  test('--watch', async () => {
    const args = [CLI, 'render', piece('watched'), '-o', at('w.wav'), '--bits', '32f', '--watch'];
    const child = spawn(process.execPath, args, { env: commandEnv(), stdio: 'ignore' });
    onTestFinished(() => child.kill());
    const until = (gain) =>
      vi.waitFor(() => expectSourceTimes(gain, readWav(at('w.wav')).channels[0]), PATIENCE);
    await until(0.25);
    writeWav(at('watched/takes/a.wav'), [SOURCE.map((sample) => -sample)]);
    await until(-0.25);
  });

  test('the workstation, which draws it and finds its missing sounds', async () => {
    const { sounding, request, hub } = await startWorkstation(piece('live'));
    const until = (gain) =>
      vi.waitFor(async () => expectSourceTimes(gain, await leftOf(await sounding())), PATIENCE);
    const tile = await request('peaks', { sound: 'parts/inner.qrt', framesPerBin: 8192, tile: 0 });
    const high = Buffer.from(tile.base64, 'base64').readInt16LE(2) / 32767;
    expect(high).toBeCloseTo(0.5 * Math.max(...SOURCE), 3);
    put('live/parts/inner.qrt', playing('../takes/a.wav', 2));
    await until(1);
    renameSync(at('live/takes'), at('live/moved'));
    await vi.waitFor(() => expect(hub.state.sounds[0][1].isMissing).toBe(true), PATIENCE);
    await request('findMissingSounds', { folder: at('live') });
    expect(readFileSync(at('live/parts/inner.qrt'), 'utf8')).toBe(playing('../moved/a.wav', 2));
    await until(1);
  });

  test('the saving of an example as a copy', async () => {
    const { request } = await startWorkstation();
    const { path } = (await request('examples')).find(({ name }) => name === 'harbour.qrt');
    await request('openScript', { path });
    mkdirSync(at('mine'));
    await request('saveScript', { path: at('mine/harbour.qrt') });
    const mix = await loadMix(at('mine/harbour.qrt'));
    expect(mix.diagnostics).toEqual([]);
    expect(mix.sourcePaths).toContain(at('mine/sounds/sections/ripples.qrt'));
    expect(mix.sourcePaths.filter((each) => !each.startsWith(at('mine')))).toEqual([]);
  });

  test('a drop in a browser, and a request to edit it', async () => {
    const openAnother = vi.fn();
    const workstation = new Workstation({ openAnother });
    onTestFinished(() => workstation.close());
    await workstation.start(piece('edited'));
    const inner = at('edited/parts/inner.qrt');
    await workstation.handle('editSound', { number: 1 });
    expect(openAnother).toHaveBeenCalledWith(inner);
    const drop = (bytes) =>
      receiveFile([bytes], new URLSearchParams('name=inner.qrt'), workstation);
    expect(await drop(readFileSync(inner))).toBe(inner);
    await expect(drop(Buffer.from('another'))).rejects.toThrow('does not say where');
  });
});
