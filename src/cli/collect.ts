import type { Command } from 'commander';
import { countOf } from '../score/literals.ts';
import { withExamples } from './options.ts';
import { runJob } from './terminal.ts';

async function collect(script: string, { output }: { output: string }): Promise<void> {
  const { collectSounds } = await import('../tools/collect.ts');
  const { scriptPath, soundPaths } = await runJob('copying', (controls) =>
    collectSounds(script, output, controls),
  );
  console.error(`wrote ${scriptPath}, with ${countOf(soundPaths.length, 'sound')}`);
}

export function addCollect(program: Command): void {
  withExamples(
    program
      .command('collect')
      .description('copy a script and its sounds into one folder that can go anywhere')
      .argument('<script>', 'a .qrt script')
      .requiredOption('-o, --output <folder>', 'the folder; it is made if need be')
      .action(collect),
    'qrt collect piece.qrt -o piece-for-the-studio',
  );
}
