/** Notes and edits in words, for the live region. */
import { countOf, formatNumber, toDecibels } from '../../score/literals.ts';
import type { Note } from '../../score/score.ts';
import { soundName } from '../controls/sound-name.ts';
import type { Analysis } from '../store/analysis.ts';
import { formatLength, formatMixTime } from '../store/time-units.ts';

const nameOf = ({ line, soundKey }: Note): string => line.content.comment || soundName(soundKey);

export function describeNotes(notes: readonly Note[]): string {
  const [first] = notes;
  if (!first) return 'nothing';
  const { track, atSeconds, lengthSeconds } = first;
  const place = `track ${track}, at ${formatMixTime(atSeconds)}`;
  const words = `${nameOf(first)}, ${place}, ${formatLength(lengthSeconds, atSeconds)} long`;
  return notes.length > 1 ? `${countOf(notes.length, 'note')}, the first ${words}` : words;
}

/** Arguments that only say where a note lies. An edit respells them to hold other notes still. */
const PLACING = new Set(['at', 'track', 'dur', 'skip', 'end']);

/** All that can be heard or seen of a note, by name. */
function factsOf(note: Note): Record<string, unknown> {
  const { written, track, atSeconds, lengthSeconds, skipSeconds } = note;
  return {
    ...Object.fromEntries(Object.entries(written).filter(([name]) => !PLACING.has(name))),
    place: [track, formatNumber(atSeconds)],
    length: formatNumber(lengthSeconds),
    skip: Number(formatNumber(skipSeconds)),
    name: nameOf(note),
  };
}

/** Those of `items` that `others` has no match for, with each match used once. */
function unmatched<T>(items: readonly T[], others: readonly T[], keyOf: (item: T) => string): T[] {
  const counts = new Map<string, number>();
  for (const key of others.map(keyOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return items.filter((item) => {
    const key = keyOf(item);
    const count = counts.get(key) ?? 0;
    counts.set(key, count - 1);
    return count <= 0;
  });
}

function describeValue(note: Note, name: string, value: unknown): string {
  if (name === 'fadein' || name === 'fadeout') {
    const { seconds = 0, shape = 'linear' } = note.written[name] ?? {};
    const length = formatLength(seconds, note.atSeconds);
    return `fade ${name.slice(4)} ${length}${shape === 'linear' ? '' : ` ${shape}`}`;
  }
  if (typeof value === 'boolean' || value === undefined) return `${name} ${value ? 'on' : 'off'}`;
  if (typeof value !== 'number') return name;
  if (name === 'gain' && value > 0) return `gain ${formatNumber(toDecibels(value), 1)} dB`;
  return `${name} ${formatNumber(value, 3)}`;
}

function describeChange(old: Note, note: Note): string {
  const [was, is] = [factsOf(old), factsOf(note)];
  const changed = Object.keys({ ...was, ...is }).filter(
    (name) => JSON.stringify(was[name]) !== JSON.stringify(is[name]),
  );
  const isPaced = changed.some((name) => ['stretch', 'transp', 'gliss'].includes(name));
  if (changed.includes('length') && !isPaced) return 'Trimmed';
  if (changed.includes('place') && !isPaced) return 'Moved';
  const values = changed
    .filter((name) => name !== 'place' && name !== 'length')
    .map((name) => describeValue(note, name, is[name]));
  return `Set ${values.join(', ')} on`;
}

function changedIn(
  { script, score }: Analysis,
  other: Analysis,
): { notes: Note[]; texts: string[] } {
  const lines = new Set(unmatched(script.lines, other.script.lines, ({ content }) => content.text));
  const numbers = new Set([...lines].map(({ number }) => number));
  return {
    notes: score.notes.filter(({ line }) => numbers.has(line.number)),
    texts: [...lines].map(({ content }) => content.text).filter(Boolean),
  };
}

/** What became of the notes or, if nothing did, of the other lines. */
export function describeEdit(before: Analysis, after: Analysis): string {
  const [was, is] = [changedIn(before, after), changedIn(after, before)];
  const keyOf = (note: Note): string => JSON.stringify(factsOf(note));
  const gone = unmatched(was.notes, is.notes, keyOf);
  const come = unmatched(is.notes, was.notes, keyOf);
  const [[old], [note]] = [gone, come];
  if (old && note) {
    return gone.length === come.length
      ? `${describeChange(old, note)} ${describeNotes(come)}`
      : `Turned ${countOf(gone.length, 'note')} into ${describeNotes(come)}`;
  }
  if (note) return `Added ${describeNotes(come)}`;
  if (old) return `Deleted ${describeNotes(gone)}`;
  const [verb, [first, ...rest]] =
    is.texts.length > 0 ? ['Wrote', is.texts] : ['Removed', was.texts];
  if (!first) return '';
  return `${verb} ${first}${rest.length > 0 ? ` and ${countOf(rest.length, 'more line')}` : ''}`;
}
