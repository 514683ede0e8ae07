import { mixOfText, ownerAt } from '../engine/load/load-mix.ts';
import type { Mix } from '../engine/mix/mix.ts';
import { formatDiagnostic } from '../score/diagnostics.ts';
import { LIMITS } from '../score/limits.ts';
import { readBounded, readTextFile, toTextFile } from '../system/text-file.ts';
import { runJob } from './terminal.ts';

export async function readMix(script: string, { isForFacts = false } = {}): Promise<Mix> {
  if (script !== '-') {
    const { text } = await readTextFile(script, LIMITS.scriptBytes);
    return mixOfText(text, script, { ...ownerAt(script), isForFacts, runJob });
  }
  const name = '<stdin>';
  const bytes = await readBounded(process.stdin, name, LIMITS.scriptBytes);
  return mixOfText(toTextFile(bytes, name).text, name, { folder: '.', isForFacts, runJob });
}

export function printDiagnostics({ name, diagnostics }: Pick<Mix, 'name' | 'diagnostics'>): void {
  if (diagnostics.length === 0) return;
  console.error(diagnostics.map((diagnostic) => formatDiagnostic(name, diagnostic)).join('\n'));
}

/** Throws if the script has errors, and prints its warnings if not. */
export function playable(mix: Mix): Mix {
  mix.throwIfErrors();
  printDiagnostics(mix);
  return mix;
}

export async function readPlayableMix(script: string): Promise<Mix> {
  return playable(await readMix(script));
}
