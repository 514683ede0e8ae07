/** Finds tracks on which new notes take nothing from those that are there. */
import { LIMITS } from '../limits.ts';
import type { Note, Score } from '../score.ts';
import type { Script } from '../script.ts';
import { firstIndexWhere } from '../search.ts';
import { appendLines } from './lines.ts';
import { setSetting } from './setup.ts';
import type { TextEdit } from './text-edit.ts';

export interface Claim {
  readonly track: number;
  readonly startFrame: number;
  readonly endFrame: number;
}

/** Like the resolver, it leaves out a last frame that only rounding adds. */
export function claimOf(
  { track, atSeconds, lengthSeconds }: Pick<Note, 'track' | 'atSeconds' | 'lengthSeconds'>,
  rate: number,
): Claim {
  const startFrame = Math.round(atSeconds * rate);
  const endOnPaper = Math.round((atSeconds + lengthSeconds) * rate - 1e-6);
  const endFrame = Math.min(startFrame + Math.round(lengthSeconds * rate), endOnPaper);
  return { track, startFrame, endFrame: Math.max(startFrame + 1, endFrame) };
}

export class FreeTracks {
  /** For each track, what sounds on it, in order of time. */
  private readonly lanes: Claim[][] = Array.from({ length: LIMITS.tracks + 1 }, () => []);

  constructor({ notes, rate }: Score) {
    for (const note of notes) {
      if (note.frameCount === 0) continue;
      const claim = claimOf(note, rate);
      const endFrame = Math.min(claim.endFrame, note.startFrame + note.frameCount);
      this.lanes[note.track]?.push({ ...claim, endFrame });
    }
    for (const lane of this.lanes) lane.sort((a, b) => a.startFrame - b.startFrame);
  }

  /** Takes room for claims that move down together, by `leastShift` tracks or as few more as it can. */
  take(claims: readonly Claim[], leastShift = 0): number {
    const placeOf = ({ track, startFrame }: Claim, shift: number): [Claim[], number] => {
      const lane = this.lanes[track + shift];
      if (!lane) throw new RangeError(`No track is free there, and the limit is ${LIMITS.tracks}.`);
      return [
        lane,
        firstIndexWhere(lane.length, (at) => (lane[at] as Claim).endFrame > startFrame),
      ];
    };
    const fits = (shift: number): boolean =>
      claims.every((claim) => {
        const [lane, index] = placeOf(claim, shift);
        return (lane[index]?.startFrame ?? Infinity) >= claim.endFrame;
      });
    let shift = leastShift;
    while (!fits(shift)) shift++;
    for (const claim of claims) {
      const [lane, index] = placeOf(claim, shift);
      lane.splice(index, 0, claim);
    }
    return shift;
  }
}

/** Appends lines, and raises `tracks=` if they need more. */
export function appendOnTracks(
  script: Script,
  { setup }: Score,
  notes: readonly { readonly track: number; readonly text: string }[],
): TextEdit[] {
  const highest = notes.reduce((most, { track }) => Math.max(most, track), 0);
  const lacksTracks = setup.tracks && setup.tracks.value < highest;
  return [
    ...(lacksTracks ? setSetting(script, 'tracks', highest) : []),
    appendLines(
      script,
      notes.map(({ text }) => text),
    ),
  ];
}
