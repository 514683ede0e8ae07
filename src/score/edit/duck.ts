/** Edits to `duck` lines. */
import { DEFAULTS } from '../limits.ts';
import { formatNumber } from '../literals.ts';
import type { Score } from '../score.ts';
import type { Script } from '../script.ts';
import type { Duck } from '../statements.ts';
import { argumentText, setArguments, spellCall } from './arguments.ts';
import { appendLines, removeLines } from './lines.ts';
import { spellLevel } from './setup.ts';
import type { LineEdit } from './text-edit.ts';

/** Alters the track's line for that other track or, if it has only one line, that. `null` removes all. */
export function setDuck(
  script: Script,
  { ducks }: Score,
  track: number,
  duck: Duck | null,
): LineEdit[] {
  const own = ducks.filter((each) => each.track === track);
  if (!duck)
    return removeLines(
      script,
      own.map(({ line }) => line),
    );
  const { line } =
    (own.length === 1 ? own[0] : own.find(({ under }) => under === duck.under)) ?? {};
  const unlessUsual = (name: keyof typeof DEFAULTS.duck, text: string): string | null =>
    Math.abs(duck[name] - DEFAULTS.duck[name]) < 1e-6 ? null : text;
  const values = {
    under: String(duck.under),
    by: unlessUsual('by', spellLevel(line && argumentText(line, 'by'), duck.by)),
    attack: unlessUsual('attack', formatNumber(duck.attack)),
    release: unlessUsual('release', formatNumber(duck.release)),
  };
  return line
    ? setArguments(line, values)
    : [appendLines(script, [spellCall('duck', [track], values)])];
}
