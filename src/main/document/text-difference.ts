import { diffArrays } from 'diff';
import type { TextEdit } from '../../score/edit/text-edit.ts';

/** Past this many changed lines, the search would be slow, and one edit spans them all. */
const MAX_CHANGED_LINES = 500;

function narrowed(from: number, removed: string, added: string): TextEdit {
  const most = Math.min(removed.length, added.length);
  let [head, tail] = [0, 0];
  while (head < most && removed[head] === added[head]) head++;
  while (tail < most - head && removed.at(-1 - tail) === added.at(-1 - tail)) tail++;
  const insert = added.slice(head, added.length - tail);
  return { from: from + head, to: from + removed.length - tail, insert };
}

/** Edits that make one text of another and touch little else, so that selections stay in place. */
export function editsBetween(before: string, after: string): TextEdit[] {
  if (before === after) return [];
  const [oldLines = [], newLines = []] = [before, after].map((text) => text.split(/(?<=\n)/));
  const parts = diffArrays(oldLines, newLines, { maxEditLength: MAX_CHANGED_LINES });
  if (!parts) return [narrowed(0, before, after)];
  const edits: TextEdit[] = [];
  let [offset, removed, added] = [0, '', ''];
  for (const part of [...parts, { value: [], added: false, removed: false }]) {
    const text = part.value.join('');
    if (part.removed) removed += text;
    else if (part.added) added += text;
    else {
      if (removed || added) edits.push(narrowed(offset, removed, added));
      [offset, removed, added] = [offset + removed.length + text.length, '', ''];
    }
  }
  return edits;
}
