/** The document has `\n` alone. These carry a file's own line ends across a spell of editing. */
import { LINE_BREAK } from '../../score/script.ts';

export function normalizeLineEnds(text: string): string {
  return text.replace(LINE_BREAK, '\n');
}

function commonest(ends: readonly string[]): string {
  const counts = new Map<string, number>();
  for (const end of ends) counts.set(end, (counts.get(end) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? '\n';
}

/** Each line gets the end that it, or the line it replaced, had in `original`. */
export function restoreLineEnds(text: string, original: string): string {
  const ends = original.match(LINE_BREAK) ?? [];
  const usualEnd = commonest(ends);
  if (ends.every((end) => end === usualEnd)) return text.replaceAll('\n', usualEnd);

  const oldLines = original.split(LINE_BREAK);
  const newLines = text.split('\n');
  const lastPlaceInOld = new Map(oldLines.map((line, index) => [line, index]));
  const lastPlaceInNew = new Map(newLines.map((line, index) => [line, index]));
  let next = 0;
  const endOf = (line: string, index: number): string => {
    if (oldLines[next] !== line) {
      const isOldLineStillToCome = (lastPlaceInNew.get(oldLines[next] ?? '') ?? -1) > index;
      const isLineOld = line !== '' && (lastPlaceInOld.get(line) ?? -1) > next;
      if (isLineOld) next = oldLines.indexOf(line, next);
      else if (isOldLineStillToCome) return usualEnd;
    }
    return ends[next++] ?? usualEnd;
  };
  const pieces = newLines.map((line, index) => [line, endOf(line, index)] as const);
  return pieces
    .map(([line, end], index) => {
      if (index === pieces.length - 1) return line;
      // A lone CR and the LF of a blank line after it would read back as one line end.
      const following = index + 2 < pieces.length ? pieces[index + 1] : undefined;
      return line + (end === '\r' && following?.join('') === '\n' ? '\r\n' : end);
    })
    .join('');
}
