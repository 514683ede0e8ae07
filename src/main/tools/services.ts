import type { Driver } from '../driver.ts';
import type { Hub } from '../hub.ts';
import type { Jobs } from '../jobs.ts';
import type { ScratchFolder } from '../scratch-folder.ts';
import type { SoundTable } from '../sound-table.ts';
import type { Transport } from '../transport.ts';

/** The parts of the workstation that its tools use. */
export interface Services {
  readonly hub: Hub;
  readonly driver: Driver;
  readonly jobs: Jobs;
  readonly sounds: SoundTable;
  readonly transport: Transport;
  readonly scratch: ScratchFolder;
}
