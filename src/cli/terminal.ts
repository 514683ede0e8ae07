import { type Mix, ScriptError } from '../engine/mix/mix.ts';
import { describeRender, type RenderReport, warningsOf } from '../engine/render/report.ts';
import { describeSilenced } from '../score/silenced.ts';
import type { QrtError } from '../system/errors.ts';
import type { JobControls } from '../system/job.ts';

export const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const BAR_WIDTH = 30;

/** A line that rewrites itself. It shows only on a terminal. */
export function showStatusLine(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r${text}\x1b[K`);
}

export function warn(message: string): void {
  showStatusLine('');
  console.error(`qrt: warning: ${message}`);
}

export function warnOfSilenced({ name, silenced }: Mix): void {
  for (const message of describeSilenced(silenced)) warn(`${name}: ${message}`);
}

export function printFailure(error: QrtError): void {
  showStatusLine('');
  console.error(error instanceof ScriptError ? error.message : `qrt: ${error.message}`);
}

export function reportLevel(report: RenderReport): void {
  showStatusLine('');
  if (report.loudness) console.error(`mixed ${describeRender(report)}`);
}

export function reportWritten(path: string, report: RenderReport): void {
  showStatusLine('');
  console.error(`wrote ${path}: ${describeRender(report)}`);
  for (const warning of warningsOf(report)) warn(warning);
}

/** Asks only on a terminal; a script has said what it wants by calling. */
export async function confirm(question: string): Promise<boolean> {
  if (!process.stdin.isTTY) return true;
  showStatusLine('');
  const { createInterface } = await import('node:readline/promises');
  const lines = createInterface({
    input: process.stdin,
    output: process.stderr.isTTY ? process.stderr : process.stdout,
  });
  const answer = await new Promise<string>((resolve) => {
    lines.once('close', () => resolve(''));
    lines.question(`${question} [y/N] `).then(resolve, () => resolve(''));
  });
  lines.close();
  return /^y/i.test(answer.trim());
}

export function progressBar(share: number): string {
  const filled = Math.round(Math.min(1, share) * BAR_WIDTH);
  return `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '-')}]`;
}

export function showProgress(label: string, share: number): void {
  showStatusLine(`${label} ${progressBar(share)} ${Math.floor(share * 100)}%`);
}

/** Runs a job with a progress bar. An interrupt cancels it, so that it can tidy up. */
export async function runJob<T>(
  label: string,
  job: (controls: Required<JobControls>) => Promise<T>,
): Promise<T> {
  let stage = label;
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  for (const signal of INTERRUPTS) process.once(signal, cancel);
  try {
    return await job({
      signal: controller.signal,
      onStage: (name) => {
        stage = name;
      },
      onProgress: (share) => showProgress(stage, share),
    });
  } finally {
    for (const signal of INTERRUPTS) process.off(signal, cancel);
    showStatusLine('');
  }
}

/** Columns padded to line up. Those in `rightAligned` hold numbers. */
export function formatTable(
  rows: readonly (readonly string[])[],
  rightAligned: readonly number[] = [],
): string {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => {
      widths[column] = Math.max(widths[column] ?? 0, cell.length);
    });
  }
  const pad = (cell: string, column: number): string =>
    cell[rightAligned.includes(column) ? 'padStart' : 'padEnd'](widths[column] ?? 0);
  // Names and titles come from files, and must not be able to steer the terminal.
  const plain = (line: string): string => line.replace(/\p{Cc}/gu, ' ').trimEnd();
  return rows.map((row) => plain(row.map(pad).join('  '))).join('\n');
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, null, 2));
}
