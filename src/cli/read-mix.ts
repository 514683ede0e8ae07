import { loadMix, type Mix, parseMix } from '../engine/mix.ts';
import { formatDiagnostic } from '../score/diagnostics.ts';
import { LIMITS } from '../score/limits.ts';
import { readBounded, toTextFile } from '../system/text-file.ts';

export async function readMix(script: string): Promise<Mix> {
  if (script !== '-') return loadMix(script);
  const name = '<stdin>';
  const bytes = await readBounded(process.stdin, name, LIMITS.scriptBytes);
  return parseMix(toTextFile(bytes, name).text, { name });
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
