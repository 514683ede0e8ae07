/** Draws a note's name and times. */
import { formatNumber } from '../../score/literals.ts';
import { firstIndexWhere } from '../../score/search.ts';
import { formatAngle } from '../controls/circle.tsx';
import { soundName } from '../controls/sound-name.ts';
import { formatLength, formatMixTime, shownTempo } from '../store/time-units.ts';
import type { Canvas } from './canvas.ts';
import { xOf } from './geometry.ts';
import type { Bar } from './scene.ts';
import { noteBox } from './shown-scene.ts';

/** Smaller bars go without these. */
export const LABEL_MIN_PX = 22;
const LOW_LABEL_MIN_PX = 60;
const LOW_LABEL_MIN_HEIGHT_PX = 10;
const TIMES_MIN_PX = 56;

function labelOf({ note }: Bar): string {
  return `[${note.written.snd}] ${note.line.content.comment || soundName(note.soundKey)}`;
}

/** Cut short with an ellipsis, which is far cheaper than clipping. */
export function drawText(
  context: CanvasRenderingContext2D,
  text: string,
  x: number,
  y: number,
  room: number,
): void {
  let shown = text.slice(0, 200);
  let width = context.measureText(shown).width;
  for (let length = shown.length; width > room && length > 1; ) {
    length = Math.min(length - 1, Math.floor((length * room) / width));
    shown = `${text.slice(0, length).trimEnd()}…`;
    width = context.measureText(shown).width;
  }
  context.fillText(shown, x, y);
}

/** A low row has no room above for a name. It goes after the bar, or else on the middle of a long one. */
function drawLowName(canvas: Canvas, bar: Bar, left: number, right: number): void {
  const { context, viewport, palette, scene } = canvas;
  const { note } = bar;
  const { top, barPx } = noteBox(viewport, note);
  const lane = scene.lanes[note.track - 1];
  const notes = lane?.notes ?? [];
  const isLater = (index: number): boolean => (notes[index]?.atSeconds ?? 0) > note.atSeconds;
  const next = notes[firstIndexWhere(notes.length, isLater)];
  const gapPx = Math.min(viewport.widthPx, xOf(viewport, next?.atSeconds ?? Infinity)) - right;
  const label = labelOf(bar);
  const roomPx = (right - left) / 2;
  if (lane?.slotOf(note).rowCount === 1 && gapPx >= Math.max(LOW_LABEL_MIN_PX, roomPx)) {
    drawText(context, label, right + 5, top + barPx / 2 + 4, gapPx - 10);
  } else if (roomPx >= LOW_LABEL_MIN_PX / 2 && barPx >= LOW_LABEL_MIN_HEIGHT_PX) {
    const width = Math.min(roomPx, context.measureText(label).width);
    const x = (left + right - width) / 2;
    context.save();
    context.globalAlpha = 0.8;
    context.fillStyle = palette.well;
    context.fillRect(x - 3, top, width + 6, Math.min(13, barPx));
    context.restore();
    drawText(context, label, x, top + Math.min(10, barPx - 2), roomPx);
  }
}

export function drawCaptions(
  canvas: Canvas,
  bar: Bar,
  left: number,
  right: number,
  isSelected: boolean,
): void {
  const { context, viewport, palette } = canvas;
  const { note } = bar;
  const { top, hasNameRow, hasTimesRow, rowTop, rowPx } = noteBox(viewport, note);
  const x = Math.max(2, left);
  context.font = palette.font;
  context.fillStyle = isSelected ? palette.picked : palette.text;
  if (!hasNameRow) drawLowName(canvas, bar, x, right);
  else if (right - left >= LABEL_MIN_PX) drawText(context, labelOf(bar), x, top - 4, right - x - 3);
  if (!hasTimesRow || right - x < TIMES_MIN_PX) return;
  const tempo = shownTempo();
  const times = [
    tempo ? formatMixTime(note.atSeconds) : formatNumber(note.atSeconds, 3),
    tempo ? formatLength(bar.heardSeconds, note.atSeconds) : formatNumber(bar.heardSeconds, 3),
    ...[0, -1]
      .slice(0, note.written.azimuth?.points.length ?? 0)
      .map(
        (end) =>
          `${end ? 'to ' : ''}${formatAngle(note.written.azimuth?.points.at(end)?.value ?? 0)}`,
      ),
  ].join('  ·  ');
  context.font = palette.smallFont;
  context.fillStyle = isSelected ? palette.picked : palette.muted;
  drawText(
    context,
    note.fate === 'cut' ? `${times} (cut)` : times,
    x,
    rowTop + rowPx - 4,
    right - x - 3,
  );
}
