import { copyFile, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { renderToFile } from '../../engine/render/mixdown.ts';
import { namesScript } from '../../score/sound-extensions.ts';
import { causeOf, QrtError } from '../../system/errors.ts';
import { launch, splitCommand } from '../../system/launch.ts';
import { refuseToReplace, writeOutputFile } from '../../system/output-file.ts';
import type { Hub } from '../hub.ts';
import type { Driver } from '../playing/driver.ts';
import { noteAlone, soundfileInRow } from '../playing/playables.ts';

/** Opens soundfiles and rendered notes in the user's own sound editor. */
export class ExternalEditor {
  private readonly notePaths = new Set<string>();

  constructor(
    private readonly hub: Hub,
    private readonly driver: Driver,
  ) {}

  /** A script goes to `openScript`, even if it has errors. */
  async editSound(number: number, openScript: (path: string) => Promise<void>): Promise<void> {
    const key = (await this.driver.draft()).score.setup.sounds.get(number)?.key;
    const path = key && this.driver.sounds.fileOf(key);
    if (path && namesScript(path)) await openScript(path);
    else await this.open((await soundfileInRow(this.driver, number)).path);
  }

  /** Resolves when the editor has closed. The file then waits for `settleNote`. */
  async editNote(line: number): Promise<{ id: string }> {
    const { mix, from } = await noteAlone(this.driver, line);
    const path = join(await mkdtemp(join(tmpdir(), 'qrt-')), `line-${line}.wav`);
    this.notePaths.add(path);
    try {
      await renderToFile(mix, path, { from, bits: '32f' });
      await (await this.open(path)).exited;
      return { id: path };
    } catch (error) {
      await this.settleNote(path);
      throw error;
    }
  }

  async settleNote(id: string, keepAt?: string): Promise<void> {
    if (!this.notePaths.has(id)) throw new QrtError('that note is no longer being edited');
    if (keepAt) {
      await refuseToReplace(keepAt, this.driver.sounds.paths);
      await writeOutputFile(keepAt, (temporaryPath) => copyFile(id, temporaryPath));
      this.hub.log('info', `saved the edited note as ${keepAt}`);
    }
    this.notePaths.delete(id);
    await rm(dirname(id), { recursive: true, force: true });
  }

  private async open(path: string): ReturnType<typeof launch> {
    const [program = '', ...args] = splitCommand(this.hub.state.settings.soundEditor);
    try {
      const child = await launch(program, [...args, path]);
      this.hub.log('info', `opened ${path} in ${program}`);
      return child;
    } catch (error) {
      const advice = 'choose another under Options > Fonts and Sound Editor';
      throw new QrtError(
        `cannot start the sound editor "${program}": ${causeOf(error)}; ${advice}`,
      );
    }
  }
}
