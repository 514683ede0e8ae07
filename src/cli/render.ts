import type { Command } from 'commander';
import { type FileRenderOptions, renderToFile } from '../engine/render.ts';
import { outputFormatOf } from '../soundfile/output-format.ts';
import {
  bitsOption,
  ditherOption,
  fromOption,
  qualityOption,
  rateOption,
  readPlayableMix,
  scriptArgument,
  toOption,
  wholeValue,
  withExamples,
} from './options.ts';
import { reportWritten, runJob } from './terminal.ts';

async function render(
  script: string,
  { output, ...options }: FileRenderOptions & { output: string },
): Promise<void> {
  outputFormatOf(output);
  const mix = await readPlayableMix(script);
  const report = await runJob('mixing', (controls) =>
    renderToFile(mix, output, { ...options, ...controls }),
  );
  reportWritten(output, report);
}

export function addRender(program: Command): void {
  withExamples(
    program
      .command('render')
      .description('write the mix to a soundfile')
      .addArgument(scriptArgument())
      .requiredOption(
        '-o, --output <file>',
        'the file; wav, aiff, aifc, au, raw or cdr at its end picks its format',
      )
      .addOption(bitsOption('24 by default'))
      .addOption(rateOption("the script's by default"))
      .addOption(fromOption())
      .addOption(toOption())
      .addOption(ditherOption())
      .addOption(qualityOption())
      .option('--threads <count>', 'every core by default', wholeValue(1, 1024))
      .action(render),
    'qrt render piece.qrt -o piece.wav',
    'qrt render piece.qrt -o opening.aiff --bits 16 --to 0:10',
  );
}
