/**
 * The one step through which every edit passes, and its law: every other note keeps its time, its
 * track and its sound, and no comment is lost. Only `last` and `overlap` follow a note that is moved
 * or resized, `at="name"` its mark, and what is written in bars the tempo.
 */
import type { Resolved } from '../resolve/reuse.ts';
import type { Note } from '../score.ts';
import type { Script } from '../script.ts';
import { type Change, IN_PLACE, type Intent, type Step } from './change.ts';
import { layering } from './layering.ts';
import { commentOut } from './lines.ts';
import { pinsFor } from './pins.ts';
import * as table from './table.ts';
import { type LineEdit, type TextEdit, textEditsOf } from './text-edit.ts';

declare const LISTED: unique symbol;
type Listed = { readonly [LISTED]: true };
/** Only `EDITS` gives these. */
export type Edit = Change & Listed;

export const EDITS = table as {
  [Name in keyof typeof table]: (
    ...values: Parameters<(typeof table)[Name]>
  ) => (ReturnType<(typeof table)[Name]>[number] & Listed)[];
};

/** Yields edits to the text, and must be given the version that each batch makes. */
type Steps<Result> = Generator<TextEdit[], Result, Resolved>;

function keepComment(edit: LineEdit): LineEdit {
  const { line, fromColumn, toColumn, insert } = edit;
  const removesLine = !insert && fromColumn <= 0 && toColumn >= line.content.text.length;
  return removesLine && line.content.comment ? commentOut(line) : edit;
}

function originsOf(before: Script, edits: readonly TextEdit[], after: Script): Uint32Array {
  const origins = new Uint32Array(after.starts.length);
  for (let old = 0, index = 0, next = 0, shift = 0; old < before.starts.length; old++) {
    const start = before.starts[old] as number;
    let edit = edits[next];
    for (; edit && edit.to <= start; edit = edits[++next]) {
      shift += edit.insert.length - (edit.to - edit.from);
    }
    if (edit && edit.from <= start && !edit.insert) continue;
    const offset = Math.min(start, edit?.from ?? start) + shift;
    while (index + 1 < origins.length && (after.starts[index + 1] as number) <= offset) index++;
    origins[index] = old + 1;
  }
  return origins;
}

/** A script that lacked a soundfile was not the piece, so finding the file is to keep nothing of it. */
function findsSound({ before, after, origins }: Step): boolean {
  const { unplacedLines, setup } = before.score;
  const wasLost = ({ line }: Note): boolean => {
    const old = before.script.lines[(origins[line.number - 1] ?? 0) - 1]?.content.statement;
    const key = old?.kind === 'playnote' && setup.sounds.get(old.snd)?.key;
    return Boolean(key && 'error' in (before.sounds.get(key) ?? {}));
  };
  return unplacedLines.length > 0 && after.score.notes.some(wasLost);
}

/** Makes the edits, and then pins whatever they have driven from its place. */
function* stepFrom(before: Resolved, edits: readonly LineEdit[], intent: Intent): Steps<Step> {
  const textEdits = textEditsOf(before.script, edits);
  const after = textEdits.length > 0 ? yield textEdits : before;
  const step = { before, after, origins: originsOf(before.script, textEdits, after.script) };
  if (intent.isTyped || findsSound(step)) return { ...step, stands: true };
  const pins = pinsFor(step, intent);
  return pins.length > 0 ? { ...step, after: yield textEditsOf(after.script, pins) } : step;
}

export interface Outcome {
  /** The numbers of the `playnote` lines that are new. */
  readonly addedLines: readonly number[];
  readonly layeredTracks: readonly number[];
}

export function* carryOut(before: Resolved, changes: readonly Edit[]): Steps<Outcome> {
  const edits = changes.flatMap((each) => ('line' in each ? keepComment(each) : []));
  const intent: Intent = Object.assign({}, ...changes.filter((each) => !('line' in each)));
  const step = yield* stepFrom(before, edits, intent);
  const { tracks, writing } = layering(step, edits, intent);
  const last = writing.length > 0 ? yield* stepFrom(step.after, writing, IN_PLACE) : undefined;

  const { lines } = (last ?? step).after.script;
  const isGrown = lines.length > before.script.lines.length;
  const added = (isGrown ? lines : []).filter(({ number, content }) => {
    const origin = step.origins[(last?.origins[number - 1] ?? number) - 1] ?? 0;
    const old = before.script.lines[origin - 1]?.content;
    return content.statement?.kind === 'playnote' && !old?.statement;
  });
  return { addedLines: added.map(({ number }) => number), layeredTracks: tracks };
}
