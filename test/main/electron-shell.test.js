// Runs the built main and preload files. The tests follow one another, as one run of the app.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { scratchFolder } from '../support/scratch.js';
import { startShell } from '../support/shell.js';
import { ROOT } from '../support/tools.js';
import { electronStandIn } from './electron-stand-in.js';

const { at } = scratchFolder();
const { main, preloadModule, seen, start } = electronStandIn();
vi.doMock('electron', () => main);

const page = {};
const events = [];
const request = async (name, params = {}) => (await page.qrt.request(name, params)).result;
const menuItem = (...labels) =>
  labels.reduce((menu, label) => menu.submenu.find((item) => item.label === label), {
    submenu: seen.menu,
  });

function cancellable() {
  const event = { preventDefault: () => Object.assign(event, { isPrevented: true }) };
  return event;
}

test('the module loads before the app is ready, and then opens one sandboxed window', async () => {
  writeFileSync(at('piece.qrt'), '// a piece\n');
  process.argv = ['electron', ROOT, '--some-switch', at('piece.qrt')];
  vi.spyOn(console, 'log').mockImplementation(() => undefined);
  await import(join(ROOT, 'dist/node/electron.js'));
  expect(seen.windows).toEqual([]);
  start();
  await vi.waitFor(() => expect(console.log).toHaveBeenCalledWith('qrt: the workstation is open'));

  const [window] = seen.windows;
  expect(window.options.webPreferences).toMatchObject({
    contextIsolation: true,
    sandbox: true,
    nodeIntegration: false,
  });
  const navigation = cancellable();
  window.webContents.emit('will-navigate', navigation);
  expect(navigation.isPrevented).toBe(true);
  expect(window.onWindowOpen()).toEqual({ action: 'deny' });
  seen.onPermission({}, 'media', (isGranted) => expect(isGranted).toBe(false));
});

test('the preload needs nothing but electron, and carries requests and events', async () => {
  const [window] = seen.windows;
  runInNewContext(readFileSync(window.options.webPreferences.preload, 'utf8'), {
    require: (name) => (name === 'electron' ? preloadModule(window, page) : expect.fail(name)),
  });
  expect(Object.keys(page.qrt)).toEqual(['request', 'onEvent', 'pathOf']);
  expect(page.qrt.pathOf({ name: 'a.wav' })).toBe('/dropped/a.wav');
  page.qrt.onEvent((event) => events.push(event));

  const { document } = await request('hello');
  expect(document.text).toBe('// a piece\n');
  const edits = [{ changes: [[0, '//'], 11] }];
  expect(await request('edit', { clientId: 'a', version: document.version, edits })).toBe(true);
  expect(events.map(({ type }) => type)).toContain('update');
});

test('the native menu follows the state, and sends its commands to the page', () => {
  expect(seen.menu.flatMap(({ label }) => label ?? []).join(' ')).toBe(
    'File Edit Soundfiles Playnotes Controls Options Window Help',
  );
  expect(menuItem('Edit', 'Undo').enabled).toBe(true);
  expect(menuItem('Edit', 'Redo').enabled).toBe(false);
  menuItem('File', 'Save').click();
  expect(events.at(-1)).toMatchObject({ type: 'command', command: 'save' });
});

test('file dialogs give their paths, or none when cancelled', async () => {
  const dialog = { title: 'Save', folder: at(), name: 'a.wav', extensions: ['wav'] };
  seen.answer = { canceled: true, filePath: '' };
  expect(await request('chooseFiles', { ...dialog, purpose: 'save' })).toEqual([]);
  seen.answer = { canceled: false, filePaths: ['/a.wav', '/b.wav'] };
  expect(await request('chooseFiles', { ...dialog, purpose: 'openMany' })).toHaveLength(2);
  expect(seen.dialogs.at(-1).properties).toEqual(['openFile', 'multiSelections']);
});

test('a detached tab gets a window, which closes without a question', async () => {
  await request('detach', { view: 'map' });
  const closing = cancellable();
  seen.windows[1].emit('close', closing);
  expect([seen.windows[1].query, closing.isPrevented]).toEqual([{ view: 'map' }, undefined]);
  seen.windows.pop().emit('closed');
});

test('closing the last window over unsaved work is left to the page', async () => {
  const closing = cancellable();
  seen.windows[0].emit('close', closing);
  expect([closing.isPrevented, seen.exitCode]).toEqual([true, undefined]);
  expect(events.at(-1)).toMatchObject({ type: 'command', command: 'quit' });
  await request('quit');
  expect(seen.exitCode).toBe(0);
});

test('where Electron cannot start, qrt says so in one line and serves the page', async () => {
  writeFileSync(at('electron'), '#!/bin/sh\necho "libnss3.so: not found" >&2\nexit 127\n');
  writeFileSync(at('xdg-open'), '#!/bin/sh\n');
  for (const name of ['electron', 'xdg-open']) chmodSync(at(name), 0o755);
  const shell = await startShell([], { env: { QRT_ELECTRON: at('electron'), PATH: at() } });
  await shell.stop();
  expect(shell.errors().split('\n')[0]).toBe(
    'qrt: Electron cannot start (libnss3.so: not found), so the workstation opens in a browser',
  );
});
