import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { countOf } from '../score/literals.ts';
import { QrtError } from '../system/errors.ts';
import { scriptArgument, withExamples } from './options.ts';
import { readPlayableMix } from './read-mix.ts';
import { confirm, runJob } from './terminal.ts';

async function exportScript(
  script: string,
  { output, yes }: { output: string; yes?: boolean },
): Promise<void> {
  const { exportProject } = await import('../tools/export.ts');
  const mix = await readPlayableMix(script);
  const mayReplace = async (): Promise<boolean> =>
    Boolean(process.stdin.isTTY) && confirm(`Replace ${output}?`);
  if (existsSync(output) && !yes && !(await mayReplace()))
    throw new QrtError(`${output} is there already; --yes replaces it`);
  const { report, soundPaths } = await runJob('exporting', (controls) =>
    exportProject(mix, output, { ...controls, replace: true }),
  );
  for (const sentence of report) console.error(sentence);
  console.error(`wrote ${output}, with ${countOf(soundPaths.length, 'sound')}`);
}

export function addExport(program: Command): void {
  withExamples(
    program
      .command('export')
      .description('write a REAPER or Ardour project, with its sounds')
      .addArgument(scriptArgument())
      .requiredOption('-o, --output <project>', 'DIR/NAME.rpp or DIR/NAME.ardour')
      .option('-y, --yes', 'replace the project file without asking')
      .action(exportScript),
    'qrt export piece.qrt -o piece/piece.rpp',
  );
}
