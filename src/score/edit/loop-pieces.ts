/**
 * A loop always starts at `skip`. So one that is taken up in the middle of a pass becomes a plain
 * note for the rest of that pass, and then a loop. Their seam is a pair of fades that overlap.
 */
import type { Envelope } from '../envelopes.ts';
import { formatNumber } from '../literals.ts';
import { type Repeats, repeatsOf } from '../repeats.ts';
import type { Note, Score } from '../score.ts';
import type { ArgumentText } from './arguments.ts';
import { type Piece, pieceFrames, pieceOf } from './pieces.ts';
import { requireLayers } from './setup.ts';

/** A glide bends a seam in time, and so many straight lines follow it. */
const GLIDING_SEAM_STEPS = 32;

/** What is heard of one pass, or of it and all later ones, in frames from the note's start. */
interface Run {
  readonly pass: number;
  readonly first: number;
  readonly past: number;
  readonly loops?: boolean;
}

function seamGain({ written }: Note, repeats: Repeats, pass: number, rises: boolean): Envelope {
  const steps = written.gliss ? GLIDING_SEAM_STEPS : 1;
  const points = Array.from({ length: steps + 1 }, (_, step) => ({
    time: repeats.secondsOf(pass, step / steps),
    value: rises ? step / steps : 1 - step / steps,
  }));
  return { side: 'both', shape: 'trig', points };
}

/** A note without a loop, which is at the same place in the source all through one pass. */
function unrolled(note: Note, { periodFrames }: Repeats, pass: number): Note {
  const shift = ((note.written.rev ? 1 : -1) * pass * periodFrames) / note.sound.rate;
  const skipSeconds = note.skipSeconds + shift;
  const written = { ...note.written, loop: undefined };
  return { ...note, written, skipSeconds, endSeconds: note.endSeconds + shift };
}

function pieceOfRun(note: Note, repeats: Repeats, run: Run, rate: number): Piece {
  const { pass, first, past, loops } = run;
  const gains: Envelope[] = [];
  const values: Record<string, ArgumentText> = loops ? {} : { loop: null };
  const addSeam = (name: 'fadein' | 'fadeout', later: number): void => {
    const [start, end] = [repeats.secondsOf(later), repeats.secondsOf(later, 1)];
    const [startFrame, endFrame] = [Math.round(start * rate), Math.round(end * rate)];
    if (endFrame <= first || startFrame >= past) return;
    const isAtEdge =
      name === 'fadein'
        ? startFrame === first && endFrame <= past
        : startFrame >= first && endFrame === past && past < pieceFrames(note, rate);
    if (isAtEdge && !note.written.gliss) {
      values[name] = `(${formatNumber((endFrame - startFrame) / rate)}, trig)`;
    } else gains.push(seamGain(note, repeats, later, name === 'fadein'));
  };
  if (repeats.seamFrames > 0 && pass > 0) addSeam('fadein', pass);
  if (repeats.seamFrames > 0 && !loops) addSeam('fadeout', pass + 1);
  const source = loops ? note : unrolled(note, repeats, pass);
  const piece = pieceOf(source, note.startFrame + first, note.startFrame + past, rate, gains);
  return { ...piece, values: { ...piece.values, ...values } };
}

/** A piece of a note with `bpm` takes the tempo where it starts. This is the note as if it had always had that. */
function refitted(note: Note, frame: number): Note {
  const {
    fit,
    written,
    atSeconds,
    lengthSeconds,
    clock: { rate, tempo },
  } = note;
  const bpmAt = (seconds: number): number => tempo?.sectionAt(seconds).bpm ?? 1;
  const ratio = bpmAt(atSeconds) / bpmAt((frame + 0.5) / rate);
  if (!fit || ratio === 1 || frame <= note.startFrame) return note;
  const passed = frame / rate - atSeconds;
  const length =
    passed * ratio + (lengthSeconds - passed) * (written.loop === undefined ? ratio : 1);
  const startFrame = frame - Math.round(passed * ratio * rate);
  const timing = {
    atSeconds: startFrame / rate,
    startFrame,
    lengthSeconds: length,
    frameCount: Math.round(length * rate),
  };
  return {
    ...note,
    ...timing,
    fit: fit * ratio,
    written: { ...written, stretch: written.stretch * ratio },
  };
}

/** What sounds as a note does between two frames of the mix. */
export function piecesBetween(
  whole: Note,
  fromFrame: number,
  toFrame: number,
  { rate, setup }: Score,
): Piece[] {
  const note = whole.fate === 'whole' ? refitted(whole, fromFrame) : whole;
  const repeats = repeatsOf(note);
  const first = fromFrame - note.startFrame;
  if (!repeats || first <= 0) return [pieceOf(note, fromFrame, toFrame, rate)];

  const past = Math.min(pieceFrames(note, rate), toFrame - note.startFrame);
  const frameOf = (pass: number, share = 0): number =>
    Math.min(past, Math.round(repeats.secondsOf(pass, share) * rate));
  const pass = Math.floor(repeats.passesAt((first + 0.499) / rate));
  const runs: Run[] = pass > 0 ? [{ pass: pass - 1, first, past: frameOf(pass, 1) }] : [];
  if (frameOf(pass) === first) runs.push({ pass, first, past, loops: true });
  else {
    runs.push({ pass, first, past: frameOf(pass + 1, 1) });
    runs.push({ pass: pass + 1, first: frameOf(pass + 1), past, loops: true });
  }
  const heard = runs.filter((run) => run.first < Math.min(run.past, note.frameCount));
  const purpose = `to cut the loop on line ${note.line.number}`;
  if (repeats.seamFrames > 0 && heard.length > 1) requireLayers(setup, note.track, purpose);
  return heard.map((run) => pieceOfRun(note, repeats, run, rate));
}
