import { countOf, listOf } from './literals.ts';
import type { Score, SoundLookup } from './score.ts';

/** What is not heard because soundfiles cannot be read; `undefined` if they all can. */
export function describeLeftOut(score: Score, sounds: SoundLookup): string | undefined {
  const names = [...score.setup.sounds.values()].flatMap(({ path, key = '' }) =>
    path && 'error' in (sounds.get(key) ?? {}) ? (path.split(/[\\/]/).at(-1) ?? path) : [],
  );
  if (names.length === 0) return undefined;
  const count = score.unplacedLines.length;
  const effect =
    count === 0 ? 'no note is' : `${countOf(count, 'note')} ${count > 1 ? 'are' : 'is'}`;
  return `${listOf(names, 3)} cannot be read; ${effect} left out`;
}
