import { on, once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import WebSocket from 'ws';
import { addonFor } from '../../scripts/cross.js';
import { audioOfWav, cdWav, noiseSectors } from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';
import { ffmpeg } from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';
import { differenceOf, example, ROUNDING_PEAK_DB, STRETCH_RMS_DB, STRETCHED } from './pieces.js';
import { LACKS_WINE, onZ, windowsIn } from './wine.js';

const { at, folder, qrt } = scratchFolder();
const windows = windowsIn(folder);
const NOISE = noiseSectors(30);
const EXACT = ['--bits', '16', '--no-dither'];
const playing = (path) => `sound(1, "${path}")\nplaynote(snd=1)\n`;

async function renderOnBoth(script, name) {
  expect(qrt(['render', script, '-o', `${name}-here.wav`]).status).toBe(0);
  await windows.succeed('render', onZ(script), '-o', `${name}-there.wav`);
  return [at(`${name}-there.wav`), at(`${name}-here.wav`)];
}

describe.skipIf(LACKS_WINE || lacks('sox', 'ffmpeg'))('on Windows', () => {
  test('the kernels pass their check', async () => {
    const result = await windows.run(join(addonFor('windows'), '../kernel-check.exe'));
    expect(result).toMatchObject({ status: 0, stdout: expect.stringContaining('portable') });
  });

  test('an example renders as it does here', async () => {
    const renders = await renderOnBoth(example('lanterns.qrt'), 'lanterns');
    expect(differenceOf(...renders).peak).toBeLessThan(ROUNDING_PEAK_DB);
  });

  test('so does a stretched note', async () => {
    writeFileSync(at('stretched.qrt'), STRETCHED);
    const renders = await renderOnBoth(at('stretched.qrt'), 'stretched');
    expect(differenceOf(...renders).rms).toBeLessThan(STRETCH_RMS_DB);
  });

  test('compressed sounds are decoded as they are here', async () => {
    const notes = ['flac', 'mp3', 'ogg', 'opus', 'm4a'].map((type, index) => {
      ffmpeg('-i', example('sounds/tine.wav'), at(`tine.${type}`));
      return `sound(${index + 1}, "tine.${type}")\nplaynote(snd=${index + 1}, at=${index})\n`;
    });
    writeFileSync(at('compressed.qrt'), notes.join(''));
    const [there, here] = await renderOnBoth(at('compressed.qrt'), 'compressed');
    expect(readFileSync(there).equals(readFileSync(here))).toBe(true);
  });

  test.each([
    ['spaces and accents', ['Études de nuit', '夜 № 2']],
    ['over 260 characters', Array(6).fill('a folder with a long name, '.repeat(2).trim())],
  ])('paths may have %s', async (_, folders) => {
    mkdirSync(at(...folders), { recursive: true });
    writeFileSync(at(...folders, 'bruit à.wav'), cdWav(NOISE));
    writeFileSync(at(...folders, 'pièce.qrt'), playing('bruit à.wav'));
    const onW = (name) => ['W:', ...folders, name].join('\\');
    await windows.succeed('render', onW('pièce.qrt'), ...EXACT, '-o', onW('mixé 1.wav'));
    expect(audioOfWav(readFileSync(at(...folders, 'mixé 1.wav'))).equals(NOISE)).toBe(true);
  });

  test('a script names a sound on another drive, with either slash', async () => {
    writeFileSync(at('noise.wav'), cdWav(NOISE));
    for (const [index, path] of ['W:\\noise.wav', 'w:/noise.wav'].entries()) {
      writeFileSync(at('far.qrt'), playing(path));
      await windows.succeed('render', onZ(at('far.qrt')), ...EXACT, '-o', `W:far${index}.wav`);
      expect(audioOfWav(readFileSync(at(`far${index}.wav`))).equals(NOISE)).toBe(true);
    }
  });

  test('the browser shell opens a script, reaches other drives, and saves', async () => {
    writeFileSync(at('première.qrt'), '// één\r\n');
    const shell = windows.start('W:\\première.qrt', '--browser', '--no-open');
    await vi.waitFor(() => expect(shell.stdout(), shell.stderr()).toMatch(/^http.*\n/), 60_000);
    const url = new URL(shell.stdout().trim());
    expect(await (await fetch(url)).text()).toContain('<title>');
    const socket = new WebSocket(`ws://${url.host}${url.pathname}socket`, { origin: url.origin });
    await once(socket, 'open');
    const request = async (name, params = {}) => {
      socket.send(JSON.stringify({ id: 1, name, params }));
      for await (const [message] of on(socket, 'message')) {
        const { reply } = JSON.parse(message);
        if (reply?.error) throw new Error(reply.error);
        if (reply) return reply.result;
      }
    };

    const { text, version } = (await request('hello')).document;
    expect(text).toBe('// één\n');
    const edits = [{ changes: [text.length, [0, '// twee', '']] }];
    await request('edit', { clientId: 'test', version, edits });
    await request('saveScript');
    expect(readFileSync(at('première.qrt'), 'utf8')).toBe('// één\r\n// twee\r\n');

    mkdirSync(at('Mes pièces'));
    const top = await request('listFolder', { path: 'w:' });
    expect(top).toMatchObject({ path: 'w:\\', parent: null, separator: '\\' });
    const folders = top.entries.filter(({ isFolder }) => isFolder).map(({ name }) => name);
    expect(folders).toEqual(expect.arrayContaining(['C:\\', 'Z:\\', 'Mes pièces']));
    expect(folders).not.toContain('W:\\');
    await request('saveScript', { path: 'W:\\Mes pièces\\copie.qrt' });
    expect(readFileSync(at('Mes pièces/copie.qrt'), 'utf8')).toContain('// twee');

    socket.send(JSON.stringify({ id: 2, name: 'quit', params: {} }));
    expect((await shell.ended).status).toBe(0);
  });
});
