import type { Command } from 'commander';
import { QrtError } from '../../system/errors.ts';
import { confirm, formatTable, printJson } from '../terminal.ts';
import { deviceOption } from './options.ts';

interface Flags {
  readonly device?: string;
  readonly json?: boolean;
  readonly full?: boolean;
  readonly yes?: boolean;
}

const ABILITIES = {
  discAtOnce: 'disc-at-once',
  cdText: 'CD-TEXT',
  testWrite: 'test write',
  underrunProtection: 'underrun protection',
  c2Pointers: 'C2 pointers',
} as const;

async function drives({ device, json }: Flags): Promise<void> {
  const { BUSY_DRIVE, describeDrive, describeMedium, listDrives } = await import(
    '../../cd/devices.ts'
  );
  const found = device ? [await describeDrive(device)] : await listDrives();
  if (json) return printJson(found);
  if (found.length === 0)
    console.error('there is no CD drive; "--device virtual:disc.cue" rehearses without one');
  for (const { device: name, capabilities, medium, error, isBusy } of found) {
    const abilities = Object.entries(ABILITIES).filter(
      ([key]) => capabilities?.[key as keyof typeof ABILITIES],
    );
    const speed = capabilities?.maxWriteSpeed;
    const writes = speed ? `up to ${speed}×` : 'yes';
    const rows = capabilities
      ? [
          [name, capabilities.model],
          ['  writes', capabilities.canWrite ? writes : 'no'],
          ['  has', abilities.map(([, words]) => words).join(', ')],
          ['  disc', describeMedium(medium)],
        ]
      : [[name, isBusy ? BUSY_DRIVE : (error ?? '')]];
    console.log(formatTable(rows));
  }
}

async function blank({ device, full, yes }: Flags): Promise<void> {
  const { withDrive } = await import('../../cd/devices.ts');
  const { blankDisc } = await import('../../cd/burn/burn.ts');
  await withDrive(device, 'write', async (drive) => {
    if (!yes && !(await confirm(`Erase the disc in ${drive.name}?`)))
      throw new QrtError('nothing was erased');
    await blankDisc(drive, { full });
    console.error(`erased the disc in ${drive.name}`);
  });
}

async function eject({ device }: Flags): Promise<void> {
  const { withDrive } = await import('../../cd/devices.ts');
  await withDrive(device, 'read', (drive) => drive.eject());
}

export function addDriveCommands(cd: Command): void {
  cd.command('drives')
    .description('list the drives, what they can do, and their discs')
    .option('--device <drive>', 'only this one')
    .option('--json', 'print JSON')
    .action(drives);
  cd.command('blank')
    .description('erase a CD-RW')
    .addOption(deviceOption())
    .option('--full', 'all of it, and not just its table of contents')
    .option('-y, --yes', 'do not ask first')
    .action(blank);
  cd.command('eject').description('open the tray').addOption(deviceOption()).action(eject);
}
