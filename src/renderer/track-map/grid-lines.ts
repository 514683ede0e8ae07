/** The lines of the ruler and the grid that are in sight. */
import type { TempoMap } from '../../score/tempo.ts';
import { ticksBetween } from '../controls/ticks.ts';
import { beatGrid, shownTempo } from '../store/time-units.ts';
import { secondsAt, type Viewport, xOf } from './geometry.ts';

export interface GridLine {
  readonly x: number;
  /** Only those on the ruler have one. */
  readonly label?: string;
  readonly opacity: number;
}

const CLOCK_GAP_PX = 80;
const LABEL_GAP_PX = 44;
const LINE_GAP_PX = 7;

function barLines(viewport: Viewport, tempo: TempoMap): GridLine[] {
  const lines: GridLine[] = [];
  const xAt = (beats: number): number => Math.round(xOf(viewport, tempo.secondsAt(beats)));
  const gridStep = beatGrid()?.step;
  const step = typeof gridStep === 'number' ? gridStep : 1;
  let { bar } = tempo.placeOf(tempo.beatsAt(viewport.startSeconds));
  for (let x = 0; x <= viewport.widthPx; ) {
    const start = tempo.beatsOf({ bar, beat: 1 });
    const { bpm, beatsPerBar } = tempo.sectionAt(tempo.secondsAt(start));
    const beatPx = (60 / bpm) * viewport.pxPerSecond;
    const barsWide = (px: number): number =>
      2 ** Math.max(0, Math.ceil(Math.log2(px / beatPx / beatsPerBar)));
    x = xAt(start);
    const isNamed = (bar - 1) % barsWide(LABEL_GAP_PX) === 0;
    lines.push({ x, label: isNamed ? String(bar) : undefined, opacity: isNamed ? 1 : 0.5 });
    const size = [step, 1].find((beats) => beats * beatPx >= LINE_GAP_PX) ?? beatsPerBar;
    for (let index = 1; index * size < beatsPerBar - 1e-6; index++) {
      const beats = index * size;
      const isBeat = Math.abs(beats - Math.round(beats)) < 1e-6;
      const label = isBeat && beatPx >= LABEL_GAP_PX ? tempo.spell(start + beats) : undefined;
      lines.push({ x: xAt(start + beats), label, opacity: isBeat ? 0.5 : 0.22 });
    }
    const stride = barsWide(2 * LINE_GAP_PX);
    bar += stride - ((bar - 1) % stride);
  }
  return lines;
}

export function gridLines(viewport: Viewport): GridLine[] {
  const tempo = shownTempo();
  if (tempo) return barLines(viewport, tempo);
  const [from, to] = [viewport.startSeconds, secondsAt(viewport, viewport.widthPx)];
  return ticksBetween(from, to, CLOCK_GAP_PX / viewport.pxPerSecond).map(({ seconds, label }) => ({
    x: Math.round(xOf(viewport, seconds)),
    label,
    opacity: 0.55,
  }));
}
