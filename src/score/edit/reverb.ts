/** What Track Control does to the `reverb` line. */
import { DEFAULTS } from '../limits.ts';
import { formatNumber } from '../literals.ts';
import type { Script } from '../script.ts';
import { readSetup } from '../setup.ts';
import type { Room } from '../statements.ts';
import { nameOf } from '../syntax/nodes.ts';
import { type ArgumentText, callOn, setArguments, spellArgument } from './arguments.ts';
import { removeLines } from './lines.ts';
import { insertSetup } from './setup.ts';
import type { LineEdit } from './text-edit.ts';

/** `null` takes a value out. A line left with none is taken out too. */
function changeReverb(script: Script, values: Record<string, ArgumentText>): LineEdit[] {
  // A faulty line is not in the setup, but a second one must not be put beside it.
  const line =
    readSetup(script).reverb?.line ??
    script.lines.find(({ content }) => /^\s*reverb\s*\(/i.test(content.text));
  const given = Object.entries(values).filter(([, value]) => value !== null);
  if (!line) {
    const spelt = given
      .map(([name, value]) => spellArgument(name, value as string | true))
      .join(', ');
    return spelt ? [insertSetup(script, 'reverb', 0, [`reverb(${spelt})`])] : [];
  }
  const isIdle =
    given.length === 0 &&
    line.content.comment === undefined &&
    callOn(line).items.every((item) => values[nameOf(item) ?? ''] === null);
  return isIdle ? removeLines(script, [line]) : setArguments(line, values);
}

export function setRoomValue(script: Script, name: keyof Room, value: number): LineEdit[] {
  const text = value === DEFAULTS.room[name] ? null : formatNumber(value);
  return changeReverb(script, { [name]: text, snd: null, truestereo: null });
}

/** A sound of the table, or the room for `undefined`. */
export function setResponse(
  script: Script,
  snd: number | undefined,
  isTrueStereo = false,
): LineEdit[] {
  if (snd === undefined) return changeReverb(script, { snd: null, truestereo: null });
  return changeReverb(script, {
    snd: String(snd),
    truestereo: isTrueStereo || null,
    decay: null,
    predelay: null,
    damping: null,
  });
}
