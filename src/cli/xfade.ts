import { type Command, Option } from 'commander';
import { FADE_SHAPES } from '../score/vocabulary.ts';
import type { CrossfadeOptions } from '../tools/xfade/xfade.ts';
import { bitsOption, rateOption, timeValue, withExamples } from './options.ts';
import { reportWritten, runJob, warn } from './terminal.ts';

async function xfade(inputs: string[], options: CrossfadeOptions): Promise<void> {
  const { crossfade } = await import('../tools/xfade/xfade.ts');
  const { script, paths, render, warnings } = await runJob('mixing', (controls) =>
    crossfade(inputs, { ...options, ...controls }),
  );
  for (const warning of warnings) warn(warning);
  if (!options.output) process.stdout.write(script);
  if (render) reportWritten(paths[0] ?? '', render);
  for (const path of paths.slice(render ? 1 : 0)) console.error(`wrote ${path}`);
}

export function addXfade(program: Command): void {
  withExamples(
    program
      .command('xfade')
      .description('arrange songs as a crossfaded set, with a CD track for each')
      .argument('<songs...>', 'folders and soundfiles')
      .option('-o, --output <file>', 'a .qrt script, or a soundfile to go with a cue sheet')
      .option('--fade-time <time>', 'where a song has no marks; 15 s by default', timeValue)
      .addOption(new Option('--fade-shape <shape>', 'linear by default').choices(FADE_SHAPES))
      .option('--hints <folder>', '.hint files that outrank those beside the songs')
      .option('--write-hints', 'write a .hint file for each song that has none')
      .option('--keep-order', 'do not sort by tempo')
      .addOption(bitsOption('16 by default'))
      .addOption(rateOption('44100 by default'))
      .action(xfade),
    'qrt xfade songs -o set.qrt --fade-time 8 --fade-shape trig',
    'qrt xfade one.wav two.flac -o set.wav',
  );
}
