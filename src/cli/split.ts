import type { Command } from 'commander';
import { countOf, formatClock } from '../score/literals.ts';
import type { SplitOptions } from '../tools/split/split.ts';
import {
  decibelValue,
  rawOption,
  streamOption,
  timeValue,
  wholeValue,
  withExamples,
} from './options.ts';
import { formatTable, printJson, runJob, warn } from './terminal.ts';

async function split(
  input: string,
  { json, ...options }: SplitOptions & { json?: boolean },
): Promise<void> {
  const { splitRecording } = await import('../tools/split/split.ts');
  const report = await runJob('listening', (controls) =>
    splitRecording(input, { ...options, ...controls }),
  );
  const { pieces, silences, threshold, paths, warnings } = report;
  for (const warning of warnings) warn(warning);
  if (json) return printJson(report);
  const rows = [
    ...pieces.map((piece, place) => ({ ...piece, name: `piece ${place + 1}` })),
    ...silences.map((silence) => ({ ...silence, name: 'silence' })),
  ].sort((a, b) => a.end - b.end);
  const cells = rows.map(({ name, start, end }) => [
    name,
    ...[start, end, end - start].map((time) => formatClock(time, options.attacks ? 3 : 2)),
  ]);
  console.log(formatTable([['', 'from', 'to', 'length'], ...cells], [1, 2, 3]));
  const outcome = options.attacks
    ? countOf(pieces.length, 'slice')
    : `silence is below ${threshold} dB`;
  console.error(`${outcome}${paths.length > 0 ? `; wrote ${paths.join(', ')}` : ''}`);
}

export function addSplit(program: Command): void {
  withExamples(
    program
      .command('split')
      .description('find the silences or the attacks in a recording, and cut it there')
      .argument('<file>', 'the recording')
      .option(
        '-o, --output <path>',
        'a .qrt script; or a soundfile name or a folder, for the pieces',
      )
      .option(
        '--threshold <dB>',
        "the level of silence; just above the recording's noise by default",
        decibelValue,
      )
      .option('--delay <time>', 'how long a silence must last; 1 s by default', timeValue)
      .option('--min-length <time>', 'shorter pieces join a neighbour; 4 s by default', timeValue)
      .option('--attacks', 'cut at attacks instead of silences')
      .option('--sensitivity <0-100>', 'to attacks; 50 by default', wholeValue(0, 100))
      .addOption(rawOption())
      .addOption(streamOption())
      .option('--json', 'print JSON')
      .action(split),
    'qrt split side-a.wav -o side-a.qrt',
    'qrt split side-a.wav -o songs/ --threshold -45 --delay 2',
    'qrt split drums.wav --attacks -o drums.qrt',
  );
}
