import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { makeTemporaryFolder } from '../../system/temporary-folder.ts';

/** For files that last as long as the workstation does. It is made when first needed. */
export class ScratchFolder {
  private path: Promise<string> | undefined;

  async subfolder(name: string): Promise<string> {
    this.path ??= makeTemporaryFolder();
    const folder = join(await this.path, name);
    await mkdir(folder, { recursive: true });
    return folder;
  }

  async remove(): Promise<void> {
    await this.path
      ?.then((path) => rm(path, { recursive: true, force: true }))
      .catch(() => undefined);
  }
}
