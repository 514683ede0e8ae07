import type { Command } from 'commander';
import { listDevices } from '../engine/devices.ts';
import { countOf } from '../score/literals.ts';
import { QrtError } from '../system/errors.ts';
import { formatTable, printJson } from './terminal.ts';

async function devices({ json }: { json?: boolean }): Promise<void> {
  const found = await listDevices();
  if (json) return printJson(found);
  if (found.length === 0) {
    throw new QrtError('there is no sound device; connect one, or start the sound server');
  }
  const rows = found.map(({ name, hostApi, channelCount, defaultRate, isDefault }) => [
    name,
    hostApi,
    countOf(channelCount, 'channel'),
    `${defaultRate} Hz`,
    isDefault ? '(default)' : '',
  ]);
  console.log(formatTable(rows, [2, 3]));
}

export function addDevices(program: Command): void {
  program
    .command('devices')
    .description('list the sound devices that can play')
    .option('--json', 'print JSON')
    .action(devices);
}
