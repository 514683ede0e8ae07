/** What the bar of a looped note shows: a waveform that goes round, and its seams. */
import type { Repeats } from '../../score/repeats.ts';
import type { Note } from '../../score/score.ts';
import type { Waveform } from '../store/waveforms.ts';
import type { Canvas } from './canvas.ts';
import { secondsAt, xOf } from './geometry.ts';
import { noteBox } from './shown-scene.ts';

/** Seams that are closer would hide the waveform. */
const SEAM_GAP_PX = 6;

/** Measures between two frames of the source, which are counted on as if there were no loop. */
export function measureRound(
  waveform: Waveform,
  { skipSeconds, endSeconds, sound, written }: Note,
  { periodFrames }: Repeats,
  from: number,
  to: number,
): { low: number; high: number } {
  const origin = written.rev ? endSeconds * sound.rate - periodFrames : skipSeconds * sound.rate;
  const first = from - Math.floor((from - origin) / periodFrames) * periodFrames;
  const past = first + Math.min(periodFrames, to - from);
  waveform.measure(first, Math.min(past, origin + periodFrames));
  if (past <= origin + periodFrames) return waveform;
  const { low, high } = waveform;
  waveform.measure(origin, past - periodFrames);
  return { low: Math.min(low, waveform.low), high: Math.max(high, waveform.high) };
}

/** A line where each repeat starts, and a veil over its crossfade. */
export function drawSeams(
  { context, viewport, palette }: Canvas,
  note: Note,
  { passesAt, secondsOf }: Repeats,
  left: number,
  right: number,
): void {
  const passAtX = (x: number): number => passesAt(secondsAt(viewport, x) - note.atSeconds);
  const [first, last] = [passAtX(left), passAtX(right)];
  if ((last - first) * SEAM_GAP_PX > right - left) return;
  const { top, barPx } = noteBox(viewport, note);
  const alpha = context.globalAlpha;
  for (let pass = Math.max(1, Math.floor(first)); pass < last - 1e-6; pass++) {
    const x = Math.round(xOf(viewport, note.atSeconds + secondsOf(pass)));
    const seamEnd = Math.min(right, xOf(viewport, note.atSeconds + secondsOf(pass, 1)));
    context.fillStyle = palette.text;
    context.globalAlpha = alpha * 0.16;
    if (seamEnd > x + 1) context.fillRect(x, top, seamEnd - x, barPx);
    context.globalAlpha = alpha;
    context.fillRect(x, top, 1, barPx);
  }
}
