/** Edits to the rows of the soundfile table. */
import { formatString } from '../literals.ts';
import type { Score } from '../score.ts';
import type { Line, Script } from '../script.ts';
import { readSetup } from '../setup.ts';
import { callOn, findArgument, replaceSpan, setArguments } from './arguments.ts';
import { commentOut, removeLines } from './lines.ts';
import { insertSetup, spellGain, switchText } from './setup.ts';
import type { LineEdit } from './text-edit.ts';

function spellPath(path: string | null): string {
  return path === null ? 'null' : formatString(path);
}

export function nextRow(script: Script): number {
  return Math.max(0, ...readSetup(script).sounds.keys()) + 1;
}

export function appendSounds(script: Script, paths: readonly string[]): LineEdit[] {
  const first = nextRow(script);
  const texts = paths.map((path, index) => `sound(${first + index}, ${spellPath(path)})`);
  return [insertSetup(script, 'sound', first, texts)];
}

/** Adds rows from `number` on. Later rows move down, and their notes and the reverb follow. */
export function insertSounds(script: Script, number: number, paths: readonly string[]): LineEdit[] {
  const texts = paths.map((path, index) => `sound(${number + index}, ${spellPath(path)})`);
  const renumbering = script.lines.flatMap((line) => {
    const { statement } = line.content;
    const snd = statement && 'snd' in statement ? (statement.snd ?? 0) : 0;
    if (snd >= number) return setArguments(line, { snd: String(snd + paths.length) });
    if (statement?.kind !== 'sound' || statement.number < number) return [];
    const [numberItem = { from: 0, to: 0 }] = callOn(line).items;
    return [replaceSpan(line, numberItem, String(statement.number + paths.length))];
  });
  return [insertSetup(script, 'sound', number - 1, texts), ...renumbering];
}

export interface SoundChange {
  readonly path?: string | null;
  readonly gain?: number;
  readonly off?: boolean;
  /** `null` leaves the choice to the file. */
  readonly stream?: number | null;
}

export function changeSound(line: Line, { path, gain, off, stream }: SoundChange): LineEdit[] {
  const pathItem = callOn(line).items[1];
  if (!pathItem) throw new RangeError(`line ${line.number} has no path; mend that first`);
  return [
    ...(path === undefined ? [] : [replaceSpan(line, pathItem, spellPath(path))]),
    ...setArguments(line, {
      gain: gain === undefined ? undefined : spellGain(line, 'gain', gain),
      stream: typeof stream === 'number' ? String(stream) : stream,
      off: switchText(off),
      on: off && findArgument(callOn(line), 'on') ? null : undefined,
    }),
  ];
}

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

/** Their notes become comments, as does a `reverb` line whose response goes. Others keep their numbers. */
export function removeRows(script: Script, numbers: readonly number[]): LineEdit[] {
  const rows = script.lines.filter(
    ({ content: { statement } }) =>
      statement?.kind === 'sound' && numbers.includes(statement.number),
  );
  return [...removeLines(script, rows), ...linesUsing(script, numbers).map(commentOut)];
}
