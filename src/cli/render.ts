import { type Command, Option } from 'commander';
import type { Mix } from '../engine/mix.ts';
import { type FileRenderOptions, renderToFile } from '../engine/render.ts';
import { renderStems } from '../engine/stems.ts';
import { FORMAT_NAMES, OUTPUT_FORMATS, outputFormatOf } from '../soundfile/output-format.ts';
import { UsageError } from '../system/errors.ts';
import { type JobControls, partOf } from '../system/job.ts';
import {
  bitsOption,
  ditherOption,
  fromOption,
  loudnessOption,
  normalizeOption,
  qualityOption,
  rateOption,
  scriptArgument,
  toOption,
  wholeValue,
  withExamples,
} from './options.ts';
import { readPlayableMix } from './read-mix.ts';
import { printJson, reportWritten, runJob, warn, warnOfSilenced } from './terminal.ts';

interface Flags extends FileRenderOptions {
  readonly output?: string;
  readonly stems?: string;
  readonly watch?: boolean;
  readonly json?: boolean;
}

async function write(mix: Mix, flags: Flags, controls: JobControls): Promise<void> {
  const { output, stems, json } = flags;
  warnOfSilenced(mix);
  const mixShare = output ? (stems ? 0.4 : 1) : 0;
  const report = output
    ? await renderToFile(mix, output, { ...flags, ...partOf(controls, 0, mixShare) })
    : undefined;
  if (output && report) reportWritten(output, report);
  const format = FORMAT_NAMES.find(
    (name) => output && OUTPUT_FORMATS[name] === outputFormatOf(output),
  );
  const stemReports = stems
    ? await renderStems(mix, stems, {
        ...flags,
        format,
        onWarning: warn,
        ...partOf(controls, mixShare, 1 - mixShare),
      })
    : undefined;
  for (const stem of stemReports ?? []) reportWritten(stem.path, stem);
  if (json) printJson({ path: output, ...report, stems: stemReports });
}

async function render(script: string, flags: Flags): Promise<void> {
  if (flags.output) outputFormatOf(flags.output);
  else if (!flags.stems)
    throw new UsageError('say where to write, with --output FILE or --stems FOLDER');
  if (!flags.watch) {
    const mix = await readPlayableMix(script);
    return runJob('mixing', (controls) => write(mix, flags, controls));
  }
  if (script === '-') throw new UsageError('standard input cannot be watched; name a file');
  const { watchScript } = await import('./watch.ts');
  return runJob('mixing', (controls) =>
    watchScript(script, controls.signal, (mix, signal) =>
      write(mix, flags, { ...controls, signal }),
    ),
  );
}

export function addRender(program: Command): void {
  withExamples(
    program
      .command('render')
      .description('write the mix to a soundfile')
      .addArgument(scriptArgument())
      .option(
        '-o, --output <file>',
        'the file; wav, aiff, aifc, au, raw or cdr at its end picks its format',
      )
      .option('--stems <folder>', 'write a file for each track; they add up to the mix')
      .addOption(bitsOption('24 by default'))
      .addOption(rateOption("the script's by default"))
      .addOption(fromOption())
      .addOption(toOption())
      .option('--stereo', 'fold a ring of speakers down')
      .addOption(ditherOption())
      .addOption(qualityOption())
      .addOption(new Option('--measure', 'report the loudness, its range and the true peak'))
      .addOption(loudnessOption())
      .addOption(normalizeOption())
      .option('--watch', 'write it again whenever the script or a sound changes')
      .option('--threads <count>', 'every core by default', wholeValue(1, 1024))
      .option('--json', 'print the report as JSON')
      .action(render),
    'qrt render piece.qrt -o piece.wav',
    'qrt render piece.qrt -o opening.aiff --bits 16 --to 0:10',
    'qrt render piece.qrt -o master.wav --loudness -16 --quality best',
  );
}
