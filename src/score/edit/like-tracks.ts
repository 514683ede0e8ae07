/** Finds a note another track on which it keeps its faders, filters and send. */
import { LIMITS } from '../limits.ts';
import type { Score } from '../score.ts';
import type { Item } from '../syntax/nodes.ts';
import { callOn, replaceSpan, setArguments } from './arguments.ts';
import { endOf } from './lines.ts';
import { editedLine } from './notes.ts';
import type { TextEdit } from './text-edit.ts';

/** Equal for tracks that filter and send alike. */
export function effectsKey({ setup }: Score, track: number): string {
  const { lowpass, highpass, bandpass, q, eq, reverb } = setup.trackControls.get(track) ?? {};
  return JSON.stringify([lowpass, highpass, bandpass, q, eq, reverb]);
}

function soundKey(score: Score, track: number): string {
  const controls = score.setup.trackControls.get(track);
  const { left = 1, right = 1, mute = false, solo = false } = controls ?? {};
  return effectsKey(score, track) + String([left, right, mute, solo]);
}

export class LikeTracks {
  /** The `track` lines of the empty tracks that have been taken. */
  readonly edits: TextEdit[] = [];
  private readonly modelOf = new Map<number, number>();

  constructor(private readonly score: Score) {}

  /** The first free track, without `trackamp`, that is set as `model` is or is empty and can be. */
  take(model: number, isFree: (track: number) => boolean): number {
    const { score } = this;
    const { trackControls } = score.setup;
    for (let track = 1; track <= LIMITS.tracks; track++) {
      const isOnIt = (each: { readonly track: number }): boolean => each.track === track;
      if (track === model || score.trackCurves.some(isOnIt) || !isFree(track)) continue;
      const setAs = this.modelOf.get(track) ?? track;
      if (soundKey(score, setAs) === soundKey(score, model)) {
        this.modelOf.set(track, setAs);
        return track;
      }
      const line = trackControls.get(model)?.line;
      if (!line || this.modelOf.has(track) || trackControls.has(track) || score.notes.some(isOnIt))
        continue;
      const copy = editedLine(line, [
        replaceSpan(line, callOn(line).items[0] as Item, String(track)),
        ...setArguments(line, { name: null }),
      ]);
      this.edits.push({ from: endOf(line), to: endOf(line), insert: `\n${copy}` });
      this.modelOf.set(track, model);
      return track;
    }
    throw new RangeError(`No track is free there, and the limit is ${LIMITS.tracks}.`);
  }
}
