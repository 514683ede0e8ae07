import { type Command, Option } from 'commander';
import { RIP_FORMATS } from '../../cd/image/file-types.ts';
import type { RipChoices } from '../../cd/rip/rip.ts';
import { QrtError } from '../../system/errors.ts';
import type { DiscOptions } from '../../tools/disc/read-disc.ts';
import { bitrateOption, wholeValue, withExamples } from '../options.ts';
import { formatTable, printJson, runJob, warn } from '../terminal.ts';
import { deviceOption, lookupOptions, speedOption } from './options.ts';

type Flags = DiscOptions & RipChoices & { output: string; json?: boolean };

const MAX_DOUBTS_SHOWN = 5;

async function rip(span: string | undefined, { output, json, ...options }: Flags): Promise<void> {
  const { ripCd } = await import('../../tools/disc/read-disc.ts');
  const { describeDoubt, verdictOf } = await import('../../cd/rip/rip-log.ts');
  const report = await runJob('ripping', (controls) =>
    ripCd(output, { ...options, span, ...controls, onWarning: warn }),
  );
  const rows = report.tracks.map((track) => [
    track.path,
    verdictOf(track, options),
    track.accurateRipV2 ?? '',
  ]);
  if (json) printJson(report);
  else console.log(formatTable(rows));
  for (const track of report.tracks) {
    for (const doubt of track.doubts.slice(0, MAX_DOUBTS_SHOWN))
      warn(`track ${track.number} at ${describeDoubt(track, doubt)}`);
  }
  if (report.tracks.some(({ doubts }) => doubts.some(({ reason }) => reason === 'padded')))
    warn('--overread asks the drive for the padded frames, but freezes some drives');
  if (report.isDoubtful)
    throw new QrtError(`the rip is in doubt; ${report.logPath} lists every place`);
}

export function addRip(cd: Command): void {
  const command = cd
    .command('rip')
    .description('copy tracks from a disc or an image, reading until every sample is sure')
    .argument('[span]', 'as 3, 2-4, 1,5 or "1[0:30]-1[1:10.25]"; 0 is hidden audio')
    .addOption(deviceOption())
    .option('-o, --output <folder>', 'where the files go', '.')
    .addOption(new Option('--format <name>', 'wav by default').choices(RIP_FORMATS))
    .addOption(bitrateOption())
    .option('--single', 'one file and a cue sheet, in place of a file a track')
    .option('--inf', "add cdda2wav's .inf files")
    .option('--offset <frames>', "the drive's read offset correction", wholeValue(-20_000, 20_000))
    .option('--overread', 'follow the offset past the edge of the disc; some drives freeze')
    .addOption(speedOption())
    .option('--deemphasis', 'filter the tracks that are flagged as pre-emphasised')
    .option('--no-hidden', 'leave out audio before track 1')
    .option('--no-verify', 'read each sector once')
    .option(
      '--retries <count>',
      'the most times to read a stretch again; 30 by default',
      wholeValue(0, 200),
    )
    .option(
      '--cache-sectors <count>',
      "the most the drive's cache holds; 1200 by default",
      wholeValue(0, 20_000),
    )
    .option('--json', 'print the report as JSON')
    .action(rip);
  for (const option of lookupOptions()) command.addOption(option);
  withExamples(
    command,
    'qrt cd rip -o sounds --offset 667',
    'qrt cd rip 2-4 --device disc.cue --format aiff',
  );
}
