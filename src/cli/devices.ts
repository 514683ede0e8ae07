import type { Command } from 'commander';
import { listDevices, listHostApis } from '../engine/play/devices.ts';
import { countOf, listOf } from '../score/literals.ts';
import { QrtError } from '../system/errors.ts';
import { hostApiOption } from './options.ts';
import { formatTable, printJson } from './terminal.ts';

async function devices({ json, hostApi }: { json?: boolean; hostApi?: string }): Promise<void> {
  const found = await listDevices({ hostApi });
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
  const others = (await listHostApis()).filter(
    (name) => !found.some((each) => each.hostApi === name),
  );
  if (others.length > 0)
    console.error(`--host-api also takes ${listOf(others.map((name) => `"${name}"`))}`);
}

export function addDevices(program: Command): void {
  program
    .command('devices')
    .description('list the sound devices that can play')
    .addOption(hostApiOption())
    .option('--json', 'print JSON')
    .action(devices);
}
