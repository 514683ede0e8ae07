import { type Command, Option } from 'commander';
import { countOf, formatClock } from '../../score/literals.ts';
import { SECTORS_PER_SECOND } from '../../soundfile/output-format.ts';
import { QrtError } from '../../system/errors.ts';
import type { BurnOptions } from '../../tools/disc/make-disc.ts';
import { withExamples } from '../options.ts';
import { confirm, reportLevel, runJob, showStatusLine, warn } from '../terminal.ts';
import {
  deviceOption,
  discInputOf,
  sourceArgument,
  speedOption,
  withSourceOptions,
} from './options.ts';

/** Without a terminal, nobody is there to do it. */
function askToReload(request: string): boolean {
  if (!process.stdin.isTTY) return false;
  showStatusLine('');
  console.error(`Please ${request}. QRt waits two minutes for it; Ctrl+C stops waiting.`);
  return true;
}

async function burn(
  paths: string[],
  { yes, ...options }: BurnOptions & { yes?: boolean },
): Promise<void> {
  const { burnDisc, describeBurn } = await import('../../tools/disc/make-disc.ts');
  const input = await discInputOf(paths);
  const ask: BurnOptions['confirm'] = ({ device, trackCount, sectorCount }) => {
    const size = `${countOf(trackCount, 'track')}, ${formatClock(sectorCount / SECTORS_PER_SECOND, 0)}`;
    return confirm(`${options.erase ? 'Erase the disc and burn' : 'Burn'} ${size} on ${device}?`);
  };
  const report = await runJob('burning', (controls) =>
    burnDisc(input, {
      ...options,
      ...controls,
      onWarning: warn,
      askToReload,
      async onRendered(rendered) {
        reportLevel(rendered);
        if (!rendered.clipping || yes || options.testWrite) return;
        if (!(await confirm('The mix clips. Burn it anyway?')))
          throw new QrtError('nothing was burned');
      },
      confirm: yes || options.testWrite ? undefined : ask,
    }),
  );
  if (!report) throw new QrtError('nothing was burned');
  console.error(describeBurn(report, options));
}

export function addBurn(cd: Command): void {
  withExamples(
    withSourceOptions(
      cd
        .command('burn')
        .description('burn a gapless disc, and read it back')
        .addArgument(sourceArgument())
        .addOption(deviceOption())
        .addOption(speedOption('$CDR_SPEED or the fastest'))
        .option('-y, --yes', 'do not ask first')
        .option('--test-write', 'go through the motions with the laser off')
        .addOption(new Option('--dummy').hideHelp().implies({ testWrite: true }))
        .option('--track-at-once', 'with two seconds between tracks, and no CD-TEXT or indices')
        .addOption(new Option('--tao').hideHelp().implies({ trackAtOnce: true }))
        .option('--erase', 'erase a CD-RW that is not blank')
        .option('--eject', 'eject the disc afterwards')
        .option('--no-verify', 'do not read the disc back')
        .option('--no-underrun-protection', 'fail, rather than pause, if the data runs out'),
    ).action(burn),
    'qrt cd burn album.qrt --speed 8',
    'qrt cd burn album.qrt --device virtual:rehearsal.cue',
  );
}
