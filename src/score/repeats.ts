/** Where the passes of a looped note fall in its time. Pass 0 starts with the note. */
import { pitchPoints, secondsUsingUp, sourceSecondsAt } from './pitch.ts';
import type { Note } from './score.ts';

export interface Repeats {
  /** In frames of the soundfile, rounded as the mixer rounds them. */
  readonly periodFrames: number;
  readonly seamFrames: number;
  /** How many passes have gone by, some seconds into the note. */
  readonly passesAt: (seconds: number) => number;
  /** When a pass starts or, with `share`, when so much of the seam at its start has gone by. */
  readonly secondsOf: (pass: number, share?: number) => number;
}

export function repeatsOf(note: Note): Repeats | undefined {
  const { written, sound, skipSeconds, endSeconds, lengthSeconds } = note;
  if (written.loop === undefined) return undefined;
  const partFrames = Math.max(1, Math.round((endSeconds - skipSeconds) * sound.rate));
  const seamFrames = Math.min(Math.round(written.loop * sound.rate), Math.floor(partFrames / 2));
  const periodFrames = partFrames - seamFrames;
  const pitch = pitchPoints(written, lengthSeconds);
  return {
    periodFrames,
    seamFrames,
    passesAt: (seconds) =>
      (sourceSecondsAt(pitch, seconds) * sound.rate) / written.stretch / periodFrames,
    secondsOf: (pass, share = 0) =>
      secondsUsingUp(
        written,
        lengthSeconds,
        (pass * periodFrames + share * seamFrames) / sound.rate,
      ),
  };
}
