/** The key at which a sound plays untransposed. */
import { parse } from 'node:path';
import type { OfferedSound } from '../imported.ts';

export interface Instrument extends OfferedSound {
  readonly rootNote: number;
}

const MIDDLE_C = 60;
const ACCIDENTALS: Readonly<Record<string, number>> = { '#': 1, '♯': 1, s: 1, b: -1, '♭': -1 };
/** It stands apart from other letters, or is a capital after a small letter, as in `pianoC4`. */
const KEY_NAME = /(?:(?<![\p{L}\d])[A-Ga-g]|(?<=\p{Ll})[A-G])([#♯sb♭]?)(-1|\d)(?!\d)/gu;

/** C4 is middle C. Of several in a name, the last counts. */
function keyInName(path: string): number | undefined {
  const match = [...parse(path).name.matchAll(KEY_NAME)].at(-1);
  if (!match) return undefined;
  const [text, accidental = '', octave] = match;
  const step = 'C D EF G A B'.indexOf(text.charAt(0).toUpperCase());
  return 12 * (Number(octave) + 1) + step + (ACCIDENTALS[accidental] ?? 0);
}

export function instrumentOf(sound: OfferedSound): Instrument {
  return { ...sound, rootNote: sound.rootNote ?? keyInName(sound.path) ?? MIDDLE_C };
}

export const rootOf = (instrument?: Instrument): number => instrument?.rootNote ?? MIDDLE_C;

/** Of two as near, the one given first. */
export function nearestTo(key: number, instruments: readonly Instrument[]): Instrument | undefined {
  const distance = (each?: Instrument): number => Math.abs(key - rootOf(each));
  return instruments.reduce(
    (best, each) => (distance(each) < distance(best) ? each : best),
    instruments[0],
  );
}
