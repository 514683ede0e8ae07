/** Sets a note's filters and send. A value that does nothing is taken out of the line. */
import { DEFAULTS, LIMITS } from '../limits.ts';
import { formatNumber } from '../literals.ts';
import type { Note } from '../score.ts';
import type { Setup } from '../setup.ts';
import type { EqBand } from '../statements.ts';
import type { Item } from '../syntax/nodes.ts';
import type { FilterKind } from '../vocabulary.ts';
import { argumentText, callOn, findArgument, replaceSpan, setArguments } from './arguments.ts';
import { spellGainLike, spellHertz, spellLevel } from './setup.ts';
import type { LineEdit } from './text-edit.ts';

const NEW_BAND = '1000,0dB,1';
const BAND_VALUES = ['hz', 'gain', 'q'] as const;

/** 0 Hz is no filter. A note whose filter is a curve is left as it is. */
export function setFilter({ line, written }: Note, kind: FilterKind, hertz: number): LineEdit[] {
  const old = written[kind] ?? 0;
  if (typeof old !== 'number' || old === hertz) return [];
  return setArguments(line, { [kind]: spellHertz(hertz) });
}

export function setQ({ line }: Note, q: number): LineEdit[] {
  return setArguments(line, { q: Math.abs(q - DEFAULTS.q) < 1e-3 ? null : formatNumber(q) });
}

/** A note that is given the send of its track follows the track again. */
export function setSend({ line, track }: Note, setup: Setup, gain: number): LineEdit[] {
  const ofTrack = setup.trackControls.get(track)?.reverb ?? 0;
  const follows = Math.abs(gain - ofTrack) <= Math.abs(ofTrack) * 1e-3;
  return setArguments(line, {
    reverb: follows ? null : spellGainLike(argumentText(line, 'reverb') ?? '0dB', gain),
  });
}

function eqItems({ line }: Note): readonly Item[] {
  const list = findArgument(callOn(line), 'eq');
  return list?.kind === 'call' ? list.items : [];
}

/** The new band is flat. */
export function addBand(note: Note): LineEdit[] {
  const last = eqItems(note).at(-1);
  if (!last) return setArguments(note.line, { eq: `(${NEW_BAND})` });
  if (note.written.eq?.length === LIMITS.eqBands) {
    throw new RangeError(`the limit is ${LIMITS.eqBands} eq bands`);
  }
  return [replaceSpan(note.line, { from: last.to, to: last.to }, `, ${NEW_BAND}`)];
}

export function changeBand(note: Note, band: number, key: keyof EqBand, value: number): LineEdit[] {
  const { line } = note;
  const item = eqItems(note)[3 * band + BAND_VALUES.indexOf(key)];
  if (!item) return [];
  const typed = line.content.text.slice(item.from, item.to);
  return [replaceSpan(line, item, key === 'gain' ? spellLevel(typed, value) : formatNumber(value))];
}

export function removeBand(note: Note, band: number): LineEdit[] {
  const items = eqItems(note);
  const [first, , last, next] = items.slice(3 * band);
  if (!first || !last) return [];
  const previous = items[3 * band - 1];
  if (previous) return [replaceSpan(note.line, { from: previous.to, to: last.to }, '')];
  if (next) return [replaceSpan(note.line, { from: first.from, to: next.from }, '')];
  return setArguments(note.line, { eq: null });
}
