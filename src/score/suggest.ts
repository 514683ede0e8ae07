import { distance } from 'fastest-levenshtein';

function sortedLetters(word: string): string {
  return [...word].sort().join('');
}

/** `; did you mean "gain"?` for a near miss, and otherwise the list of names. */
export function suggest(typed: string, names: readonly string[]): string {
  const word = typed.slice(0, 40).toLowerCase();
  const costOf = (name: string): number => {
    const edits = distance(word, name);
    if (sortedLetters(word) === sortedLetters(name)) return Math.min(edits, 0.5);
    const related = Math.min(word.length, name.length) >= 3;
    const isPrefix = related && (word.startsWith(name) || name.startsWith(word));
    return isPrefix ? Math.min(edits - 0.1, 1.5) : edits;
  };
  const [nearest] = names
    .map((name) => ({ name, cost: costOf(name.toLowerCase()) }))
    .sort((a, b) => a.cost - b.cost);
  if (!nearest) return '';
  return nearest.cost <= Math.max(1.5, word.length * 0.45)
    ? `; did you mean "${nearest.name}"?`
    : `; the choices are ${names.slice(0, 20).join(', ')}`;
}
