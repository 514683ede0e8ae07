import type { Hub } from '../hub.ts';
import type { Driver } from '../playing/driver.ts';
import type { Transport } from '../playing/transport.ts';
import type { ScratchFolder } from '../sounds/scratch-folder.ts';
import type { SoundTable } from '../sounds/sound-table.ts';
import type { Jobs } from './jobs.ts';

/** The parts of the workstation that its tools use. */
export interface Services {
  readonly hub: Hub;
  readonly driver: Driver;
  readonly jobs: Jobs;
  readonly sounds: SoundTable;
  readonly transport: Transport;
  readonly scratch: ScratchFolder;
}
