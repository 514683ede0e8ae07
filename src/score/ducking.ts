/** The gain that `duck` lines give their tracks. It follows the notes, and not their sound. */
import { type Point, valueAt, valueBefore } from './curve.ts';
import type { Note } from './score.ts';
import type { Duck, DuckStatement } from './statements.ts';

type Heard = Pick<Note, 'track' | 'startFrame' | 'frameCount'>;

/** `notes` are in order of time. */
function curveUnder(notes: readonly Heard[], { by, attack, release }: Duck, rate: number): Point[] {
  const spans: [start: number, end: number][] = [];
  for (const { startFrame, frameCount } of notes) {
    const [start, end] = [startFrame / rate, (startFrame + frameCount) / rate];
    const last = spans.at(-1);
    if (last && (start <= last[1] || start - last[1] < attack + release - 1e-9))
      last[1] = Math.max(last[1], end);
    else spans.push([start, end]);
  }
  return spans.flatMap(([start, end], index) => [
    { time: Math.max(start - attack, (spans[index - 1]?.[1] ?? -Infinity) + release), value: 1 },
    { time: start, value: by },
    { time: end, value: by },
    { time: end + release, value: 1 },
  ]);
}

function lowerOf(one: readonly Point[], other: readonly Point[]): Point[] {
  const times = [...new Set([...one, ...other].map(({ time }) => time))].sort((a, b) => a - b);
  const points: Point[] = [];
  const add = (time: number, value: number): void => {
    if (points.at(-1)?.value === value && points.at(-2)?.value === value) points.pop();
    points.push({ time, value });
  };
  for (const [index, time] of times.entries()) {
    const before = times[index - 1] ?? time;
    const lead = valueAt(one, before) - valueAt(other, before);
    const laterLead = valueBefore(one, time) - valueBefore(other, time);
    if (index > 0 && lead * laterLead < 0) {
      const crossing = before + ((time - before) * lead) / (lead - laterLead);
      add(crossing, valueAt(one, crossing));
    }
    const [arriving, leaving] = [valueBefore, valueAt].map((at) =>
      Math.min(at(one, time), at(other, time)),
    ) as [number, number];
    add(time, arriving);
    if (leaving !== arriving) add(time, leaving);
  }
  return points;
}

/** By track, in seconds of the mix. Of a track's lines, the lowest wins. */
export function duckCurves(
  ducks: readonly DuckStatement[],
  notes: readonly Heard[],
  rate: number,
): Map<number, Point[]> {
  const notesOf = new Map(ducks.map(({ under }): [number, Heard[]] => [under, []]));
  if (ducks.length > 0)
    for (const note of notes) if (note.frameCount > 0) notesOf.get(note.track)?.push(note);
  for (const each of notesOf.values()) each.sort((a, b) => a.startFrame - b.startFrame);
  const curves = new Map<number, Point[]>();
  for (const duck of ducks) {
    const points = curveUnder(notesOf.get(duck.under) ?? [], duck, rate);
    const earlier = curves.get(duck.track);
    if (points.length > 0) curves.set(duck.track, earlier ? lowerOf(earlier, points) : points);
  }
  return curves;
}
