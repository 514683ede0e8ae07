/** Taking rows out of the soundfile table. The others keep their numbers, so no note changes sound. */
import type { Score } from '../score.ts';
import type { Line, Script } from '../script.ts';
import { setArguments } from './arguments.ts';
import { commentOut, removeLines } from './lines.ts';
import { isRelative, spellTime } from './notes.ts';
import type { TextEdit } from './text-edit.ts';

/** A line that cannot be read yet still names its sound. */
function soundUsedBy({ content: { statement, problems, text } }: Line): number | undefined {
  const typed = problems.length > 0 ? /\bsnd\s*=\s*(\d+)/i.exec(text)?.[1] : undefined;
  if (typed) return Number(typed);
  return statement?.kind === 'playnote' || statement?.kind === 'reverb' ? statement.snd : undefined;
}

export function linesUsing(script: Script, numbers: readonly number[]): Line[] {
  const wanted = new Set<number | undefined>(numbers);
  return script.lines.filter((line) => wanted.has(soundUsedBy(line)));
}

export function unusedRows(script: Script, { setup }: Score): number[] {
  const used = new Set(script.lines.map(soundUsedBy));
  return [...setup.sounds.keys()].filter((number) => !used.has(number)).sort((a, b) => a - b);
}

/**
 * Their notes become comments, as does a `reverb` line whose response goes. A note that followed on
 * from one of those notes keeps its time.
 */
export function removeRows(script: Script, score: Score, numbers: readonly number[]): TextEdit[] {
  const rows = script.lines.filter(
    ({ content: { statement } }) =>
      statement?.kind === 'sound' && numbers.includes(statement.number),
  );
  const going = new Set(linesUsing(script, numbers));
  const notes = new Map(score.notes.map((note) => [note.line.number, note]));
  const playnotes = script.lines.filter(({ content }) => content.statement?.kind === 'playnote');
  const pins = playnotes.flatMap((line, place) => {
    const note = notes.get(line.number);
    if (!note || going.has(line) || !going.has(playnotes[place - 1] as Line)) return [];
    if (!isRelative(note)) return [];
    const at = spellTime(line, 'at', note.atSeconds - note.offsetSeconds);
    return setArguments(line, { at, overlap: null });
  });
  return [...removeLines(script, rows), ...[...going].map(commentOut), ...pins];
}
