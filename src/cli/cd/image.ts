import { type Command, Option } from 'commander';
import { CUE_ENCODINGS, IMAGE_FORMATS } from '../../cd/image/file-types.ts';
import type { DiscImageOptions } from '../../tools/disc/make-disc.ts';
import { wholeValue, withExamples } from '../options.ts';
import { reportLevel, runJob, warn } from '../terminal.ts';
import { discInputOf, sourceArgument, withSourceOptions } from './options.ts';

async function image(
  paths: string[],
  { output, ...options }: DiscImageOptions & { output: string },
): Promise<void> {
  const { writeDiscImage } = await import('../../tools/disc/make-disc.ts');
  const input = await discInputOf(paths);
  const written = await runJob('writing', (controls) =>
    writeDiscImage(input, output, {
      ...options,
      ...controls,
      onWarning: warn,
      onRendered: reportLevel,
    }),
  );
  console.error(`wrote ${written.join(', ')}`);
}

export function addImage(cd: Command): void {
  withExamples(
    withSourceOptions(
      cd
        .command('image')
        .description('write a disc image')
        .addArgument(sourceArgument())
        .requiredOption('-o, --output <file>', '.cue makes CUE+BIN, .toc TOC+WAV, and .inf INF+WAV')
        .addOption(
          new Option(
            '--format <name>',
            'a master for a pressing plant; the output is then a folder',
          ).choices(IMAGE_FORMATS),
        )
        .addOption(
          new Option(
            '--gaps <style>',
            'one WAV a track, with each pregap before it or after the last',
          ).choices(['prepended', 'appended']),
        )
        .addOption(new Option('--cue-encoding <name>', 'utf-8 by default').choices(CUE_ENCODINGS))
        .option('--minutes <count>', 'the length of the blank; 80 by default', wholeValue(1, 99)),
    ).action(image),
    'qrt cd image album.qrt -o album.cue',
    'qrt cd image one.wav two.flac -o pair.toc',
    'qrt cd image album.qrt --format ddp -o master',
  );
}
