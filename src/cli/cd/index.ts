import type { Command } from 'commander';
import { addBurn } from './burn.ts';
import { addDriveCommands } from './drives.ts';
import { addImage } from './image.ts';
import { addDiscInfo } from './info.ts';
import { addRip } from './rip.ts';
import { addScan } from './scan.ts';

/** Each command loads the disc code only when it runs, to keep that out of every start-up. */
export function addCd(program: Command): void {
  const cd = program.command('cd').description('make, burn, describe and rip audio CDs');
  for (const add of [addImage, addBurn, addDiscInfo, addRip, addScan, addDriveCommands]) add(cd);
}
