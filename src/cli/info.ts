import type { Command } from 'commander';
import { describeSoundfile } from '../engine/sounds/soundfile-info.ts';
import { countOf, formatClock } from '../score/literals.ts';
import type { OpenOptions } from '../soundfile/open-soundfile.ts';
import { soundfileInfo } from '../tools/info.ts';
import { rawOption, streamOption } from './options.ts';
import { withInputFile } from './pipes.ts';
import { formatTable, printJson, warn } from './terminal.ts';

async function info(
  file: string,
  { json, ...options }: OpenOptions & { json?: boolean },
): Promise<void> {
  const sound = await withInputFile(file, undefined, async (path, name) => ({
    ...(await soundfileInfo(path, { ...options, name })),
    path: name,
  }));
  for (const warning of sound.warnings) warn(`${sound.path}: ${warning}`);
  if (json) return printJson(sound);
  const rows = describeSoundfile(sound).toSpliced(
    1,
    0,
    ['rate', `${sound.rate} Hz`],
    ['channels', String(sound.channelCount)],
    ['length', `${formatClock(sound.seconds)} (${countOf(sound.frameCount, 'frame')})`],
  );
  console.log(formatTable([['file', sound.path], ...rows]));
}

export function addInfo(program: Command): void {
  program
    .command('info')
    .description('describe a soundfile and its metadata')
    .argument('<file>', 'the soundfile or script, or - for standard input')
    .option('--json', 'print JSON')
    .addOption(rawOption())
    .addOption(streamOption())
    .action(info);
}
