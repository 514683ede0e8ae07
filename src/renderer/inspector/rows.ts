/** What the inspector shows, in order. A new value of a note needs only an entry here. */

import { EDITS, type Edit } from '../../score/edit/carry-out.ts';
import type { FadeName } from '../../score/edit/fades.ts';
import { ownStretch } from '../../score/edit/note-values.ts';
import { withBeats } from '../../score/edit/spelling.ts';
import { LIMITS } from '../../score/limits.ts';
import { formatClock, formatNumber, parseNumber, parseTime } from '../../score/literals.ts';
import type { Note, Score } from '../../score/score.ts';
import { parseBeats, parsePlace, type TempoMap } from '../../score/tempo.ts';
import { FADE_SHAPES, type FadeShape, PAN_WORDS } from '../../score/vocabulary.ts';
import { moveBetween } from '../actions/placing.ts';
import { DECIBELS } from '../controls/gain-scale.ts';
import { type Slider, within } from '../controls/quantities.ts';
import { parseMixTime } from '../store/time-units.ts';

/** `mixed` where the notes differ, and `curve` where it changes over time in them all. */
export type Shown<T> = T | 'mixed' | 'curve';

export interface Choice {
  readonly label: string;
  readonly options: readonly string[];
  /** `undefined` while no note has anything to choose. */
  read(notes: readonly Note[]): string | undefined;
  write(note: Note, option: string): Edit[];
}

/** How a row shows and takes its value in bars or beats. */
export interface InBeats {
  readonly example: string;
  format(seconds: number, notes: readonly Note[], tempo: TempoMap): string;
  /** Nothing for text that is not in this unit. */
  parse(text: string): number | undefined;
  write(notes: readonly Note[], value: number, score: Score, tempo: TempoMap): Edit[];
}

export interface Row {
  readonly inBeats?: InBeats;
  readonly label: string;
  readonly unit: string;
  readonly tip: string;
  readonly expects: string;
  /** A row with neither of these is half as wide. */
  readonly slider?: Slider;
  readonly choice?: Choice;
  read(notes: readonly Note[]): Shown<number>;
  format(value: number): string;
  parse(text: string): number | undefined;
  write(notes: readonly Note[], value: number, score: Score): Edit[];
}

export function shared<T>(values: readonly T[]): T | 'mixed' {
  const first = values[0] as T;
  const isSame = (value: T): boolean =>
    value === first || Math.abs(Number(value) - Number(first)) < 1e-9;
  return values.every(isSame) ? first : 'mixed';
}

function ofEach(
  read: (note: Note) => Shown<number>,
  write: (note: Note, value: number) => Edit[],
): Pick<Row, 'read' | 'write'> {
  return {
    read: (notes) => shared(notes.map(read)),
    write: (notes, value) => notes.flatMap((note) => write(note, value)),
  };
}

function least(notes: readonly Note[], key: 'atSeconds' | 'track'): number {
  return notes.reduce((value, note) => Math.min(value, note[key]), Infinity);
}

const same = (value: number): number => value;
const format = (value: number): string => formatNumber(value, 3);
export const TIME = {
  unit: 's',
  expects: 'a time in seconds or m:ss',
  format: (seconds: number) => (seconds < 60 ? format(seconds) : formatClock(seconds)),
  parse: within(0, LIMITS.mixSeconds, parseTime),
};

/** A fade-out counts its beats back from the note's end. */
function lengthInBeats(
  name: 'dur' | FadeName,
  write: (note: Note, seconds: number) => Edit[],
): InBeats {
  const sign = name === 'fadeout' ? -1 : 1;
  const from = (note: Note): number => note.atSeconds + (sign < 0 ? note.lengthSeconds : 0);
  return {
    example: '2b',
    format: (seconds, [note], tempo) => {
      const edge = from(note as Note);
      return `${format(sign * tempo.beatsBetween(edge, edge + sign * seconds))}b`;
    },
    parse: within(name === 'dur' ? 0.001 : 0, 1e6, parseBeats),
    write: (notes, beats, _, tempo) =>
      notes.flatMap((note) =>
        write(withBeats(note, name), sign * tempo.lengthOf(sign * beats, from(note))),
      ),
  };
}

function fadeRow(label: string, name: FadeName): Row {
  return {
    label,
    tip: 'The length of the fade; 0 for none',
    inBeats: lengthInBeats(name, (note, seconds) => EDITS.changeFade(note, name, { seconds })),
    ...TIME,
    ...ofEach(
      ({ written }) => written[name]?.seconds ?? 0,
      (note, seconds) => EDITS.changeFade(note, name, { seconds }),
    ),
    choice: {
      label: `${label} shape`,
      options: FADE_SHAPES,
      read: (notes) => shared(notes.flatMap(({ written }) => written[name]?.shape ?? [])),
      write: (note, shape) => EDITS.changeFade(note, name, { shape: shape as FadeShape }),
    },
  };
}

export const ROWS: readonly Row[] = [
  {
    label: 'Gain',
    unit: 'dB',
    tip: 'The level, on top of any amp curve',
    expects: 'a gain in decibels',
    format: DECIBELS.format,
    parse: DECIBELS.parse,
    slider: { ...DECIBELS, usual: 1, valueAt: DECIBELS.gainAt },
    ...ofEach(({ written }) => Math.abs(written.gain), EDITS.setGain),
  },
  {
    label: 'Pitch',
    unit: 'st',
    tip: 'Semitones, by playing faster or slower; on top of any gliss curve',
    expects: `semitones from -${LIMITS.semitones} to ${LIMITS.semitones}`,
    format,
    parse: within(-LIMITS.semitones, LIMITS.semitones),
    slider: { min: -24, max: 24, step: 1, usual: 0, positionOf: same, valueAt: same },
    ...ofEach(({ written }) => written.transp, EDITS.setPitch),
  },
  {
    label: 'Stretch',
    unit: '×',
    tip: 'Makes the note so many times as long, at the same pitch',
    expects: `a factor from ${LIMITS.minStretch} to ${LIMITS.maxStretch}`,
    format,
    parse: within(LIMITS.minStretch, LIMITS.maxStretch),
    slider: {
      min: -2,
      max: 4,
      step: 0.05,
      usual: 1,
      positionOf: Math.log2,
      valueAt: (doublings) => Number((2 ** doublings).toFixed(2)),
    },
    ...ofEach(ownStretch, EDITS.setStretch),
  },
  {
    label: 'Pan',
    unit: '',
    tip: '1 is left, 0.5 the center and 0 right. A note with a pan curve keeps it',
    expects: 'left, center, right, or a number from 1 (left) to 0 (right)',
    format,
    parse: within(0, 1, (text) => PAN_WORDS.get(text.toLowerCase()) ?? parseNumber(text)),
    slider: {
      min: 0,
      max: 100,
      step: 1,
      usual: 0.5,
      positionOf: (pan) => 100 - pan * 100,
      valueAt: (percent) => (100 - percent) / 100,
    },
    ...ofEach(({ written: { pan } }) => (typeof pan === 'number' ? pan : 'curve'), EDITS.setPan),
  },
  fadeRow('Fade in', 'fadein'),
  fadeRow('Fade out', 'fadeout'),
  {
    label: 'Start',
    tip: 'When the first selected note starts; the others move with it',
    ...TIME,
    inBeats: {
      example: '5|3',
      format: (seconds, _, tempo) => tempo.spell(tempo.beatsAt(seconds), 3),
      parse: (text) => parsePlace(text) && parseMixTime(text),
      write: (notes, seconds, score, tempo) =>
        EDITS.moveNotes(score, notes, moveBetween(least(notes, 'atSeconds'), seconds, 0, tempo)),
    },
    read: (notes) => least(notes, 'atSeconds'),
    write: (notes, seconds, score) =>
      EDITS.moveNotes(score, notes, { seconds: seconds - least(notes, 'atSeconds'), tracks: 0 }),
  },
  {
    label: 'Length',
    tip: 'The length in the mix, as far as there is sound; a loop repeats to fill it',
    ...TIME,
    inBeats: lengthInBeats('dur', (note, seconds) => EDITS.trimNote(note, 'dur', seconds)),
    expects: 'a length of 0.001 seconds or more',
    parse: within(0.001, LIMITS.mixSeconds, parseTime),
    ...ofEach(
      (note) => note.lengthSeconds,
      (note, seconds) => EDITS.trimNote(note, 'end', seconds),
    ),
  },
  {
    label: 'Skip',
    tip: 'Where in the soundfile its part begins; the note keeps its place and length',
    ...TIME,
    ...ofEach((note) => note.skipSeconds, EDITS.setSkip),
  },
  {
    label: 'Track',
    unit: '',
    tip: 'The first track with a selected note; the others move with it',
    expects: `a track from 1 to ${LIMITS.tracks}`,
    format,
    parse: within(1, LIMITS.tracks, (text) => (/^\d+$/.test(text) ? Number(text) : undefined)),
    read: (notes) => least(notes, 'track'),
    write: (notes, track, score) =>
      EDITS.moveNotes(score, notes, { seconds: 0, tracks: track - least(notes, 'track') }),
  },
];
