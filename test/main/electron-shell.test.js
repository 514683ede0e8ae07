// Runs the built main and preload files. The tests follow one another, as one run of the app.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { scratchFolder } from '../support/scratch.js';
import { startShell } from '../support/shell.js';
import { ROOT } from '../support/tools.js';
import { electronStandIn } from './electron-stand-in.js';

const { at } = scratchFolder();
const folders = {};
const { main, preloadModule, pressUnhandled, seen, start } = electronStandIn(folders);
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
  Object.assign(folders, { home: at(), documents: at('Dokumente') });
  mkdirSync(folders.documents);
  vi.stubEnv('HOME', at());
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
    'File Edit Soundfiles Playnotes Tracks Controls Options Window Help',
  );
  expect(menuItem('Edit', 'Undo').enabled).toBe(true);
  expect(menuItem('Controls', 'Stop').enabled).toBe(false);
  menuItem('File', 'Save').click();
  expect(events.at(-1)).toMatchObject({ type: 'command', command: 'save' });
});

const EDIT_KEYS = { Z: 'undo', 'Shift+Z': 'redo', X: 'cut', C: 'copy', V: 'paste', A: 'selectAll' };

test('F10 pops up the menus, and Shift+F10 is left to the page', () => {
  const [window] = seen.windows;
  for (const shift of [true, false]) {
    window.webContents.emit('before-input-event', cancellable(), {
      type: 'keyDown',
      key: 'F10',
      shift,
    });
    expect(seen.menuIn).toBe(shift ? undefined : window);
  }
});

/** The commands that reach the page when these keys are let through. */
function commandsFrom(keys, platform) {
  events.length = 0;
  for (const key of keys) pressUnhandled(`CommandOrControl+${key}`, platform);
  return events.map(({ command }) => command);
}

test('on macOS alone, Edit keys come back to the page, even with nothing in the script to redo', () => {
  expect(commandsFrom(Object.keys(EDIT_KEYS), 'win32')).toEqual([]);
  expect(commandsFrom(Object.keys(EDIT_KEYS), 'darwin')).toEqual(Object.values(EDIT_KEYS));
  expect(seen.roles).toEqual([]);
});

test("a system dialog's fields get the Edit keys, and nothing reaches the script behind it", async () => {
  let answer;
  seen.answer = new Promise((resolve) => {
    answer = resolve;
  });
  const asked = { purpose: 'save', title: 'Save', folder: at(), extensions: [] };
  const choosing = request('chooseFiles', asked);
  expect(commandsFrom([...Object.keys(EDIT_KEYS), 'N', 'T'], 'darwin')).toEqual([]);
  expect(seen.roles).toEqual(Object.values(EDIT_KEYS));
  main.app.emit('open-file', cancellable(), at('other.qrt'));
  expect(events.map(({ type }) => type)).toEqual(['log']);
  answer({ canceled: true });
  await choosing;
  expect(commandsFrom(['T'], 'darwin')).toEqual(['muteAll']);
});

test('file dialogs give their paths, or none when cancelled', async () => {
  const dialog = { title: 'Save', folder: at(), name: 'a.wav', extensions: ['wav'] };
  seen.answer = { canceled: true, filePath: '' };
  expect(await request('chooseFiles', { ...dialog, purpose: 'save' })).toEqual([]);
  seen.answer = { canceled: false, filePaths: ['/a.wav', '/b.wav'] };
  expect(await request('chooseFiles', { ...dialog, purpose: 'openMany' })).toHaveLength(2);
  expect(seen.dialogs.at(-1).properties).toEqual(['openFile', 'multiSelections']);
});

test('from an AppImage, a nested script is opened by that file', async () => {
  writeFileSync(at('QRt.AppImage'), `#!/bin/sh\necho "$1" > "${at('launched')}"\n`, {
    mode: 0o755,
  });
  writeFileSync(at('inner.qrt'), 'sound(1, null)\n');
  const { document } = await request('hello');
  const changes = [[0, 'sound(1, "inner.qrt")', ''], document.text.length];
  await request('edit', { clientId: 'a', version: document.version, edits: [{ changes }] });
  vi.stubEnv('APPIMAGE', at('QRt.AppImage'));
  main.app.isPackaged = true;
  await vi.waitFor(async () => expect((await request('hello')).state.sounds).toHaveLength(1));
  await request('editSound', { number: 1 });
  main.app.isPackaged = false;
  await vi.waitFor(() => expect(readFileSync(at('launched'), 'utf8')).toBe(`${at('inner.qrt')}\n`));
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
});

test("an untitled script's dialogs start in the folder that the system names", async () => {
  await request('newScript');
  const { folder } = (await request('hello')).state.file;
  await request('chooseFiles', { purpose: 'save', title: '', folder, name: 'a', extensions: [] });
  expect(seen.dialogs.at(-1).defaultPath).toBe(at('Dokumente/a'));
});

test('Quit ends the app', async () => {
  await request('quit');
  expect(seen.exitCode).toBe(0);
});

/** What `qrt` prints before it serves the page, with these shell scripts as its only programs. */
async function complaintsWith(programs, env = { QRT_ELECTRON: at('electron') }) {
  for (const [name, text] of Object.entries({ ...programs, 'xdg-open': '', open: '' })) {
    writeFileSync(at(name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  }
  const shell = await startShell([], { env: { ...env, PATH: at() } });
  await shell.stop();
  return shell.errors().split('\n');
}

test('where Electron cannot start, qrt says so in one line and serves the page', async () => {
  const [line] = await complaintsWith({ electron: 'echo "libnss3.so: not found" >&2; exit 127' });
  expect(line).toBe(
    'qrt: Electron cannot start (libnss3.so: not found), so the workstation opens in a browser',
  );
});

test("where Ubuntu's sandbox rule stops Electron, qrt gives the remedy", async () => {
  const electron = 'echo "FATAL: The SUID sandbox helper binary was found, but" >&2; exit 133';
  const helper = `'${at('chrome-sandbox')}'`;
  expect((await complaintsWith({ electron }))[1]).toBe(
    `qrt: for a window of its own, run: sudo chown root ${helper} && sudo chmod 4755 ${helper}`,
  );
});

test('an Intel Node under Rosetta is caught before Electron is fetched', async () => {
  const pose = `Object.defineProperties(process, { platform: { value: 'darwin' }, arch: { value: 'x64' } });`;
  writeFileSync(at('intel-mac.cjs'), pose);
  const env = { NODE_OPTIONS: `--require "${at('intel-mac.cjs')}"` };
  const [reason, remedy] = await complaintsWith({ sysctl: 'echo 1' }, env);
  expect(reason).toContain('under Rosetta');
  expect(remedy).toContain('install Node for Apple Silicon');
});
