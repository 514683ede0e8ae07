// Runs a workstation on a scratch folder, in either shell, with a fake sound device.
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron, test as base, expect } from '@playwright/test';
import { floatsOf, signal, split, writeWav } from '../../test/support/audio.js';
import { startShell } from '../../test/support/shell.js';
import { fakePortAudio, ROOT } from '../../test/support/tools.js';

export { expect };

/** Sound 1 is 10 s of the value 0.5, and sound 2 is 2 s of 0.25. */
export const SETUP = 'sound(1, "half.wav")\nsound(2, "quarter.wav")\n';

export class Workstation {
  folder = realpathSync(mkdtempSync(join(tmpdir(), 'qrt-e2e-')));
  pageErrors = [];

  constructor(context, isElectron) {
    Object.assign(this, { context, isElectron });
    mkdirSync(this.at('home'));
    writeWav(this.at('half.wav'), [signal(441_000, () => 0.5)], { bits: '16' });
    writeWav(this.at('quarter.wav'), [signal(88_200, () => 0.25)], { bits: '16' });
  }

  at(...names) {
    return join(this.folder, ...names);
  }

  /** Opens a script of `SETUP` and these lines. */
  open(lines, setup = SETUP) {
    writeFileSync(this.at('piece.qrt'), setup + lines);
    return this.start('piece.qrt');
  }

  async start(...args) {
    const env = {
      QRT_HOME: this.at('home'),
      QRT_PORTAUDIO: this.env?.QRT_PORTAUDIO ?? fakePortAudio(),
      FAKE_AUDIO_CAPTURE: this.at('capture'),
      FAKE_AUDIO_UNPLUG: this.at('unplugged'),
      ...this.env,
    };
    if (this.isElectron) {
      const options = { args: [ROOT, ...args], cwd: this.folder, env: { ...process.env, ...env } };
      this.electron = await _electron.launch(options);
      this.page = await this.electron.firstWindow();
    } else {
      this.shell = await startShell([...args, '--browser', '--no-open'], { cwd: this.folder, env });
      this.page = await this.context.newPage();
      await this.page.goto(this.shell.url);
    }
    this.page.on('pageerror', (error) => this.pageErrors.push(error.stack));
    await this.page.getByRole('tablist', { includeHidden: true }).waitFor();
    return this.page;
  }

  async stop(signalName) {
    await this.shell?.stop(signalName);
    this.electron?.process().kill(signalName);
    await this.page?.close();
  }

  button(name) {
    return this.page.getByRole('button', { name, exact: true });
  }

  tab(name) {
    return this.page.getByRole('tab', { name }).click();
  }

  get editor() {
    return this.page.getByRole('textbox', { name: 'Playnote editor' });
  }

  get log() {
    return this.page.getByRole('log');
  }

  get notice() {
    return this.page.getByRole('status', { name: 'Notice' });
  }

  async menu(title, label) {
    if (this.isElectron) {
      const choose = ({ Menu }, path) =>
        path
          .reduce(
            (menu, name) => (menu.submenu ?? menu).items.find((item) => item.label === name),
            Menu.getApplicationMenu(),
          )
          .click();
      return this.electron.evaluate(choose, [title, label]);
    }
    await this.page.getByRole('menuitem', { name: title, exact: true }).click();
    await this.page.getByRole('menu').getByText(label).click();
    await this.page.getByRole('menu').waitFor({ state: 'hidden' });
  }

  /** Runs something that asks for a file, and answers with this name in the folder. */
  async choosing(name, action) {
    const path = this.at(name);
    await this.electron?.evaluate(({ dialog }, filePath) => {
      dialog.showOpenDialog = async () => ({ filePaths: [filePath] });
      dialog.showSaveDialog = async () => ({ filePath });
    }, path);
    await action();
    if (this.isElectron) return;
    const field = this.page.getByRole('dialog').getByRole('textbox', { name: 'Name' });
    await field.fill(path);
    await field.press('Enter');
    await field.waitFor({ state: 'hidden' });
  }

  async fill(label, text) {
    const field = this.page.getByRole('textbox', { name: label, exact: true });
    await field.fill(text);
    await field.press('Enter');
  }

  /** Types over the first place in the editor that has `old`. */
  async retype(old, text) {
    await this.editor.focus();
    await this.editor.evaluate((content, wanted) => {
      const walker = document.createTreeWalker(content, NodeFilter.SHOW_TEXT);
      const places = [];
      while (walker.nextNode()) {
        for (let index = 0; index < walker.currentNode.length; index++)
          places.push([walker.currentNode, index]);
      }
      const start = content.textContent.indexOf(wanted);
      const [endNode, endIndex] = places[start + wanted.length - 1];
      const isTaken = new Promise((resolve) =>
        document.addEventListener('selectionchange', () => setTimeout(resolve), { once: true }),
      );
      getSelection().setBaseAndExtent(...places[start], endNode, endIndex + 1);
      return isTaken;
    }, old);
    await this.page.keyboard.type(text);
  }

  /** Saves, and checks the file, less the setup that it began with. */
  async expectScript(lines, setup = SETUP) {
    await expect(async () => {
      await this.page.keyboard.press('ControlOrMeta+s');
      await expect
        .poll(() => readFileSync(this.at('piece.qrt'), 'utf8'), { timeout: 600, intervals: [30] })
        .toBe(setup + lines);
    }).toPass({ timeout: 10_000, intervals: [0] });
  }

  /** The left and right channels of what the device has been given since it was last opened. */
  heard() {
    return split(
      floatsOf(existsSync(this.at('capture')) ? readFileSync(this.at('capture')) : Buffer.alloc(0)),
    );
  }

  async expectToHear(left, right = left) {
    const latest = () => this.heard().map((channel) => channel.at(-1));
    await expect
      .poll(latest, { intervals: [30] })
      .toEqual([expect.closeTo(left, 3), expect.closeTo(right, 3)]);
  }

  backups() {
    const folder = this.at('home/state/backups');
    const names = existsSync(folder)
      ? readdirSync(folder).filter((name) => name.endsWith('.bk'))
      : [];
    return names.map((name) => readFileSync(join(folder, name), 'utf8'));
  }

  /** Drops files from the folder on an element, as the desktop would. */
  async drop(names, target, position = { x: 20, y: 60 }) {
    const box = await target.boundingBox();
    const session = await this.page.context().newCDPSession(this.page);
    const data = { items: [], files: names.map((name) => this.at(name)), dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop']) {
      await session.send('Input.dispatchDragEvent', {
        type,
        data,
        x: box.x + position.x,
        y: box.y + position.y,
      });
    }
  }
}

export const test = base.extend({
  async qrt({ context }, use, { project }) {
    const workstation = new Workstation(context, project.name === 'electron');
    await use(workstation);
    await workstation.stop();
    rmSync(workstation.folder, { recursive: true, force: true });
    expect(workstation.pageErrors).toEqual([]);
  },
});
