/** How a note's pitch and stretch decide its speed through the source, and so its length. */
import { fitCurve, fixedSeconds, type Point, valueAt } from './curve.ts';
import type { Playnote } from './statements.ts';

type Pitched = Pick<Playnote, 'transp' | 'gliss' | 'stretch'>;

/** Semitones over seconds from the note's start. */
export function pitchPoints({ transp, gliss }: Pitched, lengthSeconds: number): Point[] {
  if (!gliss) return [{ time: 0, value: transp }];
  return fitCurve(gliss, lengthSeconds).map(({ time, value }) => ({ time, value: value + transp }));
}

/** The integral of 2^(semitones / 12) along one straight line. */
function secondsRead(from: Point, to: Point): number {
  const growth = ((to.value - from.value) / 12) * Math.LN2;
  const meanRatio = growth === 0 ? 1 : Math.expm1(growth) / growth;
  return (to.time - from.time) * 2 ** (from.value / 12) * meanRatio;
}

/** The seconds of stretched source that have been read `timeSeconds` into a note. */
export function sourceSecondsAt(pitch: readonly Point[], timeSeconds: number): number {
  let total = 0;
  let previous: Point = { time: 0, value: pitch[0]?.value ?? 0 };
  for (const point of pitch) {
    if (point.time > timeSeconds) break;
    total += secondsRead(previous, point);
    previous = point;
  }
  return total + secondsRead(previous, { time: timeSeconds, value: valueAt(pitch, timeSeconds) });
}

/** The seconds of source that a note of this length uses up. */
export function sourceSecondsUsed(note: Pitched, lengthSeconds: number): number {
  if (!note.gliss) return (lengthSeconds * 2 ** (note.transp / 12)) / note.stretch;
  return sourceSecondsAt(pitchPoints(note, lengthSeconds), lengthSeconds) / note.stretch;
}

/**
 * The inverse of `sourceSecondsUsed`. That function is two straight lines, which meet where a
 * stickpoint's fixed parts fill the note, so no search is needed.
 */
export function lengthUsingUp(note: Pitched, sourceSeconds: number): number {
  if (!note.gliss) return (sourceSeconds * note.stretch) / 2 ** (note.transp / 12);
  const knee = fixedSeconds(note.gliss);
  const usedAtKnee = knee > 0 ? sourceSecondsUsed(note, knee) : 0;
  if (sourceSeconds < usedAtKnee) return (knee * sourceSeconds) / usedAtKnee;
  const slope = sourceSecondsUsed(note, knee + 1) - usedAtKnee;
  return knee + (sourceSeconds - usedAtKnee) / slope;
}

/** The time in a note at which it has used up so much source. Either may lie outside the note. */
export function secondsUsingUp(
  note: Pitched,
  lengthSeconds: number,
  sourceSeconds: number,
): number {
  if (!note.gliss) return lengthUsingUp(note, sourceSeconds);
  const pitch = pitchPoints(note, lengthSeconds);
  const read = sourceSeconds * note.stretch;
  const slowest = pitch.reduce((least, { value }) => Math.min(least, value), Infinity);
  const furthest = read / 2 ** (slowest / 12);
  let [early, late] = [Math.min(0, furthest), Math.max(0, furthest)];
  for (let step = 0; step < 60; step++) {
    const middle = (early + late) / 2;
    if (sourceSecondsAt(pitch, middle) < read) early = middle;
    else late = middle;
  }
  return late;
}

/** As `valueAt`, for frequencies, which move evenly in octaves. */
export function hertzAt(points: readonly Point[], time: number): number {
  const octaves = points.map((point) => ({ ...point, value: Math.log2(point.value) }));
  return 2 ** valueAt(octaves, time);
}
