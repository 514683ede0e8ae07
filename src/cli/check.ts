import type { Command } from 'commander';
import { countOf, formatClock } from '../score/literals.ts';
import type { Note } from '../score/score.ts';
import type { NoteSummary } from '../tools/check.ts';
import { scriptArgument, withExamples } from './options.ts';
import { printDiagnostics, readMix } from './read-mix.ts';
import { formatTable, printJson } from './terminal.ts';

const HEADINGS = ['line', 'snd', 'track', 'at', 'dur', ''];
const ROWS_AT_ONCE = 500;

/** In parts, so that a large score's table is never held whole. */
function printNotes(notes: readonly Note[], summaryOf: (note: Note) => NoteSummary): void {
  const cellsOf = ({ line, snd, track, at, dur, fate, comment }: NoteSummary): string[] => [
    String(line),
    String(snd),
    String(track),
    at.toFixed(4),
    dur.toFixed(4),
    `${fate === 'whole' ? '' : `(${fate}) `}${comment ?? ''}`,
  ];
  const widest = { ...summaryOf(notes.at(-1) as Note) };
  for (const note of notes) {
    const { snd, track, at, dur } = summaryOf(note);
    widest.snd = Math.max(widest.snd, snd);
    widest.track = Math.max(widest.track, track);
    widest.at = Math.max(widest.at, at);
    widest.dur = Math.max(widest.dur, dur);
  }
  for (let first = 0; first < notes.length; first += ROWS_AT_ONCE) {
    const rows = notes.slice(first, first + ROWS_AT_ONCE).map((note) => cellsOf(summaryOf(note)));
    // The first two rows give every part the same widths.
    const table = formatTable([cellsOf(widest), HEADINGS, ...rows], [0, 1, 2, 3, 4]);
    const headingsStart = table.indexOf('\n') + 1;
    console.log(table.slice(first === 0 ? headingsStart : table.indexOf('\n', headingsStart) + 1));
  }
}

async function check(script: string, { json }: { json?: boolean }): Promise<void> {
  const { summarize, summarizeNote, summarizeWithoutNotes } = await import('../tools/check.ts');
  const mix = await readMix(script, { isForFacts: true });
  const summary = json ? summarize(mix) : summarizeWithoutNotes(mix);
  const { ok, file, seconds, rate, errors, warnings } = summary;
  if (!ok) process.exitCode = 1;
  if (json) return printJson(summary);

  const { notes } = mix.score;
  if (ok && notes.length > 0) printNotes(notes, (note) => summarizeNote(note, rate));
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
