/** Draws the whole canvas. Its cost follows what is in sight, and not the size of the score. */
import type { TransportState } from '../../ipc/state.ts';
import { fitCurve } from '../../score/curve.ts';
import { formatClock } from '../../score/literals.ts';
import type { Note } from '../../score/score.ts';
import { type Canvas, drawBar, drawLoss } from './draw-bar.ts';
import {
  BAR_PX,
  BAR_TOP_PX,
  LANE_PX,
  laneTop,
  placeOfAmpPoint,
  RULER_PX,
  secondsAt,
  trackAt,
  xOf,
} from './geometry.ts';
import type { Preview } from './map-store.ts';
import { type Bar, barsBetween } from './scene.ts';

export interface Overlay {
  readonly selected: ReadonlySet<number>;
  readonly preview: Preview;
  readonly transport: TransportState;
}

const TICK_SPACING_PX = 80;
const TICK_STEPS_SECONDS = [
  0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200,
];

function ticksOf({ viewport }: Canvas): { x: number; label: string }[] {
  const wanted = TICK_SPACING_PX / viewport.pxPerSecond;
  const step = TICK_STEPS_SECONDS.find((each) => each >= wanted) ?? 21_600;
  const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
  const first = Math.floor(viewport.startSeconds / step);
  const count = Math.ceil(secondsAt(viewport, viewport.widthPx) / step) - first;
  return Array.from({ length: count }, (_, index) => {
    const seconds = (first + index) * step;
    return { x: Math.round(xOf(viewport, seconds)), label: formatClock(seconds, decimals) };
  });
}

function drawRuler(canvas: Canvas, { from, to, loop }: TransportState): void {
  const { context, viewport, palette } = canvas;
  context.fillStyle = palette.panel;
  context.fillRect(0, 0, viewport.widthPx, RULER_PX);
  context.fillStyle = palette.line;
  context.fillRect(0, RULER_PX - 1, viewport.widthPx, 1);
  context.font = palette.smallFont;
  for (const { x, label } of ticksOf(canvas)) {
    context.fillStyle = palette['line-strong'];
    context.fillRect(x, 8, 1, RULER_PX - 8);
    context.fillStyle = palette.muted;
    context.fillText(label, x + 5, 16);
  }
  const start = xOf(viewport, from);
  const end = to === null ? undefined : xOf(viewport, to);
  context.fillStyle = palette.accent;
  if (end !== undefined || loop) {
    context.fillRect(start, RULER_PX - 4, (end ?? viewport.widthPx) - start, 3);
  }
  context.beginPath();
  context.moveTo(start - 5, RULER_PX - 8);
  context.lineTo(start + 6, RULER_PX - 8);
  context.lineTo(start + 0.5, RULER_PX);
  context.fill();
  context.globalAlpha = 0.6;
  for (const x of [start, end ?? -2])
    context.fillRect(Math.round(x), RULER_PX, 1, viewport.heightPx);
  context.globalAlpha = 1;
}

/** Gives the selected notes that are in sight. */
function drawLanes(canvas: Canvas, selected: ReadonlySet<number>): Note[] {
  const { context, viewport, palette, scene } = canvas;
  const [from, to] = [secondsAt(viewport, 0), secondsAt(viewport, viewport.widthPx)];
  const lastTrack = Math.min(scene.lanes.length, trackAt(viewport, viewport.heightPx));
  const isSelected = ({ note, standing }: Bar): boolean =>
    standing !== 'stale' && selected.has(note.line.start);
  const selectedNotes: Note[] = [];

  for (let track = trackAt(viewport, RULER_PX); track <= lastTrack; track++) {
    const { mute, solo } = scene.draft.score.setup.trackControls.get(track) ?? {};
    context.fillStyle = (mute && palette.mute) || (solo && palette.solo) || palette.line;
    context.fillRect(0, laneTop(viewport, track + 1) - 1, viewport.widthPx, 1);

    const lane = scene.lanes[track - 1];
    const bars = lane ? barsBetween(lane, from, to) : [];
    // Far out, many notes share a pixel, and one of them is enough to draw.
    let drawnUpTo = -Infinity;
    for (const bar of bars) {
      const end = xOf(viewport, bar.note.atSeconds + bar.heardSeconds);
      const isCovered = end - drawnUpTo < 0.5 && bar.heardSeconds * viewport.pxPerSecond < 1;
      if (isSelected(bar)) selectedNotes.push(bar.note);
      if (bar.note.fate === 'dropped' || (isCovered && !isSelected(bar))) continue;
      drawBar(canvas, bar, isSelected(bar));
      drawnUpTo = end;
    }
    for (const bar of bars) {
      if (bar.note.fate !== 'whole') drawLoss(canvas, bar, isSelected(bar));
    }
  }
  return selectedNotes;
}

function drawAmpPoints({ context, viewport, palette }: Canvas, note: Note, preview: Preview): void {
  const { amp } = note.written;
  const points = preview.ampPoints ?? (amp ? fitCurve(amp, note.lengthSeconds) : []);
  const places = points.map((point) => placeOfAmpPoint(viewport, note, point));
  context.strokeStyle = palette.text;
  context.beginPath();
  for (const [x, y] of places) context.lineTo(x, y);
  context.stroke();
  context.fillStyle = palette.well;
  for (const [x, y] of places) {
    context.beginPath();
    context.arc(x, y, 3.5, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }
}

function drawPreview({ context, viewport, palette }: Canvas, { ghosts, marquee }: Preview): void {
  const box = (x: number, y: number, width: number, height: number, alpha: number): void => {
    context.globalAlpha = alpha;
    context.fillRect(x, y, width, height);
    context.globalAlpha = 1;
    context.strokeRect(x + 0.5, y + 0.5, width, height);
  };
  context.fillStyle = palette.text;
  context.strokeStyle = palette.text;
  for (const { track, atSeconds, lengthSeconds } of ghosts ?? []) {
    const top = laneTop(viewport, track);
    if (top < -LANE_PX || top > viewport.heightPx) continue;
    box(
      xOf(viewport, atSeconds),
      top + BAR_TOP_PX,
      lengthSeconds * viewport.pxPerSecond,
      BAR_PX,
      0.45,
    );
  }
  if (marquee) box(marquee.x0, marquee.y0, marquee.x1 - marquee.x0, marquee.y1 - marquee.y0, 0.08);
}

function drawCdTracks(
  { context, viewport, palette, scene }: Canvas,
  { markerSeconds }: Preview,
): void {
  context.fillStyle = palette.go;
  for (const { at, pregap } of scene.draft.score.cdTracks) {
    const [left, x] = [xOf(viewport, at - pregap), Math.round(xOf(viewport, at))];
    context.globalAlpha = 0.08;
    context.fillRect(left, 0, x - left, viewport.heightPx);
    context.globalAlpha = 0.55;
    context.fillRect(x, 0, 1, viewport.heightPx);
  }
  context.globalAlpha = 1;
  if (markerSeconds === undefined) return;
  context.fillRect(Math.round(xOf(viewport, markerSeconds)), 0, 1, viewport.heightPx);
}

export function drawMap(canvas: Canvas, { selected, preview, transport }: Overlay): void {
  const { context, viewport, palette } = canvas;
  context.fillStyle = palette.well;
  context.fillRect(0, 0, viewport.widthPx, viewport.heightPx);
  context.fillStyle = palette.line;
  context.globalAlpha = 0.55;
  for (const { x } of ticksOf(canvas)) context.fillRect(x, 0, 1, viewport.heightPx);
  context.globalAlpha = 1;

  const [only] = drawLanes(canvas, selected);
  if (only && selected.size === 1 && !preview.ghosts) drawAmpPoints(canvas, only, preview);
  drawPreview(canvas, preview);
  drawRuler(canvas, transport);
  drawCdTracks(canvas, preview);
}
