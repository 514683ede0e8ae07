/** Edits to the ring of speakers, and to a note's place on it. */
import { formatNumber } from '../literals.ts';
import { STEREO_AZIMUTHS } from '../ring.ts';
import type { Note, Score } from '../score.ts';
import type { Script } from '../script.ts';
import { callOn, replaceSpan, setArguments, spellCall } from './arguments.ts';
import { removeLines } from './lines.ts';
import { insertSetup } from './setup.ts';
import type { LineEdit } from './text-edit.ts';

export function setSpeakers(
  script: Script,
  { setup }: Score,
  azimuths: readonly number[],
): LineEdit[] {
  const { line } = setup.speakers ?? {};
  if (String(azimuths) === String(STEREO_AZIMUTHS)) return line ? removeLines(script, [line]) : [];
  if (setup.reverb?.truestereo && azimuths.length !== 2)
    throw new RangeError('A true-stereo reverb needs two speakers; turn that off first.');
  const text = spellCall(
    'speakers',
    azimuths.map((azimuth) => formatNumber(azimuth)),
    {},
  );
  return [
    line ? replaceSpan(line, callOn(line), text) : insertSetup(script, 'speakers', 0, [text]),
  ];
}

/** Where it starts. One without `azimuth` is on the front pair. */
export const azimuthOf = ({ written }: Note): number | undefined =>
  written.azimuth?.points[0]?.value;

/** From its start to its end, counter-clockwise. */
export function turnsOf({ written }: Note): number {
  const points = written.azimuth?.points ?? [];
  return ((points.at(-1)?.value ?? 0) - (points[0]?.value ?? 0)) / 360;
}

/** A path turns as a whole. `null` puts the note back on the front pair. */
export function setAzimuth(note: Note, degrees: number | null): LineEdit[] {
  const { points = [], stickpoint } = note.written.azimuth ?? {};
  if (degrees === null || points.length < 2)
    return setArguments(note.line, { azimuth: degrees === null ? null : formatNumber(degrees) });
  const turn = degrees - (azimuthOf(note) ?? 0);
  const pairs = points.map(({ time, value }) => `${time},${formatNumber(value + turn)}`);
  if (stickpoint !== undefined) pairs.splice(stickpoint, 0, '|');
  return setArguments(note.line, { azimuth: `(${pairs.join(',')})` });
}

/** Degrees from where it starts, at even steps through the note. One step holds it still. */
export function setPath(note: Note, steps: readonly number[]): LineEdit[] {
  const start = azimuthOf(note) ?? 0;
  const pairs = steps.map((degrees, time) => `${time},${formatNumber(start + degrees)}`);
  return setArguments(note.line, {
    azimuth: steps.some(Boolean) ? `(${pairs.join(',')})` : formatNumber(start),
  });
}

export function setAllChannels({ line, written }: Note, keepsAll: boolean): LineEdit[] {
  return keepsAll === (written.chan === 'all')
    ? []
    : setArguments(line, { chan: keepsAll ? 'all' : null });
}
