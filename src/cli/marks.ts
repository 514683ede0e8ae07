import { type Command, Option } from 'commander';
import { countOf } from '../score/literals.ts';
import { UsageError } from '../system/errors.ts';
import { scriptArgument, withExamples } from './options.ts';
import { readMix } from './read-mix.ts';
import { printJson, warn } from './terminal.ts';

interface Flags {
  readonly output?: string;
  readonly import?: string;
  readonly encoding?: string;
  readonly json?: boolean;
}

async function marks(
  script: string,
  { output, import: labels, encoding, json }: Flags,
): Promise<void> {
  const { exportMarks, importMarks, marksOf } = await import('../tools/marks.ts');
  if (labels !== undefined) {
    if (script === '-') throw new UsageError('--import adds lines to a file, so name the script');
    const added = await importMarks(script, labels, { encoding, onWarning: warn });
    console.error(`added ${countOf(added.length, 'mark')} to ${script}`);
    if (json) printJson(added);
    return;
  }
  const mix = await readMix(script, { isForFacts: true });
  const isPrinted = output === undefined || output === '-';
  const found = isPrinted ? marksOf(mix) : await exportMarks(mix, output);
  if (json) printJson(found);
  else if (isPrinted)
    process.stdout.write((await import('../tools/labels.ts')).formatLabels(found));
  if (!isPrinted) console.error(`wrote ${output}, with ${countOf(found.length, 'label')}`);
}

export function addMarks(program: Command): void {
  withExamples(
    program
      .command('marks')
      .description("print a script's marks as Audacity labels, or add labels to it as marks")
      .addArgument(scriptArgument())
      .option('-o, --output <file>', 'write the labels to this file')
      .addOption(
        new Option('--import <file>', "add this file's labels to the script").conflicts('output'),
      )
      .option('--encoding <name>', 'the code page of labels that are not in Unicode')
      .option('--json', 'print JSON')
      .action(marks),
    'qrt marks piece.qrt -o labels.txt',
    'qrt marks piece.qrt --import labels.txt',
  );
}
