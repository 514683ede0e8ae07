import type { Command } from 'commander';
import { countOf, formatClock } from '../score/literals.ts';
import { soundfileInfo } from '../soundfile/info.ts';
import { formatTable, printJson, warn } from './terminal.ts';

async function info(path: string, { json }: { json?: boolean }): Promise<void> {
  const sound = await soundfileInfo(path);
  for (const warning of sound.warnings) warn(`${path}: ${warning}`);
  if (json) return printJson(sound);
  const rows = [
    ['file', path],
    ['format', `${sound.container}, ${sound.encoding}`],
    ['rate', `${sound.rate} Hz`],
    ['channels', String(sound.channelCount)],
    ['length', `${formatClock(sound.seconds)} (${countOf(sound.frameCount, 'frame')})`],
  ];
  console.log(formatTable(rows));
}

export function addInfo(program: Command): void {
  program
    .command('info')
    .description('describe a soundfile')
    .argument('<file>', 'the soundfile')
    .option('--json', 'print JSON')
    .action(info);
}
