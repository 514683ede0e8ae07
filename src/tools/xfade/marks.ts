/** Audio::Mix's marks, which say how a song joins its neighbours: from cue points, or a hint file. */
import { linesOf } from '../../cd/image/layout-text.ts';
import { parseTime } from '../../score/literals.ts';
import { suggest } from '../../score/suggest.ts';
import { FADE_SHAPES, type FadeShape } from '../../score/vocabulary.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { QrtError } from '../../system/errors.ts';

/** In the order in which a hint file is written. */
const MARK_NAMES = ['start', 'fade_in', 'sig first', 'sig last', 'fade_out', 'end'] as const;
export type MarkName = (typeof MARK_NAMES)[number];

export interface Mark {
  readonly frame: number;
  readonly shape?: FadeShape;
  /** For messages: a file and a line, or a file and a cue. */
  readonly place: string;
}

export type Marks = { [Name in MarkName]?: Mark };

const COMMANDS = ['start', 'end', 'sig', 'fade_in', 'fade_out'];

function fail(place: string, message: string): never {
  throw new QrtError(`${place}: ${message}`);
}

function wordsOf(text: string): string[] {
  return (
    text
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\bfade[\s-]?(in|out)\b/g, 'fade_$1')
      .match(/[^\s,;="“”']+/g) ?? []
  );
}

function addMark(
  marks: Marks,
  [command = '', option, extra]: readonly string[],
  frame: number,
  place: string,
): void {
  if (!COMMANDS.includes(command))
    fail(place, `"${command.slice(0, 30)}" is not a mark${suggest(command, COMMANDS)}`);
  const options: readonly string[] =
    command === 'sig' ? ['first', 'last'] : command.startsWith('fade') ? FADE_SHAPES : [];
  if (extra || (option ? !options.includes(option) : command === 'sig')) {
    const expected = options.length > 0 ? `one of ${options.join(', ')}` : 'no option';
    fail(
      place,
      `${command} takes ${expected}${option ? `, not "${[option, extra].join(' ').trim()}"` : ''}`,
    );
  }
  const name = (command === 'sig' ? `sig ${option}` : command) as MarkName;
  if (marks[name]) fail(place, `${name} is already set at ${marks[name].place}`);
  marks[name] = { frame, place, shape: FADE_SHAPES.find((shape) => shape === option) };
}

/** The command is a cue's label, and the option its note. Other cues are left alone. */
export function marksOfCues({ cues, path }: Soundfile): Marks {
  const marks: Marks = {};
  cues.forEach(({ frame, label = '', note = '' }, index) => {
    const [command = '', ...more] = wordsOf(label);
    const takesOption = command !== 'start' && command !== 'end';
    if (!COMMANDS.includes(command) || (!takesOption && more.length > 0)) return;
    addMark(
      marks,
      [command, ...more, ...(takesOption ? wordsOf(note) : [])],
      frame,
      `${path}: cue ${index + 1}`,
    );
  });
  return marks;
}

/** A count of frames; or a time, as `12.5s` or `1:02.5`. */
function frameOf(word: string, rate: number, place: string): number {
  if (/^\d+(\.0{1,2})?$/.test(word)) return Number(word);
  const seconds = /s$|:/.test(word) ? parseTime(word.replace(/s$/, '')) : undefined;
  if (seconds !== undefined && seconds >= 0) return Math.round(seconds * rate);
  return fail(place, `"${word}" is no place; write whole frames, as 441000, or seconds, as 10.5s`);
}

/** A line has a command, a place and any option, in whatever order. */
export function parseHints(text: string, name: string, rate: number): Marks {
  const marks: Marks = {};
  for (const line of linesOf(text)) {
    const place = `${name}:${line.number}`;
    // Spreadsheets and people group digits in threes.
    const plain = line.text
      .replace(/(#|\/\/).*|^sep=.$/, '')
      .replace(/(?<![\d.,:])\d{1,3}([,\s'’]\d{3})+(?![\d:s])/g, (digits) =>
        digits.replace(/\D/g, ''),
      );
    const words = wordsOf(plain);
    if (words.length === 0) continue;
    const [number, ...others] = words.filter((word) => /^[-+.]?\d/.test(word));
    if (others.length > 0)
      fail(place, 'a line has one place, with a decimal point and not a comma');
    const names = words.filter((word) => word !== number);
    addMark(marks, names, number ? frameOf(number, rate, place) : NaN, place);
    if (!number) fail(place, `${names[0]} needs a place, in frames`);
  }
  return marks;
}

export function formatHints(marks: Marks): string {
  return MARK_NAMES.flatMap((name) => {
    const [command, option = marks[name]?.shape] = name.split(' ');
    return marks[name]
      ? `${[command, marks[name].frame, ...(option ? [option] : [])].join('\t')}\n`
      : [];
  }).join('');
}

export function checkMarks(marks: Marks, { frameCount }: Soundfile): void {
  const [start, end] = [marks.start?.frame ?? 0, marks.end?.frame ?? frameCount];
  for (const name of MARK_NAMES) {
    const { frame = start, place = '' } = marks[name] ?? {};
    if (frame > frameCount)
      fail(place, `${name} is at frame ${frame}, past the end of the sound (${frameCount})`);
    if (name !== 'start' && name !== 'end' && end > start && (frame < start || frame > end)) {
      fail(place, `${name} is outside the part from start (${start}) to end (${end})`);
    }
  }
  if (end <= start) fail((marks.end ?? marks.start)?.place ?? '', 'end must be after start');
  const [first, last] = [marks['sig first'], marks['sig last']];
  if (first && last && last.frame < first.frame) fail(last.place, 'sig last is before sig first');
}
