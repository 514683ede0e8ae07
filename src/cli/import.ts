import type { Command } from 'commander';
import { withExamples } from './options.ts';

async function importFile(
  input: string,
  { output, sound }: { output?: string; sound?: string[] },
): Promise<void> {
  const { importScript } = await import('../tools/import.ts');
  const { script, report } = await importScript(input, { output, sounds: sound });
  for (const sentence of report) console.error(sentence);
  if (output) console.error(`wrote ${output}`);
  else process.stdout.write(script);
}

export function addImport(program: Command): void {
  withExamples(
    program
      .command('import')
      .description('make a script of a MIDI file, or of a REAPER or Ardour project')
      .argument('<file>', 'a .mid, .rpp or .ardour file')
      .option('-o, --output <script>', 'the .qrt script to write; printed by default')
      .option('--sound <files...>', 'to play MIDI notes; each takes the one with the nearest root')
      .action(importFile),
    'qrt import song.mid --sound piano.wav -o song.qrt',
    'qrt import song.mid -o song.qrt --sound piano_C2.wav piano_C4.wav piano_C6.wav',
  );
}
