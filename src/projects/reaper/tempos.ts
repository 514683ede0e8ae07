/** The tempo map, both ways. REAPER counts quarter notes, whatever the meter. */
import { LIMITS } from '../../score/limits.ts';
import type { Timeline } from '../timeline.ts';
import { chunk, type Entry, line } from './syntax.ts';

type Tempo = Timeline['tempos'][number];
const [RAMP, STEP] = [0, 1];
/** A meter is its numerator, plus its denominator times this. */
const METER_UNIT = 65_536;

/** A ramp, straight in time, as a tempo for each beat, so that every beat falls where it did. */
function addRamp(tempos: Tempo[], start: Tempo, endSeconds: number, endBpm: number): void {
  const rampSeconds = endSeconds - start.seconds;
  const beatCount = (rampSeconds * (start.bpm + endBpm)) / 120;
  const secondsAt = (beats: number): number => {
    const bpm = Math.sqrt(start.bpm ** 2 + ((endBpm ** 2 - start.bpm ** 2) * beats) / beatCount);
    return (120 * beats) / (start.bpm + bpm);
  };
  for (let beat = 0; beat < beatCount - 1e-6 && tempos.length <= LIMITS.tempos; beat++) {
    const next = Math.min(beatCount, beat + 1);
    const bpm = (60 * (next - beat)) / (secondsAt(next) - secondsAt(beat));
    tempos.push({ ...start, seconds: start.seconds + secondsAt(beat), bpm });
  }
}

export function readTempos(project: Entry): Tempo[] {
  const stated = project.get('TEMPO');
  const points = project
    .get('TEMPOENVEX')
    .all('PT')
    .map((point) => ({
      seconds: Math.max(0, point.number(1)),
      quarters: point.number(2),
      shape: point.number(3),
      meter: point.number(4),
    }))
    .sort((a, b) => a.seconds - b.seconds);
  if (points.length === 0 && stated.words.length === 0) return [];
  if (points[0]?.seconds !== 0)
    points.unshift({ seconds: 0, quarters: stated.number(1, 120), shape: STEP, meter: 0 });
  let [beatsPerBar, unit] = [stated.number(2, 4), stated.number(3, 4)];
  const tempos: Tempo[] = [];
  for (const [index, { seconds, quarters, shape, meter }] of points.entries()) {
    if (meter > 0) [beatsPerBar, unit] = [meter % METER_UNIT, Math.floor(meter / METER_UNIT)];
    const tempo = { seconds, bpm: (quarters * unit) / 4, beatsPerBar };
    const next = points[index + 1];
    if (next && (next.seconds === seconds || (shape === RAMP && next.quarters !== quarters)))
      addRamp(tempos, tempo, next.seconds, (next.quarters * unit) / 4);
    else tempos.push(tempo);
  }
  return tempos;
}

export function tempoLines(tempos: readonly Tempo[]): string[] {
  const [first] = tempos;
  if (!first) return [];
  const points = tempos.map(({ seconds, bpm, beatsPerBar }, index) => {
    // To state a meter starts a bar, so only a change of it is stated.
    const meter =
      beatsPerBar === tempos[index - 1]?.beatsPerBar ? [] : [4 * METER_UNIT + beatsPerBar];
    return line('PT', seconds, bpm, STEP, ...meter);
  });
  const map = tempos.length > 1 ? [chunk('TEMPOENVEX', ['ACT 1', ...points])] : [];
  return [line('TEMPO', first.bpm, first.beatsPerBar, 4), ...map];
}
