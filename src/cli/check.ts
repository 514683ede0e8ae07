import type { Command } from 'commander';
import { countOf, formatClock } from '../score/literals.ts';
import type { MixSummary } from '../tools/check.ts';
import { scriptArgument, withExamples } from './options.ts';
import { printDiagnostics, readMix } from './read-mix.ts';
import { formatTable, printJson } from './terminal.ts';

function formatNotes({ notes }: MixSummary): string {
  const rows = notes.map(({ line, snd, track, at, dur, fate, comment }) => [
    String(line),
    String(snd),
    String(track),
    at.toFixed(4),
    dur.toFixed(4),
    `${fate === 'whole' ? '' : `(${fate}) `}${comment ?? ''}`,
  ]);
  return formatTable([['line', 'snd', 'track', 'at', 'dur', ''], ...rows], [0, 1, 2, 3, 4]);
}

async function check(script: string, { json }: { json?: boolean }): Promise<void> {
  const { summarize } = await import('../tools/check.ts');
  const summary = summarize(await readMix(script, { isForFacts: true }));
  const { ok, file, notes, seconds, rate, errors, warnings } = summary;
  if (!ok) process.exitCode = 1;
  if (json) return printJson(summary);

  if (ok && notes.length > 0) console.log(formatNotes(summary));
  if (ok) console.log(`${countOf(notes.length, 'note')}, ${formatClock(seconds)} at ${rate} Hz`);
  const diagnostics = [...errors, ...warnings].sort(
    (a, b) => a.line - b.line || a.column - b.column,
  );
  printDiagnostics({ name: file, diagnostics });
  if (diagnostics.length === 0) return;
  console.error(
    `${file}: ${countOf(errors.length, 'error')}, ${countOf(warnings.length, 'warning')}`,
  );
}

export function addCheck(program: Command): void {
  withExamples(
    program
      .command('check')
      .description("report a script's errors and warnings, and when each note sounds")
      .addArgument(scriptArgument())
      .option('--json', 'print JSON')
      .action(check),
    'qrt check piece.qrt',
  );
}
