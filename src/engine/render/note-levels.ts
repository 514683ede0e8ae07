/** Finds the gains that make notes equally loud. */
import { LIMITS } from '../../score/limits.ts';
import { fromDecibels } from '../../score/literals.ts';
import type { Note } from '../../score/score.ts';
import { type Setup, UNITY } from '../../score/setup.ts';
import { NO_METADATA } from '../../soundfile/base/metadata.ts';
import { type JobControls, partOf } from '../../system/job.ts';
import { gainFor, hasTarget, loudnessOf } from '../mix/loudness.ts';
import { Mix } from '../mix/mix.ts';
import { planOf } from '../plan/plan.ts';
import type { Rendering } from './rendering.ts';
import { measure } from './run-mixer.ts';

/** A note too short for a loudness gets a peak so far above the target, as a spoken word has. */
const PEAK_ABOVE_TARGET_DB = 12;

export interface NoteLevel {
  readonly line: number;
  /** Absent for a silent note. */
  readonly gain?: number;
  readonly isByPeak: boolean;
}

/** The note at a `gain` of 1, with its row's gain, and nothing of the reverb or the output, or of its track but the filters in `trackControls`. */
export function noteByItself(
  { name, script, sounds, score }: Mix,
  note: Note,
  trackControls: Setup['trackControls'] = new Map(),
): Rendering {
  const { startFrame: firstFrame, frameCount, written } = note;
  const setup = { ...score.setup, trackControls, output: undefined };
  const notes = [{ ...note, written: { ...written, gain: 1, reverb: 0 } }];
  const bare = {
    ...score,
    setup,
    notes,
    reverb: undefined,
    trackCurves: [],
    duckCurves: new Map(),
    diagnostics: [],
  };
  const rowGains = new Array<number>(written.snd).fill(setup.sounds.get(written.snd)?.gain ?? 1);
  const levels = { sounds: rowGains, tracks: [], output: UNITY };
  const plan = planOf(new Mix(name, script, sounds, {}, bare, levels));
  return { plan, rate: score.rate, firstFrame, frameCount, metadata: NO_METADATA };
}

export async function matchingGains(
  mix: Mix,
  notes: readonly Note[],
  loudness: number,
  controls: JobControls,
): Promise<NoteLevel[]> {
  hasTarget({ loudness });
  const levels: NoteLevel[] = [];
  for (const [index, note] of notes.entries()) {
    const step = partOf(controls, index / notes.length, 1 / notes.length);
    const measured = note.frameCount > 0 ? await measure(noteByItself(mix, note), step) : undefined;
    const line = note.line.number;
    if (!measured?.peak) {
      levels.push({ line, isByPeak: false });
      continue;
    }
    const isByPeak = loudnessOf(measured, 1 / measured.peak).integrated === -Infinity;
    const peak = fromDecibels(Math.min(0, loudness + PEAK_ABOVE_TARGET_DB));
    const gain = isByPeak ? peak / measured.peak : gainFor(measured, { loudness });
    levels.push({ line, gain: Math.min(LIMITS.gain, gain), isByPeak });
  }
  return levels;
}
