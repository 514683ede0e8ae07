/** Draws the whole canvas. Its cost follows what is in sight, and not the size of the score. */

import type { TransportState } from '../../ipc/state.ts';
import type { Mark, Note } from '../../score/score.ts';
import { firstIndexWhere } from '../../score/search.ts';
import type { Canvas } from './canvas.ts';
import type { CurveChoice } from './curve-kinds.ts';
import { duckCurve, noteCurve, trackCurves } from './curves.ts';
import { drawBar, drawLoss, drawOutline, drawSlivers } from './draw-bar.ts';
import { drawCurve, drawFadeHandles } from './draw-handles.ts';
import { barBox, laneHeight, laneTop, RULER_PX, trackAt, xOf } from './geometry.ts';
import { gridLines } from './grid-lines.ts';
import { sightOf } from './lane-sight.ts';
import type { Preview } from './map-store.ts';
import type { Bar } from './scene.ts';
import { noteBox } from './shown-scene.ts';

export interface Overlay {
  readonly selected: ReadonlySet<number>;
  readonly preview: Preview;
  readonly transport: TransportState;
  readonly cursorSeconds: number;
  readonly chosenTrack: number;
  readonly curveChoice: CurveChoice;
  readonly hovered: Note | undefined;
}

function drawRuler(
  canvas: Canvas,
  { from, to, loop }: TransportState,
  cursorSeconds: number,
): void {
  const { context, viewport, palette } = canvas;
  context.fillStyle = palette.panel;
  context.fillRect(0, 0, viewport.widthPx, RULER_PX);
  context.fillStyle = palette.line;
  context.fillRect(0, RULER_PX - 1, viewport.widthPx, 1);
  context.font = palette.smallFont;
  for (const { x, label } of gridLines(viewport)) {
    if (!label) continue;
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
  const cursor = xOf(viewport, cursorSeconds);
  context.beginPath();
  context.moveTo(cursor - 5, RULER_PX - 8);
  context.lineTo(cursor + 6, RULER_PX - 8);
  context.lineTo(cursor + 0.5, RULER_PX);
  context.fill();
  context.globalAlpha = 0.6;
  for (const x of new Set([start, cursor, end ?? -2]))
    context.fillRect(Math.round(x), RULER_PX, 1, viewport.heightPx);
  context.globalAlpha = 1;
}

/** Gives the selected notes that are in sight. */
function drawLanes(canvas: Canvas, { selected, preview, curveChoice }: Overlay): Note[] {
  const { reshaped } = preview;
  const { context, viewport, palette, scene } = canvas;
  const lastTrack = Math.min(scene.lanes.length, trackAt(viewport, viewport.heightPx));
  const isSelected = ({ note, standing }: Bar): boolean =>
    standing !== 'stale' && selected.has(note.line.number);
  const selectedNotes: Note[] = [];

  for (let track = trackAt(viewport, RULER_PX); track <= lastTrack; track++) {
    const { mute, solo } = scene.draft.score.setup.trackControls.get(track) ?? {};
    context.fillStyle = (mute && palette.mute) || (solo && palette.solo) || palette.line;
    context.fillRect(0, laneTop(viewport, track + 1) - 1, viewport.widthPx, 1);

    const lane = scene.lanes[track - 1];
    if (!lane) continue;
    const { bars, slivers } = sightOf(scene, lane, viewport, selected);
    drawSlivers(canvas, track, slivers);
    // Far out, many notes share a pixel, and one of them is enough to draw.
    let drawnUpTo = -Infinity;
    for (const bar of bars) {
      const end = xOf(viewport, bar.note.atSeconds + bar.heardSeconds);
      const isCovered = end - drawnUpTo < 0.5 && bar.heardSeconds * viewport.pxPerSecond < 1;
      if (isSelected(bar)) selectedNotes.push(bar.note);
      if (bar.note.fate === 'dropped' || (isCovered && !isSelected(bar))) continue;
      const shown = reshaped?.line === bar.note.line ? { ...bar, note: reshaped } : bar;
      drawBar(canvas, shown, isSelected(bar));
      drawnUpTo = end;
    }
    for (const bar of bars) if (isSelected(bar)) drawOutline(canvas, bar);
    for (const bar of bars) {
      if (bar.note.fate !== 'whole') drawLoss(canvas, bar, isSelected(bar));
    }
    const duck = duckCurve(scene.draft.score, track);
    if (duck) drawCurve(canvas, duck, {}, false, palette.go);
    for (const curve of trackCurves(scene.draft, track)) {
      drawCurve(canvas, curve, preview, curveChoice === 'trackamp');
    }
  }
  return selectedNotes;
}

function drawHandles(
  canvas: Canvas,
  only: Note | undefined,
  { preview, hovered, curveChoice }: Overlay,
): void {
  if (preview.ghosts) return;
  for (const note of new Set([preview.reshaped ?? only, hovered]))
    if (note) drawFadeHandles(canvas, note);
  if (!only || curveChoice === 'trackamp') return;
  const curve = noteCurve(only, curveChoice);
  // The bar's own edge shows an `amp` that is not written.
  if (curve.points.length > 0 || curveChoice !== 'amp') drawCurve(canvas, curve, preview);
}

/** One line for each pixel that has a mark. */
function drawMarks({ context, viewport, palette, scene }: Canvas): void {
  const { marks } = scene.draft.score;
  const xOfMark = (index: number): number =>
    Math.round(xOf(viewport, (marks[index] as Mark).seconds));
  const firstAfter = (x: number): number =>
    firstIndexWhere(marks.length, (index) => xOfMark(index) > x);
  const end = firstAfter(viewport.widthPx);
  context.fillStyle = palette.text;
  context.globalAlpha = 0.25;
  for (let index = firstAfter(-1); index < end; index = firstAfter(xOfMark(index))) {
    context.fillRect(xOfMark(index), RULER_PX, 1, viewport.heightPx);
  }
  context.globalAlpha = 1;
}

function drawPreview(
  { context, viewport, palette }: Canvas,
  { ghosts, marquee, snapSeconds }: Preview,
): void {
  const box = (x: number, y: number, width: number, height: number, alpha: number): void => {
    context.globalAlpha = alpha;
    context.fillRect(x, y, width, height);
    context.globalAlpha = 1;
    context.strokeRect(x + 0.5, y + 0.5, width, height);
  };
  context.fillStyle = palette.text;
  context.strokeStyle = palette.text;
  for (const { note, track, atSeconds, lengthSeconds } of ghosts ?? []) {
    const { top, barPx } =
      note?.track === track ? noteBox(viewport, note) : barBox(viewport, track);
    const [x, width] = [xOf(viewport, atSeconds), lengthSeconds * viewport.pxPerSecond];
    if (top + barPx < 0 || top > viewport.heightPx || x + width < 0 || x > viewport.widthPx)
      continue;
    box(x, top, width, barPx, 0.45);
  }
  if (snapSeconds !== undefined)
    context.fillRect(Math.round(xOf(viewport, snapSeconds)), 0, 1, viewport.heightPx);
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

export function drawMap(canvas: Canvas, overlay: Overlay): void {
  const { selected, preview, transport, cursorSeconds, chosenTrack } = overlay;
  const { context, viewport, palette } = canvas;
  context.fillStyle = palette.well;
  context.fillRect(0, 0, viewport.widthPx, viewport.heightPx);
  context.fillStyle = palette.line;
  for (const { x, opacity } of gridLines(viewport)) {
    context.globalAlpha = opacity;
    context.fillRect(x, 0, 1, viewport.heightPx);
  }
  context.fillStyle = palette.accent;
  context.globalAlpha = 0.06;
  context.fillRect(
    0,
    laneTop(viewport, chosenTrack),
    viewport.widthPx,
    laneHeight(viewport, chosenTrack),
  );
  context.globalAlpha = 1;

  const [first] = drawLanes(canvas, overlay);
  drawMarks(canvas);
  drawHandles(canvas, selected.size === 1 ? first : undefined, overlay);
  drawPreview(canvas, preview);
  drawRuler(canvas, transport, cursorSeconds);
  drawCdTracks(canvas, preview);
}
